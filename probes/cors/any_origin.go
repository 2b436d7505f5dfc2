package cors

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// originAnswer says whether a read was sent from a made-up origin, and whether its answer allowed that.
type originAnswer struct{ asked, allowed bool }

func askFromMadeUpOrigin(c *check.Case, get *model.Operation) originAnswer {
	if get == nil || get.Method != http.MethodGet || get.Effect != model.Read || c.Policy.Permits(get) != nil {
		return originAnswer{}
	}
	return readFromMadeUpOrigin.Result(c, get)
}

var readFromMadeUpOrigin = &check.SharedBy[*model.Operation, originAnswer]{
	Name: "made-up origin at", Done: check.OncePerRun,
	Key: (*model.Operation).Name,
	Run: func(c *check.Case, get *model.Operation) originAnswer {
		on := c.On(get)
		target := on.Records().Untouched()
		p := on.Send(from(madeUpOrigin, check.Attempt{Intent: check.Negotiated, Target: &target}))
		return originAnswer{p.Failure != client.Held, allowsOrigin(p, madeUpOrigin)}
	},
}

// pathAllowsAnyOrigin asks the path's GET. A service may open some paths to
// every origin and not others, but hardly just some methods of one path.
func pathAllowsAnyOrigin(c *check.Case) bool {
	get := c.Op.Route.Operation(http.MethodGet)
	return get != c.Op && askFromMadeUpOrigin(c, get).allowed
}

// lacksCORS reports a path that knows nothing of CORS, in a service that is open to every origin elsewhere.
func (v originProbes) lacksCORS(c *check.Case) bool {
	return !slices.ContainsFunc([]*check.Probe{v.preflight, v.actual}, refusesOrigin) && mostAllowAnyOrigin.Result(c)
}

// refusesOrigin reports an answer which shows that the service looked at the origin before it left it out.
func refusesOrigin(p *check.Probe) bool {
	return p != nil && (p.MeantStatus() == http.StatusForbidden || p.Header.Get(allowOrigin) != "" ||
		slices.ContainsFunc(client.Tokens(p.Header, "Vary"), func(name string) bool { return strings.EqualFold(name, "Origin") }))
}

// mostAllowAnyOrigin asks the spec's first reads, so that every shard gets the same result.
var mostAllowAnyOrigin = &check.Shared[bool]{
	Name: "most allow any origin", Done: check.OncePerRun,
	Requires: check.Needs{readFromMadeUpOrigin},
	Run: func(c *check.Case) bool {
		const majority = 3
		votes := map[bool]int{}
		for _, op := range c.Graph.Operations {
			if w := askFromMadeUpOrigin(c, op); w.asked {
				if votes[w.allowed]++; votes[w.allowed] == majority {
					break
				}
			}
		}
		return votes[true] > votes[false]
	},
}
