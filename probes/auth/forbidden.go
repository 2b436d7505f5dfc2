package auth

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var forbidden = check.Check{
	ID:     "auth/forbidden",
	Source: "RFC 9110, 15.5.4",
	Doc: `A privileged operation answers 403 or 404 to a weaker identity.

It needs a second-identity in apiconform.yaml, and operations marked there as privileged. A refusal counts only once the service has shown that it knows that identity.`,
	Params:   check.Refusal,
	Scope:    check.Everywhere,
	Requires: check.Needs{anonymous, impostor, secondIsKnown},
	Applies: func(c *check.Case) bool {
		if c.Op == nil {
			return !anyPrivileged(c) && (anySecured(c) || c.Config.SecondIdentity != nil)
		}
		return c.Op.Config.Privileged
	},
	Run: checkForbidden,
}

const secondIdentity = "the second identity"

func checkForbidden(c *check.Case) {
	switch hasSecond := c.Caller().Has(client.Second); {
	case c.Op == nil && !hasSecond:
		c.Omit("there is no second identity, and no operation is marked privileged", giveSecond+", and `privileged: true` there for what it may not call")
	case c.Op == nil:
		c.Omit("no operation is marked privileged", markPrivileged)
	case !hasSecond:
		c.Omit("there is no second identity", giveSecond)
	default:
		askAsSecond(c)
	}
}

func askAsSecond(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	p := c.Send(as(c, client.Second, secondIdentity))
	switch {
	case !c.Delivered(p), served(c, p) && open(c):
	case served(c, p) && c.Op.Secured() && served(c, impostor.Result(c)):
		c.Omit("the operation is served for any credentials, which auth/invalid reports", "a service that verifies credentials")
	case served(c, p), p.Crashed(), differsFromImpostor(c, p), secondIsKnown.Result(c):
		judge(c, c, p, check.Expectation{Cause: secondIdentity})
	default:
		c.Omit("no operation accepts the second identity, so its refusal here proves nothing", "valid credentials as "+giveSecond)
	}
}

// differsFromImpostor reports a refusal other than the one that made-up credentials get.
func differsFromImpostor(c *check.Case, p *check.Probe) bool {
	return p.Outcome() != client.NoLogin && impostor.Result(c).Outcome() == client.NoLogin
}

// secondIsKnown reports whether some read serves the second identity, and not an impostor.
var secondIsKnown = &check.Shared[bool]{
	Name: "second identity is known", Done: check.OncePerRun,
	Run: func(c *check.Case) bool {
		return slices.ContainsFunc(securedReads(c), func(on *check.Case) bool {
			return served(on, on.Send(as(on, client.Second, secondIdentity))) && !served(on, on.Send(as(on, client.Impostor, wrongCredentials)))
		})
	},
}
