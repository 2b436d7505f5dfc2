package auth

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

var challenge = check.Check{
	ID:       "auth/challenge",
	Impact:   reports.Manners,
	Source:   "RFC 9110, 15.5.2",
	Doc:      "A 401 has a WWW-Authenticate header, which tells the client how to authenticate. One that names none of the HTTP schemes in the spec is a warning.",
	Requires: check.Needs{anonymous, impostor},
	Applies:  secured,
	Unseen:   "no request got a 401",
	Run:      checkChallenge,
}

func checkChallenge(c *check.Case) {
	probes := []*check.Probe{c.ControlProbe()}
	if probes[0].Status != http.StatusUnauthorized {
		if _, ok := c.Control(); !ok {
			return
		}
		probes = []*check.Probe{anonymous.Result(c), impostor.Result(c)}
	}
	for _, p := range probes {
		switch {
		case p.Status != http.StatusUnauthorized:
		case strings.TrimSpace(strings.Join(p.Header.Values("WWW-Authenticate"), "")) != "":
			judgeScheme(c, p)
		default:
			c.Report(check.Finding{
				Cause: "no WWW-Authenticate", Message: "answered 401 without a WWW-Authenticate header",
				Expected: "WWW-Authenticate, naming the scheme to use", Probe: p,
			})
		}
	}
}

// judgeScheme leaves alone an operation that takes an API key, for which HTTP has no scheme.
func judgeScheme(c *check.Case, p *check.Probe) {
	c.Pass()
	var documented []string
	for _, s := range slices.Concat(c.Op.Security...) {
		switch s.Type {
		case "http":
			documented = append(documented, s.Scheme)
		case "oauth2", "openIdConnect":
			documented = append(documented, "bearer")
		default:
			return
		}
	}
	// A spec may say bearer where the service, and so the user, says Token or JWT.
	used, _, _ := strings.Cut(c.ControlProbe().SentHeader.Get("Authorization"), " ")
	for _, item := range client.Tokens(p.Header, "WWW-Authenticate") {
		if scheme, _, _ := strings.Cut(item, " "); strings.EqualFold(scheme, used) || slices.Contains(documented, strings.ToLower(scheme)) {
			return
		}
	}
	c.Report(check.Finding{
		Cause: "another scheme", Message: "answered 401 with a challenge for none of the schemes that the spec names",
		Expected: "a challenge for " + words.Either(slices.Compact(documented)), Actual: "WWW-Authenticate: " + p.Header.Get("WWW-Authenticate"), Probe: p, Warn: true,
	})
}
