package suites_test

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func TestRepairLengthensAList(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		items, complaint string
		least, reached   int
	}{
		"at least":      {"{type: string}", "must contain at least 3 elements", 3, 5},
		"more than":     {"{type: string}", "needs more than 2", 3, 5},
		"objects":       {"{type: object, properties: {text: {type: string}}}", "至少需要4项", 4, 5},
		"far too many":  {"{type: string}", "must contain at least 500 elements", 500, 2},
		"of no numbers": {"{type: string}", "is too short", 3, 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := picky{members: "bulbs: {type: array, items: " + c.items + "}", required: "bulbs", refuse: unless(func(sent object) bool {
				bulbs, _ := sent["bulbs"].([]any)
				return len(bulbs) >= c.least
			}, 422, fmt.Sprintf(`{"errors": {"bulbs": [%q]}}`, c.complaint))}
			r := p.open().run(t, "")
			NewWithT(t).Expect(r.Summary.Reached).To(Equal(c.reached), r.String)
		})
	}
}

func TestAnUnreachedOperationQuotesTheRefusalThatBlocksIt(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ first, quoted string }{
		"the first was met":              {"finish is required", "the workshop is full"},
		"only a guess drew another text": {"not today", "not today"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := picky{members: finish, refuse: func(_ *http.Request, sent, _ object, _ []object) (int, string) {
				if sent["finish"] == nil {
					return 400, fmt.Sprintf(`{"error": %q}`, c.first)
				}
				return 422, `{"error": "the workshop is full"}`
			}}.open().run(t, "")
			for _, op := range r.Operations {
				if op.Name == "POST /lamps" {
					NewWithT(t).Expect(op.Unreached.Reason).To(ContainSubstring(c.quoted))
					return
				}
			}
			t.Fatal("the report lacks the create")
		})
	}
}

// wideShop takes null for anything, and refuses any value in m07 and m21.
func wideShop(names bool) *lampShop {
	var members []string
	for i := range 30 {
		members = append(members, fmt.Sprintf("m%02d: {type: string}", i))
	}
	return picky{members: strings.Join(members, ", "), refuse: func(_ *http.Request, sent, _ object, _ []object) (int, string) {
		for member, value := range sent {
			if _, isText := value.(string); value != nil && (!isText || member == "m07" || member == "m21") {
				return 400, map[bool]string{true: `{"error": "bad ` + member + `"}`, false: `{"error": "bad"}`}[names]
			}
		}
		if value, has := sent["m12"]; has && value == nil {
			return 400, `{"error": "no"}`
		}
		return 0, ""
	}}.open()
}

func TestAWideBodyIsSiftedInGroups(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		names bool
		most  int
	}{"the refusal names the input": {true, 110}, "it does not": {false, 140}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g, shop := NewWithT(t), wideShop(c.names)
			r := testrun.Against(t, shop, "", shop.spec(t), testrun.Checks("contract/valid-accepted", "request/wrong-type"),
				func(c *suites.Config) { c.ExcludeMethods = []string{"PUT"} })
			var refused, nulls []string
			for _, result := range r.Results {
				for _, f := range result.Findings {
					if strings.HasPrefix(f.Cause, "refused") {
						refused = append(refused, f.Cause)
					} else if strings.Contains(f.Cause, "body.m") && strings.Contains(f.Cause, " null ") {
						nulls = append(nulls, f.Cause)
					}
				}
			}
			g.Expect(refused).To(ConsistOf(ContainSubstring("m07"), ContainSubstring("m21")))
			g.Expect(nulls).To(And(HaveLen(29), Not(ContainElement(ContainSubstring("m12")))))
			g.Expect(len(shop.writes)).To(BeNumerically("<", c.most))
			g.Expect(shop.lamps).To(HaveLen(1))
		})
	}
}

