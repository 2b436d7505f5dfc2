package signing

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/request/wire"
)

var tamperedBody = check.Check{
	ID: "signing/tampered-body",
	Doc: `A request whose body is not the one that was signed is refused.

It applies where the signature covers the body, as in the modes parameters and rsa, to JSON objects and forms. The body that is sent is valid, and lacks one field of the signed one.`,
	Params:  check.Refusal,
	Scope:   check.Everywhere,
	Applies: where(func(c *check.Case) bool { return signedBody(c) != nil }),
	Run:     checkTamperedBody,
}

func checkTamperedBody(c *check.Case) {
	if !ready(c) {
		return
	}
	var signed wire.Message
	refuses(c, c, check.Attempt{
		Intent: check.Invalid, Sent: "a body other than the signed one",
		// An input that does not encode is not sent either.
		Input:   func(in *wire.Input) { signed, _ = wire.Encode(c.Op.Operation, withExtra(*in)) },
		Request: func(r *client.Request) { r.Tamper.SignedBody, r.ExpectRefusal = signed.Body, true },
	})
}
