package suites_test

import (
	"regexp"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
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
