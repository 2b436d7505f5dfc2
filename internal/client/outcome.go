package client

import "net/http"

// Outcome is what an exchange means. Ask for it rather than for the status, unless the status is what is judged.
type Outcome int

// The outcomes.
const (
	// Unanswered means that the request was not sent, or that no answer came in time.
	Unanswered Outcome = iota
	Succeeded
	Redirected
	// Invalid, NoLogin, Forbidden, Absent, Conflict and Limited are refusals. Refused is one for any other reason.
	Invalid
	NoLogin
	Forbidden
	Absent
	Conflict
	Limited
	Refused
	Crashed
	// NotFromService is the answer of a gateway in front of a service that is away.
	NotFromService
)

// IsRefusal reports an outcome by which the service says that it did not carry out the request.
func (o Outcome) IsRefusal() bool { return o >= Invalid && o <= Refused }

// Outcome says what came of the request.
func (x *Exchange) Outcome() Outcome {
	switch {
	case x.OK():
		return Succeeded
	case x.Failure == Dropped, x.Failure == BodyCut:
		return Crashed
	case x.Failure == Throttled:
		return Limited
	case x.Status == 0:
		return Unanswered
	}
	return outcomeOfStatus(x.Status)
}

func outcomeOfStatus(status int) Outcome {
	switch status {
	case http.StatusBadRequest, http.StatusUnprocessableEntity:
		return Invalid
	case http.StatusUnauthorized:
		return NoLogin
	case http.StatusForbidden:
		return Forbidden
	case http.StatusNotFound, http.StatusGone:
		return Absent
	case http.StatusConflict:
		return Conflict
	case http.StatusTooManyRequests:
		return Limited
	}
	switch {
	case isGatewayError(status):
		return NotFromService
	case status >= 500:
		return Crashed
	case status >= 400:
		return Refused
	case status >= 300:
		return Redirected
	}
	return Unanswered
}
