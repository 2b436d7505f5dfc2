package cors

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var response = check.Check{
	ID:       "cors/response",
	Source:   source,
	Doc:      "Real answers allow the origin too, errors included. Otherwise a page sees a network error in place of the 401 or the 404.",
	Requires: check.Needs{mostAllowAnyOrigin, provoke.Needs, sentFromOrigins},
	Applies:  func(c *check.Case) bool { return c.Op.Method != http.MethodOptions },
	Run:      checkResponse,
}

func checkResponse(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	for i, v := range probesByOrigin(c) {
		if !c.Answered(v.actual, "a request with Origin") {
			continue
		}
		// Once the success lacks the header, its errors would only say so again.
		if !judgeResponse(c, v, v.actual, "success") || i > 0 {
			continue
		}
		for _, a := range errorsOf(c) {
			if p := c.Send(from(v.origin, a)); p.MeantStatus()/100 == 4 {
				judgeResponse(c, v, p, "error")
			}
		}
	}
}

func judgeResponse(c *check.Case, v originProbes, p *check.Probe, kind string) bool {
	c.Pass()
	if allowsOrigin(p, v.origin) {
		return true
	}
	c.Report(check.Finding{
		Cause: "origin not allowed: " + kind, Message: fmt.Sprintf("answered %s without allowing the origin, so a page cannot read it", p.Answer()),
		Expected: allowOrigin + ": " + v.origin, Actual: show(p, allowOrigin), Probe: p, Warn: v.advisory(c),
	})
	return false
}

// errorsOf provokes one error from the handler, and on a list or singleton one
// from the login check, which often runs before the CORS headers are set.
func errorsOf(c *check.Case) []check.Attempt {
	var attempts []check.Attempt
	if c.Op.Secured() && c.Op.Effect == model.Read && !c.Op.Route.IsItem() {
		attempts = append(attempts, check.Attempt{
			Intent: check.Negotiated, Sent: "no credentials", Request: func(r *client.Request) { r.Identity = client.Anonymous },
		})
	}
	if a, ok := provoke.Refusable(c); ok {
		attempts = append(attempts, a)
	}
	return attempts
}
