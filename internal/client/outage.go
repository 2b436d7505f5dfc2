package client

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

// lastSent is how many requests the report of an outage names.
const lastSent = 3

// health follows whether the service is there.
type health struct {
	// examining is held while the service is tried, and guards the three fields below.
	examining sync.Mutex
	// upAt is when the last successful try began, and outAt when the last outage ended.
	upAt, outAt time.Time
	// upAfter is how long the witness of that try took.
	upAfter time.Duration

	mu sync.Mutex
	// troubleAt is when the present trouble showed. It is zero while all is well.
	troubleAt time.Time
	// recent are the last requests to reach the service before that.
	recent []*Request
	// dropped are those whose connections it ended then, the first one first.
	dropped []*Exchange

	outageCount  int
	outageLength time.Duration
}

// isTrouble is true of what a service that is going down causes.
func isTrouble(x *Exchange) bool {
	switch x.Failure {
	case Unreachable, Dropped, TimedOut, BodyCut:
		return true
	default:
		return isGatewayError(x.Status) && !isThrottle(x)
	}
}

// isFault is true of what may be the fault of the request, or of the service as a whole. A 501 is always about the request.
func isFault(x *Exchange) bool {
	return isTrouble(x) || x.Outcome() == Crashed && x.Status != http.StatusNotImplemented
}

func isGatewayError(status int) bool {
	return status == http.StatusBadGateway || status == http.StatusServiceUnavailable || status == http.StatusGatewayTimeout
}

func (h *health) observe(x *Exchange) {
	trouble := isFault(x)
	h.mu.Lock()
	defer h.mu.Unlock()
	if x.Status != 0 && !trouble && x.Started.After(h.troubleAt) {
		h.troubleAt, h.dropped = time.Time{}, nil
	}
	if h.troubleAt.IsZero() || x.Started.Before(h.troubleAt) {
		if x.Failure == Dropped {
			h.dropped = append(h.dropped, x)
		}
		if x.Failure != Unreachable && !x.Request.isWitness {
			h.recent = append(h.recent[max(len(h.recent)-lastSent+1, 0):], x.Request)
		}
	}
	if trouble && h.troubleAt.IsZero() {
		h.troubleAt = time.Now()
	}
}

func (h *health) noteOutage(length time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.outageCount, h.outageLength = h.outageCount+1, h.outageLength+length
}

// outages counts those that the service came back from.
func (h *health) outages() (count int, length time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.outageCount, h.outageLength
}

func (h *health) describeOutage(last *Exchange) string {
	h.mu.Lock()
	defer h.mu.Unlock()
	reason := "the service went down"
	switch {
	case len(h.dropped) > 0:
		reason += " after " + h.dropped[0].Request.line() + ", whose connection it dropped"
		if others := len(h.dropped) - 1; others > 0 {
			reason += fmt.Sprintf(" first (%d more in flight; --workers 1 tells which one it was)", others)
		}
	case len(h.recent) > 0:
		var lines []string
		for _, r := range h.recent {
			lines = append(lines, r.line())
		}
		reason += " after " + strings.Join(slices.Compact(lines), ", ")
	default:
		return fmt.Sprint(cmp.Or(last.Err, errors.New(last.Request.line()+" "+last.Describe())))
	}
	return fmt.Sprintf("%s: since then even %s %s; look into its log, and start it again", reason, last.Request.line(), last.Describe())
}

// blame returns the call's dropped attempt if the service went down on it, and else stopped.
func (c *Client) blame(call *call, stopped *Exchange) *Exchange {
	h := &c.health
	h.mu.Lock()
	defer h.mu.Unlock()
	if _, isVerdict := errors.AsType[*verdictError](stopped.Err); isVerdict && len(h.dropped) > 0 && h.dropped[0] == call.dropped {
		return call.dropped
	}
	return stopped
}
