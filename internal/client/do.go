package client

import (
	"context"
	"errors"
	"time"
)

// bounds are the limits of the client's patience.
type bounds struct {
	// streamGlance is how long an event stream is read.
	streamGlance time.Duration
	// outage is how long a service may be away, and poll how often it is tried meanwhile.
	outage, poll time.Duration
	// backoff is the first pause after a 429 that names none. It doubles.
	backoff time.Duration
	// longestPause is the longest Retry-After that is waited for.
	longestPause time.Duration
}

func newBounds(outage time.Duration) bounds {
	return bounds{
		streamGlance: 250 * time.Millisecond,
		outage:       outage,
		poll:         250 * time.Millisecond,
		backoff:      250 * time.Millisecond,
		longestPause: time.Minute,
	}
}

// doubt is how long trouble is waited for that is more likely to last than to pass.
func (b bounds) doubt() time.Duration { return b.outage / 6 }

// call is the state of one Do. Each cause for a retry has its own allowance, so a call always ends.
type call struct {
	job
	// dropped is the first attempt whose connection ended without an answer.
	dropped *Exchange
	// repeats is the exchange in doubt that the request is being sent again for, or nil.
	repeats *Exchange
	// examination is that of the last attempt, if it failed.
	examination examination
	reconnected bool
	unreached   int
	throttling  throttling
	renewed     bool
	overtaken   int
}

// Do sends a request, again where that is harmless and may help, and returns
// the last exchange. It never returns nil.
//
// Cancelling ctx stops a request that has not been sent, and a safe one in
// flight. An unsafe one runs to its answer or timeout.
func (c *Client) Do(ctx context.Context, r *Request, admit Admission) *Exchange {
	call := &call{job: c.newJob(r), repeats: r.Repeats}
	if call.admit = admit; r.CleanUp && !r.harmless() {
		call.repeats = c.crashes.repeatedBy(r)
	}
	for {
		if x := c.review(ctx, call, c.try(ctx, call)); x != nil {
			c.settle(call, x)
			return x
		}
		call.precedence = urgent
	}
}

// try sends a call's request once, and after a failure the witnesses. They go before
// the admission learns of the answer, since that may send requests of its own.
func (c *Client) try(ctx context.Context, call *call) (x *Exchange) {
	var done func(*Exchange)
	if call.alone() {
		x, done, call.examination = c.sendAlone(ctx, call.job, call.repeats.doubt == byOutage)
	} else if x, done = c.send(ctx, call.job); isFault(x) && !call.reconnects(x) {
		call.examination = c.examine(ctx, x)
	}
	if x = c.unmask(ctx, x); done != nil {
		done(x)
	}
	return x
}

// review returns the outcome of a call, or nil to have the request sent again.
func (c *Client) review(ctx context.Context, call *call, x *Exchange) *Exchange {
	if x.Failure == Dropped && call.dropped == nil {
		call.dropped = x
	}
	switch {
	case x.Failure == Held:
		return x
	case x.Failure == Stopped:
		return c.blame(call, x)
	case x.reading.disguised && x.Outcome() == Refused:
		return c.reviewDisguised(call, x)
	case call.reconnects(x):
		call.reconnected, call.fresh = true, true
		return nil
	case c.renewCSRF(call, x):
		return nil
	case isThrottle(x):
		return c.reviewThrottle(ctx, call, x)
	}
	c.throttles.lifted(call, x)
	switch {
	case isFault(x):
		return c.reviewFault(call, x)
	case !call.alone() && x.saysBusy():
		return c.reviewBusy(call, x)
	}
	if outcome := c.reviewBlanket(ctx, call, x); outcome != x {
		return outcome
	}
	switch {
	case isDiverted(x):
		return c.reviewDiversion(ctx, call, x)
	case isRefusal(x):
		return c.reviewRefusal(ctx, call, x)
	}
	c.crashes.add(x, false)
	c.witnesses.consider(x)
	return x
}

// reconnects is true, once, of a request that can be sent again without harm
// after the connection of an earlier one failed it.
func (call *call) reconnects(x *Exchange) bool {
	return !call.reconnected && (errors.Is(x.Err, errClosedIdle) || x.Failure == Dropped && x.Reused && x.Request.harmless())
}

// verdictError is a reason to stop that the client found by itself. Answers
// that came under it say nothing about their requests.
type verdictError struct{ reason string }

func (e *verdictError) Error() string { return e.reason }

// conclude stops the run, and returns the reason that it has been stopped for.
func (c *Client) conclude(reason string) error {
	c.Stop(&verdictError{reason})
	return c.Stopped()
}

// unjudged is the outcome of an exchange that the end of the run left in doubt.
// Clean-up needs the real answer, and so does a write that was merely interrupted.
func (c *Client) unjudged(call *call, x *Exchange, reason error) *Exchange {
	_, isVerdict := errors.AsType[*verdictError](reason)
	if x.Request.CleanUp || !isVerdict && !x.Request.harmless() && x.Failure != Unreachable {
		return x
	}
	return c.blame(call, x.withdrawn(Stopped, reason))
}
