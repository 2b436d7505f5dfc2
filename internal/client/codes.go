package client

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

// Codes says how a service tells, in the body of a 2xx, what came of a request: by what the profile
// states, and by what Learn found. The zero value knows no codes. It does not change once it is in use.
type Codes struct {
	stated profile.Envelope

	// path leads to the business code, and flagPath to a member such as "success": true. Either may be "".
	path, flagPath string
	success        []string
	// failures are the answers to requests that had to fail, whatever their status.
	failures []knownFailure
	// recordReads are the operations that read one record.
	recordReads map[*spec.Operation]bool
	// emptyIsAbsent is set where the read of an absent record gets a success without a payload.
	emptyIsAbsent bool
}

// knownFailure is what a service said to a request whose outcome was known.
type knownFailure struct {
	code, gist string
	outcome    Outcome
	// ofRecord is set where the request asked for an absent record.
	ofRecord bool
}

// reading is what Codes make of one answer. The zero value is that of a body without an envelope.
type reading struct {
	outcome Outcome
	// name and code are the member that tells, and its value.
	name, code string
	// empty is set where the code is that of success, but the record is absent.
	empty bool
	// disguised is set for a blanket answer that looks like a success, or is a redirect.
	disguised bool
}

// statusCodes are the business codes that are taken for the HTTP statuses that they look like.
var statusCodes = []int{400, 401, 403, 404, 405, 406, 409, 410, 412, 413, 415, 422, 428, 429}

func (c *Codes) read(x *Exchange) reading {
	if !x.Is2xx() || !c.Known() {
		return reading{}
	}
	w := c.wrappingOf(x)
	r := c.signOf(x, w)
	switch {
	case r.name == "":
	case !c.succeeded(x, w, r.code):
		r.outcome = c.failure(x, w, r.code)
	case c.emptyIsAbsent && c.readsRecord(x) && !w.filled && w.others == 0:
		r.outcome, r.empty = Absent, true
	default:
		r.outcome = Succeeded
	}
	return r
}

// wrappingOf prefers the profile's path to the message, and drops a flag that is not the service's own.
func (c *Codes) wrappingOf(x *Exchange) wrapping {
	w := wrappingOf(x)
	if c.stated.Message != "" {
		w.message = cut(x.Get(c.stated.Message).String())
	}
	if w.flag.path != c.flagPath {
		w.flag = member{}
	}
	return w
}

// signOf finds the member that tells the outcome.
func (c *Codes) signOf(x *Exchange, w wrapping) reading {
	if c.stated.Code != "" {
		if code := scalar(x.Get(c.stated.Code)); code != "" {
			return reading{name: c.stated.Code, code: code}
		}
	}
	code := w.code(c.path)
	switch {
	case !w.mayBeEnvelope():
	case code != "" && (w.flag.path != "" || !c.isState(w, code)):
		return reading{name: c.path, code: code}
	case w.flag.path != "":
		return reading{name: w.flag.path, code: w.flag.value}
	}
	return reading{}
}

// isState tells the "status": "UP" of a health check, or the "pending" of a job, from a business code.
func (c *Codes) isState(w wrapping, code string) bool {
	known := slices.Contains(c.success, code) || slices.ContainsFunc(c.failures, func(f knownFailure) bool { return f.code == code })
	return !known && !isNumbered(code) && !isUsualSuccess(code) && !isUsualFailure(code) && !outcomeOfWords(w.message).isFailure()
}

func (c *Codes) readsRecord(x *Exchange) bool {
	op := x.Request.Operation
	return c.recordReads[op] && x.Request.Method == op.Method
}

