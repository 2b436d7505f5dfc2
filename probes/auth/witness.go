package auth

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// mostWitnesses bounds the operations that are tried for a question about the whole service.
const mostWitnesses = 5

// witnesses returns cases on a few plain reads that need credentials, and work with the primary ones.
func witnesses(c *check.Case) []*check.Case {
	var found []*check.Case
	declared, tried := anySecured(c), 0
	for _, op := range c.Graph.Operations {
		if op.Effect != model.Read || op.Config.Privileged || op.Sensitive || declared && !op.Secured() || c.Policy.Permits(op) != nil {
			continue
		}
		if on := c.On(op); on.ControlProbe().Succeeded() {
			found = append(found, on)
		}
		if tried++; len(found) == mostWitnesses || tried == 4*mostWitnesses {
			break
		}
	}
	return found
}

// guarded returns a case on a read that turns anonymous callers away. Where there is none, it notes why.
func guarded(c *check.Case) (*check.Case, bool) {
	if !c.Caller().Has(client.Primary) {
		c.Omit("no credentials were given", "-H, --auth, or `credentials` in apiconform.yaml")
		return nil, false
	}
	for _, on := range witnesses(c) {
		if p := on.Send(as(on, client.Anonymous, noCredentials)); p.Status != 0 && !p.Crashed() && !served(on, p) {
			return on, true
		}
	}
	c.Omit("no read was found that works with the credentials and not without", "valid credentials, and a secured GET")
	return nil, false
}

// placing is an anonymous request with one header set by hand.
func placing(on *check.Case, sent, name, value string) check.Attempt {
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
