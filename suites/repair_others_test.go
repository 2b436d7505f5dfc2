package suites_test

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestRepairReadsMoreForms(t *testing.T) {
	t.Parallel()
	for complaint, form := range map[string]string{
		`must match "RAL[0-9]{4}"`:                         `^RAL\d{4}$`,
		`must match /^RAL \d{4}$/ regular expression`:      `^RAL \d{4}$`,
		`must match the format d/m/Y.`:                     `^\d\d/\d\d/\d{4}$`,
		`does not match format '%Y%m%d'`:                   `^\d{8}$`,
		`parsing time as "2006-01-02 15:04": cannot parse`: `^20[2-9]\d-\d\d-\d\d \d\d:\d\d$`,
		`must start with one of the following: RAL-.`:      `^RAL-`,
		`must be before 1990-01-01`:                        `^198`,
	} {
		t.Run(complaint, func(t *testing.T) {
			t.Parallel()
			p := picky{members: finish, required: "finish", refuse: unless(func(sent object) bool {
				return regexp.MustCompile(form).MatchString(textOf(sent["finish"]))
			}, 422, fmt.Sprintf(`{"errors": {"finish": [%q]}}`, complaint))}
			if form == `^198` {
				p.members = "finish: {type: string, format: date}"
			}
			r := p.open().run(t, "")
			NewWithT(t).Expect(r.Summary.Reached).To(Equal(5), r.String)
		})
	}
}

func TestRepairPointsAtNoRecordOfOthers(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		schema, complaint string
		value             any
		reached           int
	}{
		"a text that must exist":        {"{type: string}", "must exist", "mildred", 2},
		"a text that is only invalid":   {"{type: string}", "is invalid", "brushed", 5},
		"a folder":                      {"{type: string}", "is invalid", "/srv/first", 2},
		"a media type":                  {"{type: string}", "is invalid", "glass/frosted", 5},
		"a number described as an id":   {"{type: integer, description: ID of the room}", "is invalid", 4711, 2},
		"a number that is about an id":  {"{type: integer, description: Length of the id}", "is invalid", 4711, 5},
		"an example that names a lamp":  {"{type: string, example: lamps/1}", "is invalid", "lamps/1", 2},
		"an example that names no kind": {"{type: string, example: watts/60}", "is invalid", "watts/60", 5},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := picky{members: "extra: " + c.schema, required: "extra", seed: object{"extra": c.value},
				refuse: wants("extra", c.value, 422, fmt.Sprintf(`{"errors": {"extra": [%q]}}`, c.complaint))}
			r := p.open().run(t, "")
			NewWithT(t).Expect(r.Summary.Reached).To(Equal(c.reached), r.String)
		})
	}
}

func TestRepairSendsNoCodeThatAListedRecordHas(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		schema, first, second string
		sent                  bool
	}{
		"from a record":      {"{type: string}", "K 11", "K 12", false},
		"from the example":   {"{type: string, example: K 11}", "K 11", "K 12", false},
		"a shared value":     {"{type: string}", "K 11", "K 11", true},
		"a digit is no code": {"{type: string}", "0", "1", true},
		"a word is no code":  {"{type: string}", "brass", "steel", true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sent := false
			shop := picky{members: "plate: " + c.schema, required: "plate", seed: object{"plate": c.first}, refuse: func(r *http.Request, body, stored object, _ []object) (int, string) {
				sent = sent || stored == nil && body["plate"] == c.first
				return wants("plate", c.first, 400, `{"error": "bad plate"}`)(r, body, nil, nil)
			}}.open()
			shop.lamps["2"], shop.lastID = object{"id": 2, "name": "porch", "plate": c.second}, 2
			before := maps.Clone(shop.lamps)
			testrun.Against(t, shop, "", shop.spec(t), testrun.Checks("contract/valid-accepted"))
			g := NewWithT(t)
			g.Expect(sent).To(Equal(c.sent))
			g.Expect(shop.lamps).To(Equal(before))
		})
	}
}

func TestRepairSendsNoSmallNumberForAPerson(t *testing.T) {
	t.Parallel()
	for member, reached := range map[string]int{"teamLeader": 2, "leaderCount": 5} {
		p := picky{members: member + ": {type: integer}", required: member, refuse: unless(func(sent object) bool {
			n, _ := sent[member].(float64)
			return n < 1000
		}, 422, `{"error": "no"}`)}
		r := p.open().run(t, "")
		NewWithT(t).Expect(r.Summary.Reached).To(Equal(reached), r.String)
	}
}
