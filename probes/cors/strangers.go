package cors

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// welcome is what a read makes of a made-up origin.
type welcome struct{ asked, admitted bool }

func welcomeAt(c *check.Case, get *model.Operation) welcome {
	if get == nil || get.Method != http.MethodGet || get.Effect != model.Read || c.Policy.Permits(get) != nil {
		return welcome{}
	}
	return readFromStranger.Result(c, get)
}

var readFromStranger = &check.SharedBy[*model.Operation, welcome]{
	Name: "made-up origin at", Done: check.OncePerRun,
	Key: (*model.Operation).Name,
	Run: func(c *check.Case, get *model.Operation) welcome {
		on := c.On(get)
		target := on.Records().Untouched()
		p := on.Send(from(stranger, check.Attempt{Intent: check.Negotiated, Target: &target}))
		return welcome{p.Failure != client.Held, admits(p, stranger)}
	},
}

// pathAdmitsStrangers asks the path's GET. A service may open some paths to
// every origin and not others, but hardly just some methods of one path.
func pathAdmitsStrangers(c *check.Case) bool {
	get := c.Op.Route.Operation(http.MethodGet)
	return get != c.Op && welcomeAt(c, get).admitted
}

// forgotten reports a path that knows nothing of CORS, in a service that is open to every origin elsewhere.
func (v visit) forgotten(c *check.Case) bool {
	return !slices.ContainsFunc([]*check.Probe{v.preflight, v.actual}, weighsOrigin) && mostAdmitStrangers.Result(c)
}

// weighsOrigin reports an answer that was closed to the origin on purpose.
func weighsOrigin(p *check.Probe) bool {
	return p != nil && (p.Status == http.StatusForbidden || p.Header.Get(allowOrigin) != "" ||
		slices.ContainsFunc(client.Tokens(p.Header, "Vary"), func(name string) bool { return strings.EqualFold(name, "Origin") }))
}

// mostAdmitStrangers asks the spec's first reads, so that every shard comes to the same view.
var mostAdmitStrangers = &check.Shared[bool]{
	Name: "most admit strangers", Done: check.OncePerRun,
	Requires: check.Needs{readFromStranger},
	Run: func(c *check.Case) bool {
		const majority = 3
		votes := map[bool]int{}
		for _, op := range c.Graph.Operations {
			if w := welcomeAt(c, op); w.asked {
				if votes[w.admitted]++; votes[w.admitted] == majority {
					break
				}
			}
		}
		return votes[true] > votes[false]
	},
}
