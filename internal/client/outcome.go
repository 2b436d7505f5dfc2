package client

import (
	"cmp"
	"net/http"
	"slices"
)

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

// Outcome says what came of the request: by its status and, for a 2xx, by its business code.
func (x *Exchange) Outcome() Outcome {
	switch {
	case x.Is2xx(), x.reading.disguised:
		return cmp.Or(x.reading.outcome, Succeeded)
	case x.Failure == Dropped, x.Failure == BodyCut:
		return Crashed
	case x.Failure == Throttled:
		return Limited
	case x.Status == 0:
		return Unanswered
	}
	return outcomeOfStatus(x.Status)
}

// OK reports whether the request succeeded, whether or not its body could be read to the end.
func (x *Exchange) OK() bool { return x.Outcome() == Succeeded }

// Is2xx reports a status of success, whatever the body says.
func (x *Exchange) Is2xx() bool {
	return x.Status/100 == 2 && (x.Failure == Answered || x.Failure == BodyEndless || x.Failure == BodyTooLarge)
}

// FailedUnder2xx reports a refusal or a crash that shows in the body alone.
func (x *Exchange) FailedUnder2xx() bool { return x.Is2xx() && !x.OK() }

// EmptySuccess reports a success without a payload, from a service that answers so for an absent record. Its outcome is Absent.
func (x *Exchange) EmptySuccess() bool { return x.reading.empty }

// BusinessCode returns the code of a 2xx whose body is an envelope, and else "".
func (x *Exchange) BusinessCode() string { return x.reading.code }

// CodePath returns the gjson path to the BusinessCode.
func (x *Exchange) CodePath() string { return x.reading.name }

// StatusRefused is the MeantStatus of a refusal whose reason is unknown: a 4xx that no rule names.
const StatusRefused = 499

var statusOfOutcome = map[Outcome]int{
	Invalid: http.StatusBadRequest, NoLogin: http.StatusUnauthorized, Forbidden: http.StatusForbidden, Absent: http.StatusNotFound,
	Conflict: http.StatusConflict, Limited: http.StatusTooManyRequests, Refused: StatusRefused, Crashed: http.StatusInternalServerError,
}

// MeantStatus is the status that the answer stands for: its own, or for a failure under a 2xx the one that HTTP has
// for its outcome. It is for rules that are finer than an outcome, such as those about 405 and 415.
func (x *Exchange) MeantStatus() int {
	if !x.FailedUnder2xx() {
		return x.Status
	}
	if status := asStatus(x.reading.code); slices.Contains(statusCodes, status) && outcomeOfStatus(status) == x.Outcome() {
		return status
	}
	return statusOfOutcome[x.Outcome()]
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
