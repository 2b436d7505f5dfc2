package suites_test

import (
	"net/http"
	"regexp"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func TestDraftConfigListsWhatIsOpenAndLoads(t *testing.T) {
	shop, text := testrun.NewShop(t, bookshop.Options{Hazards: true})
	log := &traffic{Handler: shop}
	draft, err := suites.DraftConfig(t.Context(), testrun.Serve(t, log, text), "apiconform.yaml")
	g := NewWithT(t)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(string(draft)).To(And(ContainSubstring("# POST /flush:"), ContainSubstring("# DELETE /authors:"), Not(ContainSubstring("POST /authors:"))))
	g.Expect(string(draft)).NotTo(ContainSubstring(bookshop.Token))
	g.Expect(log.requests()).To(HaveEach(MatchRegexp(`^GET |/search$`)))

	for _, variable := range regexp.MustCompile(`\$\{(\w+)\}`).FindAllSubmatch(draft, -1) {
		t.Setenv(string(variable[1]), "a-value")
	}
	switchedOn := regexp.MustCompile(`(?m)^( *)# `).ReplaceAll(draft, []byte("$1"))
	for _, version := range [][]byte{draft, switchedOn} {
		config, err := suites.LoadConfig(testrun.File(t, "apiconform.yaml", string(version)))
		g.Expect(err).NotTo(HaveOccurred(), "%s", version)
		g.Expect(suites.NewPlan(t.Context(), config)).NotTo(BeNil())
	}
}

func TestDraftConfigAsksForIDsThatNothingSupplies(t *testing.T) {
	var config suites.Config
	paths(t, "  /tenants/{tenantId}/usage: {get: {"+okJSON+"}}")(&config)
	NewWithT(t).Expect(suites.DraftConfig(t.Context(), config, "apiconform.yaml")).To(ContainSubstring("# tenantId: "))
}

func TestTheHouseStyleIsRecognised(t *testing.T) {
	t.Parallel()
	for _, style := range bookshop.Styles()[1:] {
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			shop, text := testrun.NewShop(t, bookshop.Options{Style: style})
			config := testrun.Serve(t, shop, text, testrun.Writes("none"))
			g.Expect(testrun.Run(t, config).Notices).To(ContainElement(ContainSubstring("--profile " + style)))
			g.Expect(suites.DraftConfig(t.Context(), config, "apiconform.yaml")).To(ContainSubstring("\nprofile: " + style + "\n"))
		})
	}
}

func TestADerivedProfileShowsOnlyTheExceptions(t *testing.T) {
	t.Parallel()
	routes, spec := http.NewServeMux(), "openapi: 3.0.3\ninfo: {title: t, version: '1'}\npaths:\n"
	for path, key := range map[string]string{"/userList": "userName", "/roleList": "roleName", "/menuList": "menuName", "/dept_list": "dept_name"} {
		spec += "  " + path + ": {get: {" + okJSON + "}}\n"
		routes.Handle("GET "+path, fixed.Reply{Body: `{"errcode": "00000", "msg": "ok", "data": {"` + key + `": "a"}}`})
	}
	g := NewWithT(t)
	config := testrun.Serve(t, routes, "", testrun.Spec(t, spec), testrun.Checks("design", "envelope/success"))
	draft, profile, err := suites.DraftWithProfile(t.Context(), config, "team/a.yaml", "team/a-profile.yaml")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(string(draft)).To(ContainSubstring("\nprofile: a-profile.yaml\n"))
	g.Expect(string(profile)).To(And(ContainSubstring(`success: ["00000"]`), ContainSubstring("required: [errcode, msg]"),
		ContainSubstring("camelCase: 3 of 4 paths"), Not(ContainSubstring("path-prefix"))))
	testrun.Profile(t, string(profile))(&config)
	testrun.Run(t, config).Want(t, "warn design/path-case")
}

func TestADerivedProfileFitsEveryHouseStyle(t *testing.T) {
	// These styles mix two cases: authors_url beside createdAt, and per_page beside createdAfter.
	exceptions := map[string][]string{"plain-json": {"warn body/key-case"}, "code-msg-data": {"warn design/query-case"}}
	t.Parallel()
	testrun.SkipSweep(t)
	for _, style := range bookshop.Styles() {
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			shop, text := testrun.NewShop(t, bookshop.Options{Style: style})
			config := testrun.Serve(t, shop, text, testrun.Checks("design", "body", "envelope"))
			config.Profile = ""
			_, profile, err := suites.DraftWithProfile(t.Context(), config, "a.yaml", "a-profile.yaml")
			NewWithT(t).Expect(err).NotTo(HaveOccurred())
			testrun.Profile(t, string(profile))(&config)
			testrun.Run(t, config).Want(t, exceptions[style]...)
		})
	}
}
