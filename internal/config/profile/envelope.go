package profile

import (
	"slices"

	"github.com/apiconform/apiconform/internal/source"
)

// Envelope says where a service puts things in its bodies. Each path is a
// gjson path from the top of the body, and may be empty.
type Envelope struct {
	// Data leads to the payload, Items to the rows of a list and Total to their number.
	Data, Items, Total string
	// Code leads to a business code, and Message to the text beside it.
	Code, Message string
	// Success has the codes for when all went well, and Failures those of each Failure.
	Success  CodeSet
	Failures [len(failureKeys)]CodeSet
}

// Failure is a way in which a request can fail.
type Failure int

// The failures. Refused is a refusal for any other reason.
const (
	Invalid Failure = iota
	NoLogin
	Forbidden
	Absent
	Conflict
	Limited
	Crashed
	Refused
)

var failureKeys = [...]string{"invalid", "no-login", "forbidden", "absent", "conflict", "limited", "crashed", "refused"}

// FailureOf returns the failure that lists a code. A code that is named outweighs a range.
func (e *Envelope) FailureOf(code string) (Failure, bool) {
	i := slices.IndexFunc(e.Failures[:], func(s CodeSet) bool { return slices.Contains(s.codes, code) })
	if i < 0 {
		i = slices.IndexFunc(e.Failures[:], func(s CodeSet) bool { return s.Has(code) })
	}
	return Failure(i), i >= 0
}

func (r reader) readEnvelope(n *source.Node) {
	envelope := &r.profile.Envelope
	paths := map[string]*string{
		"data": &envelope.Data, "items": &envelope.Items, "total": &envelope.Total, "code": &envelope.Code, "message": &envelope.Message,
	}
	sets := map[string]*CodeSet{"success": &envelope.Success}
	for i, key := range failureKeys {
		sets[key] = &envelope.Failures[i]
	}
	for e := range r.Members(n, "envelope") {
		switch {
		case paths[e.Key] != nil:
			*paths[e.Key], _ = r.GJSONPath(e, e.Key)
		case sets[e.Key] != nil:
			*sets[e.Key] = r.codes(e)
		default:
			r.Unknown(e, "key", append([]string{"data", "items", "total", "code", "message", "success"}, failureKeys[:]...))
		}
	}
	if envelope.Code == "" {
		for e := range n.Members {
			if sets[e.Key] != nil && !e.Absent() {
				r.Errorf(e.Line, "%s needs code, the gjson path to the business code", e.Key)
			}
		}
		envelope.Success, envelope.Failures = CodeSet{}, [len(failureKeys)]CodeSet{}
	} else if envelope.Success.Empty() && (n.Get("code") != nil || n.Get("success") != nil) {
		r.Errorf(n.Line, "code needs success, the value that it has when all went well, as in success: 0")
	}
}
