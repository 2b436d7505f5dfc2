package auth

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

var missing = check.Check{
	ID:     "auth/missing",
	Source: "RFC 9110, 15.5.2",
	Doc: `A secured operation answers 401 to a request without credentials.

A 403, or a redirect to a login page, keeps the caller out but does not tell it to authenticate: that is a warning. An operation whose security is optional is not secured.`,
	Params:   check.Refusal,
	Scope:    check.Everywhere,
	Requires: check.Needs{anonymous},
	Applies: func(c *check.Case) bool {
		if c.Op == nil {
			return c.Caller().Has(client.Primary) && !anySecured(c)
		}
		return secured(c)
	},
	FeedsObservers: true,
	Run:            checkMissing,
}

func checkMissing(c *check.Case) {
	if c.Op == nil {
		c.Omit("credentials were given, but the spec does not say which operations need them", "`security` in the spec")
		return
	}
	if _, ok := c.Control(); ok {
		e := unauthenticated(c, noCredentials)
		e.Accepted = openTo(c.Op)
		judge(c, c, anonymous.Result(c), e)
	}
}

// openTo tells reads from writes, so that one open write is not lost among many reads that may be public on purpose.
func openTo(op *model.Operation) string {
	if op.Effect == model.Read {
		return "without credentials, though the spec asks for them; a read that is public on purpose needs `security: []`"
	}
	return "without credentials, so anyone can call it"
}
