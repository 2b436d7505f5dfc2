package design

import (
	"cmp"
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var queryCase = check.Check{
	ID:  "design/query-case",
	Doc: "Query parameters are named in one style. The parts of page[size] and owner.id are judged one by one.",
	Params: []profile.Param{
		{Name: "case", Kind: profile.Text, Choices: lexicon.Cases, Doc: "The style. The default is camel."},
		allowNames,
	},
	Offline: true, Applies: where(hasQuery), Run: checkQueryCase,
}

func checkQueryCase(c *check.Case) {
	c.Pass()
	style := cmp.Or(c.Setting.Text("case"), lexicon.Camel)
	for _, p := range queryOf(c.Op) {
		for _, name := range queryNames(p) {
			if !lexicon.FitsCase(name, style) && !allowed(c, name) {
				c.Report(check.Finding{
					Cause: "query " + name, Message: fmt.Sprintf("has the query parameter %q, which is not in %s", name, lexicon.CaseName(style)), Spec: p.Position,
				})
			}
		}
	}
}
