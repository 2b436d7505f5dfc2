package signing

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/signing"
)

var stale = check.Check{
	ID: "signing/stale",
	Doc: `A request whose timestamp is too old is refused, though its signature fits.

It is tried on one read, dated over twice signing.max-age ago.`,
	Params:  check.Refusal,
	Scope:   check.PerService,
	Applies: func(c *check.Case) bool { return c.Config.Signing == nil || scheme(c).SendsTime() },
	Run:     checkStale,
}

func checkStale(c *check.Case) {
	if on, ok := sample(c); ok {
		refuses(c, on, flawed("a timestamp that is too old", signing.Tamper{Stale: true}))
	}
}
