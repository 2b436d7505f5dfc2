package signing

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/signing"
)

var wrongSignature = check.Check{
	ID: "signing/wrong-signature",
	Doc: `A request whose signature is well formed but does not fit is refused.

Operations whose body is signed are left to signing/tampered-body, and those that the spec calls public are left out.`,
	Params:  check.Refusal,
	Scope:   check.Everywhere,
	Applies: where(func(c *check.Case) bool { return signedBody(c) == nil }),
	Run:     checkWrongSignature,
}

func checkWrongSignature(c *check.Case) {
	if ready(c) {
		refuses(c, c, flawed("a wrong signature", signing.Tamper{WrongSignature: true}))
	}
}
