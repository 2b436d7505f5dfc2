// Package signing sends requests whose signature has one flaw.
package signing

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/signing"
	"github.com/apiconform/apiconform/internal/model"
)

// Checks are the family's checks.
var Checks = []*check.Check{&requiredHeaders, &stale, &replayed, &wrongSignature, &tamperedBody, &extraField}

// configured reports whether the run signs its requests. If not, it notes the remedy.
func configured(c *check.Case) bool {
	if c.Config.Signing == nil {
		c.Omit("the run does not sign its requests", "`signing` in apiconform.yaml")
	}
	return c.Config.Signing != nil
}

// where gives a check a case for each protected operation that fits or, without signing, one case that says so.
func where(fits func(*check.Case) bool) func(*check.Case) bool {
	return func(c *check.Case) bool {
		if c.Op == nil || c.Config.Signing == nil {
			return c.Op == nil && c.Config.Signing == nil
		}
		return fits(c) && protected(c, c.Op)
	}
}

// protected leaves out what a spec with security calls public: a health check is seldom signed.
func protected(c *check.Case, op *model.Operation) bool {
	return op.Secured() || !slices.ContainsFunc(c.Graph.Operations, func(other *model.Operation) bool { return other.Secured() })
}

// ready reports whether a flaw in the case's own operation can be judged.
func ready(c *check.Case) bool {
	if !configured(c) {
		return false
	}
	_, ok := c.Control()
	return ok
}

// sample returns a case on one read that works, for the rules that a service applies to all requests alike.
func sample(c *check.Case) (*check.Case, bool) {
	if !configured(c) {
		return nil, false
	}
	tries := 10
	for _, op := range c.Graph.Operations {
		if op.Effect != model.Read || op.Sensitive || c.Policy.Permits(op) != nil || !protected(c, op) {
			continue
		}
		if on := c.On(op); on.ControlProbe().Succeeded() {
			return on, true
		}
		if tries--; tries == 0 {
			break
		}
	}
	c.Omit("no signed read succeeded", "`signing` settings and credentials that the service accepts")
	return nil, false
}

func flawed(sent string, flaw signing.Tamper) check.Attempt {
	return check.Attempt{Intent: check.Invalid, Sent: sent, Request: func(r *client.Request) { r.Tamper, r.ExpectRefusal = flaw, true }}
}

// refuses sends an attempt on an operation, and judges its refusal.
func refuses(c, on *check.Case, a check.Attempt) {
	c.Refused(on.Send(a), check.Expectation{Cause: a.Sent, Conclusive: []int{http.StatusUnauthorized, http.StatusForbidden}})
}

// scheme needs a run that signs its requests.
func scheme(c *check.Case) signing.Scheme { return signing.SchemeOf(*c.Config.Signing) }
