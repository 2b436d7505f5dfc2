package cors

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var headers = check.Check{
	ID:       "cors/headers",
	Source:   source,
	Doc:      "A preflight allows the headers that the operation needs: its credentials, its required parameters and a JSON Content-Type. `*` does not cover Authorization.",
	Requires: check.Needs{mostAllowAnyOrigin, sentFromOrigins},
	Applies:  func(c *check.Case) bool { return preflighted(c) && len(needed(c)) > 0 },
	Run:      checkHeaders,
}

func checkHeaders(c *check.Case) {
	const name = "Access-Control-Allow-Headers"
	for _, p := range passedPreflights(c) {
		c.Pass()
		allowed := client.Tokens(p.Header, name)
		for _, header := range needed(c) {
			if slices.ContainsFunc(allowed, func(a string) bool { return strings.EqualFold(a, header) || a == "*" && header != "authorization" }) {
				continue
			}
			c.Report(check.Finding{
				Cause: "header not allowed: " + header, Message: "answered a preflight without allowing the header " + header,
				Expected: name + " with " + header, Actual: show(p, name), Probe: p,
			})
		}
	}
}
