package signing

import (
	"crypto/rand"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/signing"
)

var replayed = check.Check{
	ID: "signing/replayed",
	Doc: `A request whose nonce has been used is refused.

One read is sent twice with the same nonce.`,
	Params:   check.Refusal,
	Scope:    check.PerService,
	Applies:  func(c *check.Case) bool { return c.Config.Signing == nil || scheme(c).SendsNonce() },
	Sequence: true,
	Run:      checkReplayed,
}

func checkReplayed(c *check.Case) {
	on, ok := sample(c)
	if !ok {
		return
	}
	a := flawed("a nonce that has been used", signing.Tamper{Nonce: rand.Text()})
	switch first := on.Send(a); {
	case !c.Delivered(first):
	case !first.Succeeded():
		c.Inconclusive(first)
	default:
		refuses(c, on, a)
	}
}
