package signing

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/signing"
)

var requiredHeaders = check.Check{
	ID: "signing/required-headers",
	Doc: `A request is refused without any one of the headers a, v, p, u and d.

Each is left out in turn, on one read, and out of the signature too. Where signing names its own headers and query parameters, all of those but the nonce are required.`,
	Params: check.Refusal,
	Scope:  check.PerService,
	Run:    checkRequiredHeaders,
}

func checkRequiredHeaders(c *check.Case) {
	on, ok := sample(c)
	if !ok {
		return
	}
	for _, field := range scheme(c).Required() {
		refuses(c, on, flawed("no "+field.String(), signing.Tamper{Omit: field.Name}))
	}
}
