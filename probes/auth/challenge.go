package auth

import (
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/reports"
)

var challenge = check.Check{
	ID:       "auth/challenge",
	Impact:   reports.Manners,
	Source:   "RFC 9110, 15.5.2",
	Doc:      "A 401 has a WWW-Authenticate header, which tells the client how to authenticate.",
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
			c.Pass()
		default:
			c.Report(check.Finding{
				Cause: "no WWW-Authenticate", Message: "answered 401 without a WWW-Authenticate header",
				Expected: "WWW-Authenticate, naming the scheme to use", Probe: p,
			})
		}
	}
}
