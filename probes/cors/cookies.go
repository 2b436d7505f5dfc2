package cors

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
)

var cookies = check.Check{
	ID:     "cors/cookies",
	Source: source,
	Doc: `Where every way to call an operation needs a cookie, its answers and its preflight allow credentials, and name the origin itself.

For a request with cookies, a browser takes no ` + "`*`" + ` for the origin, the methods or the headers. It is judged only for an origin that --origin names.`,
	Requires: check.Needs{mostAllowAnyOrigin, sentFromOrigins},
	Applies:  func(c *check.Case) bool { return c.Op.Method != http.MethodOptions && needsCookie(c) },
	Unseen:   "no answer allowed the origin",
	Run:      checkCookies,
}

func needsCookie(c *check.Case) bool {
	return c.Op.Secured() && !slices.ContainsFunc(c.Op.Security, func(alternative []*spec.SecurityScheme) bool {
		return !slices.ContainsFunc(alternative, func(s *spec.SecurityScheme) bool { return s.Type == "apiKey" && s.In == spec.InCookie })
	})
}

func checkCookies(c *check.Case) {
	if len(c.Origins) == 0 {
		c.Omit("it is not known whether a page on another origin sends cookies", "--origin, with the origin of a page that calls the service")
		return
	}
	for _, v := range probesByOrigin(c) {
		// An answer that does not allow the origin at all is for cors/preflight and cors/response.
		if p := v.preflight; p != nil && p.Is2xx() && allowsOrigin(p, v.origin) && admitsCookies(c, p, v.origin, "preflight") {
			judgeWildcards(c, p)
		}
		if p := v.actual; p != nil && p.Succeeded() && allowsOrigin(p, v.origin) {
			admitsCookies(c, p, v.origin, "answer")
		}
	}
}

func admitsCookies(c *check.Case, p *check.Probe, origin, kind string) bool {
	if c.Pass(); withCredentials(p) && p.Header.Get(allowOrigin) == origin {
		return true
	}
	c.Report(check.Finding{
		Cause: "cookies not allowed: " + kind, Message: "does not allow credentials for the origin, so a browser hides the answer from a page that sends its cookie",
		Expected: allowOrigin + ": " + origin + "; " + allowCredentials + ": true", Actual: show(p, allowOrigin) + "; " + show(p, allowCredentials), Probe: p,
	})
	return false
}

func judgeWildcards(c *check.Case, p *check.Probe) {
	wanted := map[string][]string{"Access-Control-Allow-Headers": needed(c)}
	if !simpleMethod(c.Op.Method) {
		wanted["Access-Control-Allow-Methods"] = []string{c.Op.Method}
	}
	for name, values := range wanted {
		allowed := client.Tokens(p.Header, name)
		unnamed := slices.DeleteFunc(values, func(value string) bool {
			return slices.ContainsFunc(allowed, func(a string) bool { return strings.EqualFold(a, value) })
		})
		if len(unnamed) > 0 && slices.Contains(allowed, "*") {
			c.Report(check.Finding{
				Cause: "wildcard with cookies: " + name, Message: "answered a preflight with `*`, which stands for nothing in a request with cookies",
				Expected: name + " with " + strings.Join(unnamed, ", "), Actual: show(p, name), Probe: p,
			})
		}
	}
}
