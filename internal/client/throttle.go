package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// After this many fruitless pauses the client asks whether the limit is on one operation alone.
	operationPauses = 3
	// After this many it gives up on the service.
	servicePauses = 8
)

// throttles follow the service's own rate limit.
type throttles struct {
	// lifts counts the requests that got through after a pause.
	lifts atomic.Int64

	mu sync.Mutex
	// hopeless has the kinds of request for which pausing did not help.
	hopeless map[string]bool
	// wasted is the time that such pauses took, counted up to wastedTo.
	wasted   time.Duration
	wastedTo time.Time
}

// throttling is one call's experience since a pause last helped any request.
type throttling struct {
	since  time.Time
	pauses int
	paused time.Duration
	lifts  int64
	scope  scope
}

// scope is what a limit is known to cover.
type scope int

const (
	unknownScope scope = iota
	oneOperation
	wholeService
)

func isThrottle(x *Exchange) bool {
	if x.Status == http.StatusServiceUnavailable {
		_, asked := RetryAfter(x.Header, x.Started)
		return asked
	}
	return x.MeantStatus() == http.StatusTooManyRequests
}

// reviewThrottle pauses all workers and has the request sent again, for as long as that holds promise.
func (c *Client) reviewThrottle(ctx context.Context, call *call, x *Exchange) *Exchange {
	t := &call.throttling
	if lifts := c.throttles.lifts.Load(); t.since.IsZero() || lifts != t.lifts {
		*t = throttling{since: time.Now(), lifts: lifts}
	}
	wait, _ := RetryAfter(x.Header, time.Now())
	if wait == 0 {
		wait = c.bounds.backoff << t.pauses
	}
	if c.throttles.isHopeless(x.Request) {
		return throttled(x)
	}
	longest := c.bounds.longestPause
	// A witness may pass because the limit lifted at that moment, so one more try follows it.
	lastTry := t.scope == oneOperation
	if t.scope == unknownScope && (t.pauses >= operationPauses || t.paused >= longest/2 || wait > longest) {
		t.scope = c.scopeOfLimit(ctx, x.Request)
	}
	if lastTry || t.pauses >= servicePauses || t.paused >= 2*longest || wait > longest {
		if wasted := c.throttles.giveUp(x.Request, t.since); t.scope == wholeService || wasted > 3*longest {
			_ = c.conclude(describeThrottle(x))
		}
		return throttled(x)
	}
	t.pauses, t.paused = t.pauses+1, t.paused+wait
	c.pace.pause(wait)
	return nil
}

// scopeOfLimit tries a request of another kind than r.
func (c *Client) scopeOfLimit(ctx context.Context, r *Request) scope {
	switch x := c.recall(ctx, append(c.witnesses.besides(r), c.greeting())[0], urgent); {
	case x.Status == 0:
		return unknownScope
	case isThrottle(x):
		return wholeService
	default:
		return oneOperation
	}
}

func throttled(x *Exchange) *Exchange {
	outcome := x.withdrawn(Throttled, errors.New(describeThrottle(x)))
	outcome.Status, outcome.Protocol, outcome.Header, outcome.Body = x.Status, x.Protocol, x.Header, x.Body
	outcome.WireSize, outcome.CodingErr, outcome.TLSVersion, outcome.reading = x.WireSize, x.CodingErr, x.TLSVersion, x.reading
	return outcome
}

func describeThrottle(x *Exchange) string {
	asked := ""
	if wait, ok := RetryAfter(x.Header, x.Started); ok {
		asked = fmt.Sprintf(" and asks for a pause of %s", wait.Round(time.Second))
	}
	return fmt.Sprintf("the service keeps answering %s%s; slow the run down with --rate-limit, or have its limit raised", x.Answer(), asked)
}

// allowance keeps an impostor's bad luck from the real user, and that of the checks from the clean-up.
func allowance(r *Request) string { return fmt.Sprint(r.kind(), r.Identity, r.CleanUp) }

// lifted notes that a call got an answer other than a throttle.
func (t *throttles) lifted(call *call, x *Exchange) {
	if !call.throttling.since.IsZero() {
		t.lifts.Add(1)
		call.throttling = throttling{}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.hopeless) > 0 && x.OK() {
		delete(t.hopeless, allowance(call.request))
	}
}

func (t *throttles) isHopeless(r *Request) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.hopeless[allowance(r)]
}

// giveUp returns all the time that fruitless pauses have taken. Those of several requests overlap.
func (t *throttles) giveUp(r *Request, since time.Time) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	mark(&t.hopeless, allowance(r))
	t.wasted += min(time.Since(since), time.Since(t.wastedTo))
	t.wastedTo = time.Now()
	return t.wasted
}
