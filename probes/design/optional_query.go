package design

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var optionalQuery = check.Check{
	ID:  "design/optional-query",
	Doc: "Query parameters are optional: what an operation cannot do without belongs in its path or its body.",
	Params: []profile.Param{
		{Name: "names", Kind: profile.Texts, Doc: "The parameters that are meant, in any case and with any separator. The default is all."},
		allowNames,
	},
	Offline: true, Applies: where(hasQuery), Run: checkOptionalQuery,
}

func checkOptionalQuery(c *check.Case) {
	c.Pass()
	for _, p := range queryOf(c.Op) {
		// Generators mark an object of optional parameters, such as Spring's Pageable, as required.
		spread := !slices.Equal(queryNames(p), []string{p.Name}) && len(p.Schema.Flat().Required) == 0
		if p.Required && !spread && listed(textsOr(c, "names", p.Name), p.Name) && !allowed(c, p.Name) {
			c.Report(check.Finding{Cause: "query " + p.Name, Message: fmt.Sprintf("requires the query parameter %q", p.Name), Spec: p.Position})
		}
	}
}
