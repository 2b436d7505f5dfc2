package cors

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/reports"
)

var vary = check.Check{
	ID:       "cors/vary",
	Impact:   reports.Manners,
	Source:   "Fetch standard, CORS protocol and HTTP caches",
	Doc:      "An answer to GET that echoes the origin has Vary: Origin, unless it is no-store. One fixed origin, sent to every client, needs none.",
	Requires: check.Needs{mostAllowAnyOrigin, sentFromOrigins},
	Applies:  func(c *check.Case) bool { return c.Op.Method == http.MethodGet },
	Unseen:   "no answer allowed the origin",
	Run:      checkVary,
}

func checkVary(c *check.Case) {
	control, ok := c.Control()
	if !ok {
		return
	}
	for _, v := range probesByOrigin(c) {
		switch allowed := v.actual.Header.Get(allowOrigin); {
		case !allowsOrigin(v.actual, v.origin):
		case allowed == "*" || allowed == control.Header.Get(allowOrigin):
			c.Pass()
		default:
			answer.Varies(c, v.actual, "Origin", "echoed the origin")
		}
	}
}
