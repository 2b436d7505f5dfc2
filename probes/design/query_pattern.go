package design

import (
	"cmp"
	"fmt"
	"regexp"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var queryPattern = check.Check{
	ID:  "design/query-pattern",
	Doc: "The names of query parameters match a pattern, as where a guideline reserves some names for itself.",
	Params: []profile.Param{
		{Name: "pattern", Kind: profile.Pattern, Doc: "What each name must match. The default takes the characters that need no escaping, and brackets."},
		{Name: "example", Kind: profile.Text, Doc: "How findings word the pattern."},
		allowNames,
	},
	Offline: true, Applies: where(hasQuery), Run: checkQueryPattern,
}

var plainName = regexp.MustCompile(`^[\w.~\[\]-]+$`)

func checkQueryPattern(c *check.Case) {
	c.Pass()
	pattern := cmp.Or(c.Setting.Pattern("pattern"), plainName)
	for _, p := range queryOf(c.Op) {
		for _, name := range queryNames(p) {
			if !pattern.MatchString(name) && !allowed(c, name) {
				c.Report(check.Finding{
					Cause: "query " + name, Message: fmt.Sprintf("has the query parameter %q, a name that the guideline rules out", name),
					Expected: cmp.Or(c.Setting.Text("example"), "a name that matches "+pattern.String()), Spec: p.Position,
				})
			}
		}
	}
}
