package status

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
)

var errorUnder2xx = check.Check{
	ID:     "status/error-under-2xx",
	Source: "RFC 9110, 15.3",
	Doc: `A request that is refused gets a 4xx, and no 2xx with an error code in its body.

Caches, gateways and monitors go by the status. This is one finding for the whole service: other checks judge such an answer by its business code, unless they are strict. A team whose rule it is takes the profile always-200.`,
	Scope:  check.PerService,
	Last:   true,
	Unseen: "no operation was reached",
	Run: func(c *check.Case) {
		if p := c.RefusedUnder2xx(); p != nil {
			c.Report(check.Finding{
				Cause: "an error under 2xx", Message: fmt.Sprintf("%s: the service refuses in the body, under a status of success", p.Describe()),
				Expected: "a 4xx; or --profile always-200, if that is your rule", Actual: p.Excerpt(), Probe: p,
			})
		} else if c.AnyReached() {
			c.Pass()
		}
	},
}
