package transport

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
)

var plain = check.Check{
	ID: "transport/plain",
	Doc: `Plain HTTP is refused, and never redirected: by the time of a redirect, the credentials have travelled in the clear.

One GET without credentials goes to the config's ` + "`plain-url`" + `. No connection, 403, or the 400, 421 or 426 of a port that speaks TLS alone, is a refusal. A service on loopback is not judged.`,
	Params: []profile.Param{loopbackParam},
	Scope:  check.PerService,
	Run:    checkPlain,
}

var refusals = []int{http.StatusForbidden, http.StatusBadRequest, http.StatusMisdirectedRequest, http.StatusUpgradeRequired}

// plainTarget adds the path of a read to a bare origin, whose root may not be the service's.
func plainTarget(c *check.Case) string {
	twin, err := url.Parse(c.Config.PlainURL)
	if err != nil || twin.Path != "" && twin.Path != "/" && twin.Path != c.Graph.Prefix {
		return c.Config.PlainURL
	}
	for _, op := range c.Graph.Operations {
		if op.Method == http.MethodGet && op.Effect == model.Read && len(op.Variables) == 0 && c.Policy.Permits(op) == nil {
			twin.Path = op.Prefix + op.Path
			break
		}
	}
	return twin.String()
}

func checkPlain(c *check.Case) {
	if !exposed(c) {
		return
	}
	if c.Config.PlainURL == "" {
		c.Omit("the service's plain-HTTP address is not known", "`plain-url` in apiconform.yaml")
		return
	}
	p := c.SendPlain(plainTarget(c))
	f := check.Finding{Expected: "no connection, or 403", Probe: p}
	switch {
	case p.Failure == client.Unreachable, p.Failure == client.Dropped, p.Failure == client.TimedOut, slices.Contains(refusals, p.Status):
		c.Pass()
	case !c.Delivered(p):
	case p.TLSVersion != 0:
		c.Omit("`plain-url` is an HTTPS address", "a `plain-url` that starts with http://")
	case p.Status/100 == 3:
		f.Cause, f.Message = "redirected", fmt.Sprintf("redirected plain HTTP with %s", p.Answer())
		c.Report(f)
	case p.Is2xx(), p.Status == http.StatusUnauthorized:
		f.Cause, f.Message = "served", fmt.Sprintf("serves plain HTTP: it answered %s", p.Answer())
		c.Report(f)
	default:
		c.Omit(fmt.Sprintf("plain HTTP got %s, which is neither service nor refusal", p.Answer()), "a `plain-url` with the path of a read")
	}
}