func TestAnOperationThatCrashesStillGetsInvalidRequests(t *testing.T) {
	t.Parallel()
	for said, findings := range map[string]int{"cannot cast": 1, "no workshop": 0} {
		t.Run(said, func(t *testing.T) {
			t.Parallel()
			shop := picky{members: "watts: {type: integer}", required: "watts", refuse: func(_ *http.Request, sent, stored object, _ []object) (int, string) {
				_, named := sent["name"].(string)
				switch {
				case stored == nil:
					return 0, ""
				case !named:
					return 400, `{"error": "bad name"}`
				case sent["watts"] == nil:
					return 500, fmt.Sprintf(`{"error": %q}`, said)
				}
				return 500, `{"error": "no workshop"}`
			}}.open()
			r := testrun.Against(t, shop, "", shop.spec(t), testrun.Checks("request/missing-required"))
			found := 0
			for _, result := range r.Results {
				if result.Check == "request/missing-required" && result.Operation == "PUT /lamps/{id}" {
					found += len(result.Findings)
				}
			}
			NewWithT(t).Expect(found).To(Equal(findings), r.String)
		})
	}
}

func TestInitFromAReportKeepsTheConfig(t *testing.T) {
	t.Parallel()
	p := picky{members: finish, required: "finish", refuse: wants("finish", "matte", 422, `{"errors": {"finish": ["must be one of: matte, gloss"]}}`)}
	r := p.open().run(t, "")
	var config suites.Config
	p.open().spec(t)(&config)
	for name, c := range map[string]struct{ before, has, fails string }{
		"no operations":  {before: "# mine\nvalues: {room: \"${ROOM:-7}\"}", has: "\n  POST /lamps:\n    values: {finish: \"matte\"}\n"},
		"a wider indent": {before: "operations:  # mine\n    GET /lamps: {exclude: true}\nworkers: 2\n", has: "\n    POST /lamps:\n      values: {finish"},
		"the same entry": {before: "operations:\n  post /lamps:\n    values: {name: x}\n", has: "# values: {finish"},
		"one line":       {before: "operations: {GET /lamps: {exclude: true}}\n", fails: "give --config for another file"},
	} {
		t.Run(name, func(t *testing.T) {
			g, path := NewWithT(t), filepath.Join(t.TempDir(), "apiconform.yaml")
			g.Expect(os.WriteFile(path, []byte(c.before), 0o600)).To(Succeed())
			text, err := suites.DraftFromReport(t.Context(), config, r.Report, path)
			if c.fails != "" {
				g.Expect(err).To(MatchError(ContainSubstring(c.fails)))
				return
			}
			g.Expect(string(text), err).To(ContainSubstring(c.has))
			g.Expect(strings.Split(string(text), "\n")).To(ContainElements(strings.Split(c.before, "\n")))
			again := p.open().run(t, string(text))
			g.Expect(again.Summary.Error).To(BeZero())
		})
	}
}

// The service checks every member but m05, takes a list for an empty body, and crashes on an object in m17.
func TestFlawsThatARefusalListsTravelTogether(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ listed, most int }{"it lists them all": {99, 50}, "it stops at the first": {1, 75}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g, shop := NewWithT(t), wideShop(true)
			shop.refuse = func(_ *http.Request, sent, _ object, _ []object) (int, string) {
				var errors []string
				for _, member := range slices.Sorted(maps.Keys(sent)) {
					if _, isObject := sent[member].(object); isObject && member == "m17" {
						return 500, `{"error": "oops"}`
					}
					if _, isText := sent[member].(string); !isText && member != "m05" {
						errors = append(errors, fmt.Sprintf(`{"loc": ["body", %q], "msg": "no text"}`, member))
					}
				}
				if len(errors) == 0 {
					return 0, ""
				}
				return 400, `{"detail": [` + strings.Join(errors[:min(len(errors), c.listed)], ",") + "]}"
			}
			r := testrun.Against(t, shop, "", shop.spec(t), testrun.Checks("request/wrong-type"), func(c *suites.Config) { c.ExcludeMethods = []string{"PUT"} })
			var causes []string
			for _, result := range r.Results {
				for _, f := range result.Findings {
					causes = append(causes, f.Cause)
				}
			}
			g.Expect(causes).To(ConsistOf("accepted: body wrong-type type", "accepted: body.m05 wrong-type type", "accepted: body.m05 null type", "crash: body.m17 wrong-type type"))
			g.Expect(len(shop.writes)).To(BeNumerically("<", c.most))
		})
	}
}
