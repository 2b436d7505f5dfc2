package auth

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// mostSecuredReads bounds the operations that are tried for a question about the whole service.
const mostSecuredReads = 5

// securedReads returns cases on a few plain reads that need credentials, and work with the primary ones.
func securedReads(c *check.Case) []*check.Case {
	var found []*check.Case
	declared, tried := anySecured(c), 0
	for _, op := range c.Graph.Operations {
		if op.Effect != model.Read || op.Config.Privileged || op.Sensitive || declared && !op.Secured() || c.Policy.Permits(op) != nil {
			continue
		}
		if on := c.On(op); on.ControlProbe().Succeeded() {
			found = append(found, on)
		}
		if tried++; len(found) == mostSecuredReads || tried == 4*mostSecuredReads {
			break
		}
	}
	return found
}

// readThatNeedsCredentials returns a case on a read that turns anonymous callers away. Where there is none, it notes why.
func readThatNeedsCredentials(c *check.Case) (*check.Case, bool) {
	if !c.Caller().Has(client.Primary) {
		c.Omit("no credentials were given", "-H, --auth, or `credentials` in apiconform.yaml")
		return nil, false
	}
	for _, on := range securedReads(c) {
		if p := on.Send(as(on, client.Anonymous, noCredentials)); p.Status != 0 && !p.Crashed() && !served(on, p) {
			return on, true
		}
	}
	c.Omit("no read was found that works with the credentials and not without", "valid credentials, and a secured GET")
	return nil, false
}

// withOnlyHeader is an anonymous request with one header set by hand.
func withOnlyHeader(on *check.Case, sent, name, value string) check.Attempt {
	a := as(on, client.Anonymous, sent)
	strip := a.Request
	a.Request = func(r *client.Request) {
		strip(r)
		r.Edit = func(out *http.Request) {
			if others := out.Header.Get(name); others != "" && name == "Cookie" {
				out.Header.Set(name, others+"; "+value)
				return
			}
			out.Header.Set(name, value)
		}
	}
	return a
}
