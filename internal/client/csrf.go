package client

import "github.com/apiconform/apiconform/internal/client/credentials"

// csrfRenewal says whether a request is being sent again with a newer CSRF token, and what it had before.
type csrfRenewal int

const (
	notRenewed csrfRenewal = iota
	afterNoToken
	afterOldToken
)

// csrfKeyring is the keyring whose CSRF tokens a request uses, or nil. An edit may take the session away, and a new token would then be a stranger's.
func (c *Client) csrfKeyring(j job) *credentials.Keyring {
	if j.foreign != nil || j.request.Edit != nil || len(j.request.Omit) > 0 {
		return nil
	}
	return c.keyring(j.request.Identity)
}

// csrfTurn waits until a request may use its identity's CSRF token. It returns what notes the tokens in the answer, and ends the turn.
func (c *Client) csrfTurn(j job, x *Exchange) (end func()) {
	keyring := c.keyring(j.request.Identity)
	if keyring == nil {
		return func() {}
	}
	release := keyring.Turn(j.csrf != notRenewed)
	return func() {
		if c.csrfKeyring(j) != nil {
			keyring.Observe(x.generation, x.Header)
		}
		release()
	}
}

// renewCSRF reports a refused write that may succeed with a newer CSRF token. It gets one more try.
func (c *Client) renewCSRF(call *call, x *Exchange) bool {
	keyring := c.csrfKeyring(call.job)
	if keyring == nil || SafeMethod(x.Request.Method) {
		return false
	}
	refused := x.Outcome() == Forbidden || x.Status == credentials.StatusPageExpired ||
		x.Outcome().IsRefusal() && credentials.CSRF.Match(x.Body[:min(len(x.Body), keptOfBroken)])
	if call.csrf == afterOldToken && !refused && x.Status != 0 {
		keyring.NoteRotation()
	}
	if !refused || call.csrf != notRenewed {
		return false
	}
	newer, hadOne := keyring.NewerCSRF(x.Credentials)
	if newer && hadOne {
		call.csrf = afterOldToken
	} else if newer {
		call.csrf = afterNoToken
	}
	return newer
}
