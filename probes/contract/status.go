package contract

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
)

var status = check.Check{
	ID:     "contract/status",
	Source: theSpec,
	Doc: `The status of a valid request is documented; 2XX and default count.

HEAD, OPTIONS and conditional requests are exempt, and so are refusals that the run's own credentials, ids or generated data may have earned.`,
	Requires: check.Needs{validRequests},
	Applies: func(c *check.Case) bool {
		return c.Op.Method != http.MethodHead && c.Op.Method != http.MethodOptions && len(c.Op.Responses) > 0
	},
	Run:     provokeValid,
	Observe: observeStatus,
}

// earned are the answers that say more about the run's request than about the spec.
var earned = []int{400, 401, 402, 403, 404, 405, 406, 409, 410, 412, 413, 414, 415, 422, 423, 428, 429, 301, 307, 308}

func provokeValid(c *check.Case) {
	if validRequests.Result(c); !c.ControlProbe().Succeeded() {
		c.Control()
	}
}

func observeStatus(c *check.Case, p *check.Probe) {
	switch {
	case p.Intent != check.Valid:
	case c.Op.Response(p.Status) != nil, slices.Contains(c.Op.Config.Statuses, p.Status):
		c.Pass()
	// A redirect may lead to a login page.
	case !slices.Contains(earned, p.Status) && (p.Status/100 != 3 || c.AnyReached()):
		var listed []string
		for _, response := range c.Op.Responses {
			listed = append(listed, response.Status)
		}
		c.Report(check.Finding{
			Cause: "undocumented " + code(p), Message: fmt.Sprintf("answered %d, which the spec does not list", p.Status),
			Expected: strings.Join(listed, ", "), Probe: p,
		})
	}
}
