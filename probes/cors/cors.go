// Package cors asks as a browser on another origin would, by the Fetch standard.
package cors

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
)

// Checks are the family's checks.
var Checks = []*check.Check{&preflight, &methods, &headers, &response, &credentials, &cookies, &vary}

const (
	source = "Fetch standard, CORS protocol"
	// madeUpOrigin is an origin that nobody can own (RFC 6761).
	madeUpOrigin = "https://apiconform.test"

	allowOrigin      = "Access-Control-Allow-Origin"
	allowCredentials = "Access-Control-Allow-Credentials"
)

// originProbes are the requests that a page on one origin would make to an operation.
type originProbes struct {
	origin string
	// preflight is nil where a browser would send none, and actual where the operation cannot be called.
	preflight, actual *check.Probe
}

// sentFromOrigins sends the preflight and the real request from each of the user's origins, or else from a made-up one.
var sentFromOrigins = &check.Shared[[]originProbes]{
	Name: "visits",
	Run: func(c *check.Case) []originProbes {
		origins := c.Origins
		if len(origins) == 0 {
			origins = []string{madeUpOrigin}
		}
		var all []originProbes
		for _, origin := range origins {
			v := originProbes{origin: origin}
			if preflighted(c) {
				v.preflight = sendPreflight(c, origin)
			}
			if control := c.ControlProbe(); control.Succeeded() && control.Failure == client.Answered {
				v.actual = c.Send(from(origin, check.Attempt{Intent: check.Negotiated}))
			}
			all = append(all, v)
		}
		return all
	},
}

// probesByOrigin asks from each of the user's origins. Without one it uses a made-up origin,
// and returns nothing if the operation shows no sign of allowing that.
func probesByOrigin(c *check.Case) []originProbes {
	if control := c.ControlProbe(); control.Failure != client.Held && !control.Succeeded() {
		c.Control()
		return nil
	}
	all := sentFromOrigins.Result(c)
	if len(c.Origins) == 0 && !required(c) && !all[0].allowed() && !pathAllowsAnyOrigin(c) && !all[0].lacksCORS(c) {
		c.Omit("no answer allowed a made-up origin, so CORS was not judged", "--origin, with the origin of a page that calls the service")
		return nil
	}
	return all
}

func (v originProbes) allowed() bool {
	return slices.ContainsFunc([]*check.Probe{v.preflight, v.actual}, func(p *check.Probe) bool { return p != nil && allowsOrigin(p, v.origin) })
}

func required(c *check.Case) bool { return c.Profile.Setting("cors/preflight").Bool("required") }

// advisory reports that CORS is only presumed to be wanted: the user named no origin, and the path does not allow the made-up one.
func (v originProbes) advisory(c *check.Case) bool {
	return len(c.Origins) == 0 && !v.allowed() && !pathAllowsAnyOrigin(c)
}

func from(origin string, a check.Attempt) check.Attempt {
	a.Sent = strings.TrimSuffix("Origin: "+origin+", "+a.Sent, ", ")
	edit := a.Request
	a.Request = func(r *client.Request) {
		r.Header.Set("Origin", origin)
		// Some frameworks refuse an origin that they do not know with 403.
		r.ExpectRefusal = origin == madeUpOrigin
		if edit != nil {
			edit(r)
		}
	}
	return a
}

// allowsOrigin is the standard's CORS check, for a request without cookies. Two values never match.
func allowsOrigin(p *check.Probe, origin string) bool {
	allowed := strings.Join(p.Header.Values(allowOrigin), ", ")
	return allowed == "*" || allowed == origin
}

func show(p *check.Probe, name string) string {
	if values := p.Header.Values(name); len(values) > 0 {
		return name + ": " + strings.Join(values, ", ")
	}
	return "no " + name
}

// preflighted reports whether a browser would ask before it sends the operation's request.
func preflighted(c *check.Case) bool {
	return c.Op.Method != http.MethodOptions && (!simpleMethod(c.Op.Method) || len(needed(c)) > 0)
}

func simpleMethod(method string) bool {
	return method == http.MethodGet || method == http.MethodHead || method == http.MethodPost
}

var (
	simpleTypes = []string{"application/x-www-form-urlencoded", "multipart/form-data", "text/plain"}
	// needNoPreflight are the headers that are safelisted, or that only the browser itself may set.
	needNoPreflight = []string{"accept", "accept-language", "content-language", "accept-encoding", "cookie", "host", "origin", "referer", "date", "content-length", "user-agent"}
)

// needed lists the headers that a preflight must allow, as a browser writes them.
func needed(c *check.Case) []string {
	var names []string
	if body := c.Op.Body; body != nil && (body.JSON() != nil || !slices.Contains(simpleTypes, spec.BareType(body.Content[0].Type))) {
		names = append(names, "content-type")
	}
	for _, p := range c.Op.Parameters {
		if p.In == spec.InHeader && p.Required {
			names = append(names, strings.ToLower(p.Name))
		}
	}
	names = slices.DeleteFunc(append(names, credentialHeaders(c)...), func(name string) bool { return slices.Contains(needNoPreflight, name) })
	slices.Sort(names)
	return slices.Compact(names)
}

// credentialHeaders are those of the alternative that the user has chosen, or else of the first.
func credentialHeaders(c *check.Case) []string {
	given := func(name string) bool { return c.Caller().Header(name) != "" }
	if !c.Op.Secured() {
		if len(c.Graph.Document.SecuritySchemes) == 0 && given("Authorization") {
			return []string{"authorization"}
		}
		return nil
	}
	var chosen []string
	for i, alternative := range c.Op.Security {
		var names []string
		for _, scheme := range alternative {
			if scheme.Type == "apiKey" && scheme.In == spec.InHeader {
				names = append(names, strings.ToLower(scheme.Name))
			} else if scheme.Type != "apiKey" && scheme.Type != "mutualTLS" {
				names = append(names, "authorization")
			}
		}
		if i == 0 || slices.ContainsFunc(names, given) && !slices.ContainsFunc(chosen, given) {
			chosen = names
		}
	}
	return chosen
}
