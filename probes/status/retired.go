package status

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
)

var retired = check.Check{
	ID: "status/retired",
	Doc: `A deprecated operation that is no longer served answers 404 or 410, or 301 with a Location if it has moved.

One that still works passes, and so does 308, the permanent redirect that keeps the method, for a method other than GET.`,
	Applies: func(c *check.Case) bool { return c.Op.Deprecated },
	Run:     checkRetired,
}

func checkRetired(c *check.Case) {
	p := c.ControlProbe()
	moved := p.Status == http.StatusMovedPermanently || p.Status == http.StatusPermanentRedirect && c.Op.Method != http.MethodGet
	switch {
	case p.Is2xx(), p.Status == http.StatusNotFound, p.Status == http.StatusGone, moved && p.Header.Get("Location") != "":
		c.Pass()
	case moved:
		c.Report(check.Finding{Cause: "no Location", Message: fmt.Sprintf("answered %s without saying where it has moved", p.Answer()), Expected: "a Location header", Probe: p})
	// Where nothing can be reached, a redirect leads to a login page.
	case p.Status/100 == 3 && c.AnyReached(), p.Status == http.StatusMethodNotAllowed && len(c.Op.Route.Operations) == 1:
		c.Report(check.Finding{
			Cause: fmt.Sprint(p.Status), Message: fmt.Sprintf("is deprecated and answered %s", p.Answer()),
			Expected: "404 or 410 if it is retired, 301 if it has moved", Probe: p,
		})
	default:
		c.Control()
	}
}
