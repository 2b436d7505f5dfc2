package client

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// fewBrackets cannot nest deep enough to trouble gjson, whose values and modifiers recurse.
const fewBrackets = 1000

// parsedBody holds what has been worked out about a body.
type parsedBody struct {
	decode sync.Once
	value  any
	err    error
	// slot is shared by a client's exchanges.
	slot *heavySlot
}

// heavyBody is the size from which a parsed body, some fifteen times as large, is not kept with its exchange.
const heavyBody = 256 << 10

// heavySlot holds the one heavy body that was parsed last, and lets only one be parsed at a time.
type heavySlot struct {
	mu    sync.Mutex
	owner *parsedBody
	value any
	err   error
}

func (s *heavySlot) parse(x *Exchange) (any, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.owner != x.parsed {
		s.owner, s.value = x.parsed, nil
		s.value, s.err = schema.Decode(x.text())
	}
	return s.value, s.err
}

// Unparsed returns a copy that has forgotten the parsed body, which is many times as large as the body.
func (x *Exchange) Unparsed() *Exchange {
	light := *x
	if x.parsed != nil {
		light.parsed = &parsedBody{slot: x.parsed.slot}
	}
	return &light
}

// Heavy reports a body that takes much memory to judge.
func (x *Exchange) Heavy() bool { return len(x.Body) > heavyBody }

// Whole reports whether Body is all that the service meant to send.
func (x *Exchange) Whole() bool { return x.Failure == Answered && x.CodingErr == nil }

// MediaType is the Content-Type in lower case, without parameters.
func (x *Exchange) MediaType() string {
	mediaType, _, _ := strings.Cut(x.Header.Get("Content-Type"), ";")
	return strings.ToLower(strings.TrimSpace(mediaType))
}

// JSON parses the body, and remembers the value unless it is heavy. All callers share the value, and must not change it.
func (x *Exchange) JSON() (any, error) {
	p := x.parsed
	switch {
	case p == nil:
		return schema.Decode(x.text())
	case x.Heavy():
		return p.slot.parse(x)
	}
	p.decode.Do(func() { p.value, p.err = schema.Decode(x.text()) })
	return p.value, p.err
}

// Get looks up a gjson path in the body. It makes the best of a small body
// that is malformed, and finds nothing in one that may be nested too deep.
func (x *Exchange) Get(path string) gjson.Result {
	if bytes.Count(x.Body, []byte("["))+bytes.Count(x.Body, []byte("{")) > fewBrackets {
		if _, err := x.JSON(); err != nil {
			return gjson.Result{}
		}
	}
	return gjson.GetBytes(x.text(), path)
}

// text leaves out a byte order mark, as RFC 8259, 8.1 lets a parser do.
func (x *Exchange) text() []byte { return bytes.TrimPrefix(x.Body, []byte("\uFEFF")) }

// Answer names the status, with the business code where the two disagree: "404", or "200 (code 401)".
func (x *Exchange) Answer() string {
	switch r := x.reading; {
	case r.disguised && r.outcome == NoLogin:
		return fmt.Sprintf("%d (as every request without a login does)", x.Status)
	case r.disguised:
		return fmt.Sprintf("%d (as every request does)", x.Status)
	case r.empty:
		return fmt.Sprintf("%d (no data)", x.Status)
	case r.outcome.isFailure():
		return fmt.Sprintf("%d (%s %s)", x.Status, r.name, r.code)
	}
	return strconv.Itoa(x.Status)
}

// Describe says what came of the request, in words that read on from its name: "answered 404".
func (x *Exchange) Describe() string {
	answered := "answered " + x.Answer()
	switch x.Failure {
	case Held:
		return "was held back"
	case Stopped:
		return "was stopped with the run"
	case Unreachable:
		return "could not be reached"
	case TimedOut:
		if late, ok := errors.AsType[*lateError](x.Err); ok {
			return fmt.Sprintf("gave no answer within %s", late.timeout)
		}
		return "gave no answer in time"
	case Dropped:
		return "dropped the connection"
	case Throttled:
		return "kept answering " + x.Answer()
	case Outage:
		return x.Err.Error()
	case BodyCut:
		return answered + " and broke off in the body"
	case BodyEndless:
		return answered + " with a body that did not end"
	case BodyTooLarge:
		return answered + " with a body past the size limit"
	default:
		return answered
	}
}