func (c *Codes) succeeded(x *Exchange, w wrapping, code string) bool {
	switch {
	case c.stated.Success.Has(code):
		return true
	case c.statedFailure(code) != Unanswered, w.flag.value == "false":
		return false
	case slices.Contains(c.success, code):
		return true
	case isUsualFailure(code), slices.ContainsFunc(c.failures, func(f knownFailure) bool { return f.code == code }):
		return false
	}
	// The code is a new one. A write may have its own code of success, and what it made must not be lost.
	said := outcomeOfWords(w.message)
	if w.flag.value == "true" || said == Succeeded {
		return true
	}
	// Where 1 is success, 0 is failure.
	usual := isUsualSuccess(code) && !slices.Contains(c.success, "1") && !c.stated.Success.Has("1")
	likeStatus := asStatus(code) == x.Status || asStatus(code)/100 == 2 && (slices.Contains(c.success, "200") || c.stated.Success.Has("200"))
	unknown := len(c.success) == 0 && c.stated.Code == ""
	return !said.isFailure() && (usual || likeStatus || unknown && w.filled)
}

// failure says which failure an answer is.
func (c *Codes) failure(x *Exchange, w wrapping, code string) Outcome {
	if stated := c.statedFailure(code); stated != Unanswered {
		return stated
	}
	said := outcomeOfWords(code + " " + w.message)
	if !said.isFailure() {
		said = Unanswered
	}
	// meanings are what the code has stood for, and alike what it has with this very message.
	var meanings, alike []Outcome
	for _, f := range c.failures {
		if f.code != code {
			continue
		}
		meanings = append(meanings, f.outcome)
		if f.gist == gistOf(w) {
			alike = append(alike, f.outcome)
			if f.outcome == Absent && (!f.ofRecord || !c.readsRecord(x)) {
				alike = append(alike, Refused) // "It failed" shows an absent record only to a read of one.
			}
		}
	}
	status := asStatus(code)
	switch {
	case status >= 500 && (said == Crashed || c.hasCodeForBadInput() && !all(meanings, NoLogin)):
		return Crashed
	case said != Crashed && len(alike) > 0 && all(alike, alike[0]):
		return alike[0]
	case c.meansStatus(status, meanings):
		return outcomeOfStatus(status)
	// The service has a code for an absent record, so this message is about another record that the request names.
	case said == Absent && slices.ContainsFunc(c.failures, func(f knownFailure) bool { return f.ofRecord && f.code == "404" }):
		return Refused
	case said != Unanswered && said != Refused && said != Invalid:
		return said
	// A short code such as 7 or -1 serves for all failures, even if only one was seen.
	case len(code) > 2 && status != http.StatusInternalServerError && all(meanings, NoLogin):
		return NoLogin
	case said == Unanswered && status >= 500 && len(meanings) == 0:
		return Crashed
	}
	return cmp.Or(said, Refused)
}

// meansStatus reports a code that looks like a status, unless the service has shown that it means something else.
func (c *Codes) meansStatus(status int, meanings []Outcome) bool {
	outcome := outcomeOfStatus(status)
	if !slices.Contains(statusCodes, status) || len(meanings) > 0 && !all(meanings, outcome) {
		return false
	}
	return outcome != NoLogin || len(meanings) > 0 || !slices.ContainsFunc(c.failures, func(f knownFailure) bool { return f.outcome == NoLogin })
}

// hasCodeForBadInput reports a service that keeps a code such as 500 for its crashes.
func (c *Codes) hasCodeForBadInput() bool {
	return !c.stated.Failures[profile.Invalid].Empty() || slices.ContainsFunc(c.failures, func(f knownFailure) bool {
		return (f.outcome == Invalid || f.ofRecord) && asStatus(f.code)/100 == 4
	})
}

var statedOutcomes = [...]Outcome{
	profile.Invalid: Invalid, profile.NoLogin: NoLogin, profile.Forbidden: Forbidden, profile.Absent: Absent,
	profile.Conflict: Conflict, profile.Limited: Limited, profile.Crashed: Crashed, profile.Refused: Refused,
}

// statedFailure returns Unanswered where the profile does not list the code.
func (c *Codes) statedFailure(code string) Outcome {
	if failure, ok := c.stated.FailureOf(code); ok {
		return statedOutcomes[failure]
	}
	return Unanswered
}

// all is false for an empty list.
func all(outcomes []Outcome, wanted Outcome) bool {
	return len(outcomes) > 0 && !slices.ContainsFunc(outcomes, func(o Outcome) bool { return o != wanted })
}

func gistOf(w wrapping) string { return varying.ReplaceAllString(w.message, "") }
