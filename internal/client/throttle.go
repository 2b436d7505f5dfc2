package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// After this many fruitless pauses the client asks whether the limit is on one operation alone.
	operationPauses = 4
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
}

func isThrottle(x *Exchange) bool {
	if x.Status == http.StatusServiceUnavailable {
		_, asked := RetryAfter(x.Header, x.Started)
		return asked
	}
	return x.Status == http.StatusTooManyRequests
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
	longest := c.bounds.longestPause
	suspect := t.pauses >= operationPauses || t.paused >= longest/2 || wait > longest
	exhausted := t.pauses >= servicePauses || t.paused >= 2*longest || wait > longest
	switch {
	case c.throttles.isHopeless(x.Request):
		return throttled(x)
	case suspect && !x.Request.CleanUp && c.othersPass(ctx, x.Request):
		if c.throttles.giveUp(x.Request, t.since) > 3*longest {
			_ = c.conclude(describeThrottle(x))
		}
		return throttled(x)
	case exhausted:
		c.throttles.giveUp(x.Request, t.since)
		_ = c.conclude(describeThrottle(x))
		return throttled(x)
	}
	t.pauses, t.paused = t.pauses+1, t.paused+wait
	c.pace.pause(wait)
	return nil
}

// othersPass reports whether the service takes requests of another kind than r.
func (c *Client) othersPass(ctx context.Context, r *Request) bool {
	x := c.recall(ctx, append(slices.Clone(c.witnesses.besides(r)), c.greeting())[0])
	return x.Status != 0 && !isThrottle(x)
}

func throttled(x *Exchange) *Exchange {
	outcome := x.withdrawn(Throttled, errors.New(describeThrottle(x)))
	outcome.Status, outcome.Protocol, outcome.Header, outcome.Body = x.Status, x.Protocol, x.Header, x.Body
	outcome.WireSize, outcome.CodingErr, outcome.TLSVersion = x.WireSize, x.CodingErr, x.TLSVersion
	return outcome
}

func describeThrottle(x *Exchange) string {
	asked := ""
	if wait, ok := RetryAfter(x.Header, x.Started); ok {
		asked = fmt.Sprintf(" and asks for a pause of %s", wait.Round(time.Second))
	}
	return fmt.Sprintf("the service keeps answering %d%s; slow the run down with --rate-limit, or have its limit raised", x.Status, asked)
}

// lifted notes that a call got an answer other than a throttle.
func (t *throttles) lifted(call *call, x *Exchange) {
	if !call.throttling.since.IsZero() {
		t.lifts.Add(1)
		call.throttling = throttling{}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.hopeless) > 0 && x.OK() {
		delete(t.hopeless, call.request.kind())
	}
}

func (t *throttles) isHopeless(r *Request) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.hopeless[r.kind()]
}

// giveUp returns all the time that fruitless pauses have taken. Those of several requests overlap.
func (t *throttles) giveUp(r *Request, since time.Time) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	mark(&t.hopeless, r.kind())
	t.wasted += min(time.Since(since), time.Since(t.wastedTo))
	t.wastedTo = time.Now()
	return t.wasted
}
