// Package signing signs requests for services that ask for it.
package signing

// Tamper is a deliberate flaw in how a request is signed. The zero value signs correctly.
type Tamper struct {
	// Omit names a signing header or parameter to leave out.
	Omit string
	// Stale dates the request well past the service's limit, and signs that.
	Stale bool
	// Nonce is used instead of a fresh one.
	Nonce string
	// WrongSignature sends a well-formed signature that does not fit.
	WrongSignature bool
	// SignedBody is signed in place of the body that is sent.
	SignedBody []byte
}
