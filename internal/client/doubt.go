package client

import (
	"errors"
	"net/http"
)

// maxReconnects is how often a request that found nobody to connect to is sent again.
const maxReconnects = 2

// doubt says what other than its request may have made an exchange fail.
type doubt int

const (
	noDoubt doubt = iota
	// byStaleConnection is a drop of a connection that the service may have closed as idle.
	byStaleConnection
	// byGateway is a failure that comes now and then: a gateway's error, or a write that waits for a lock.
	byGateway
	// byLoad is a crash while other requests were under way.
	byLoad
	// byOutage is a failure that the witnesses shared.
	byOutage
	// byFailover is a second 503 to a write, while reads work.
	byFailover
)

// isCrash is false where the failure is not even counted until it comes back.
func (d doubt) isCrash() bool { return d != byStaleConnection && d < byOutage }

// Doubt reports a failure that may not be its request's fault. A request that Repeats it settles that.
// The client repeats reads by itself, but only the sender of a write knows how to repeat it without harm.
func (x *Exchange) Doubt() bool { return x.doubt != noDoubt }

// Flaky is Doubt, but for a crash that may well be the request's own.
func (x *Exchange) Flaky() bool {
	return x.Doubt() && (isTrouble(x) || x.Failure == Outage || x.saysBusy())
}

// TurnedAway reports a failure that comes before a service looks at the request, so that a repeat cannot do its work twice.
func (x *Exchange) TurnedAway() bool {
	return x.Failure == Unreachable || x.Failure == Dropped && x.Reused || x.Status == http.StatusServiceUnavailable
}

// alone reports a repeat that must rule out the other requests as the cause.
func (call *call) alone() bool { return call.repeats != nil && call.repeats.doubt >= byLoad }

// reviewFault lets a failure stand only if the service as a whole still answers, or if it comes back when sent alone.
func (c *Client) reviewFault(call *call, x *Exchange) *Exchange {
	e := call.examination
	switch {
	case e.err != nil:
		return c.unjudged(call, x, e.err)
	case x.Failure == Unreachable:
		if call.unreached < maxReconnects && !withholdsCertificate(x.Request) {
			call.unreached++
			return nil
		}
		return x
	case c.pauseForWrites(call, x), call.alone():
	case e.wasOut:
		x.doubt = byOutage
	case x.Failure == TimedOut && !x.Request.harmless() && !x.Request.CleanUp && call.repeats == nil:
		x.doubt = byGateway
	case x.Failure == TimedOut:
	case x.Failure == Dropped && x.Reused && call.repeats == nil:
		x.doubt = byStaleConnection
	case x.crowded && !c.crashes.usual(x), x.saysBusy():
		x.doubt = byLoad
	case isTrouble(x) && call.repeats == nil && !call.fresh:
		x.doubt = byGateway
	}
	if x.doubt.isCrash() {
		c.crashes.add(x, call.alone())
	}
	switch {
	case x.Doubt() && x.Request.harmless():
		call.repeats, call.fresh = x, true
		return nil
	case x.doubt == byOutage:
		return x.inOutage()
	}
	return x
}

// reviewBusy doubts a refusal that the run's own load may have caused. The clean-up's writes make no records, so they go again at once.
func (c *Client) reviewBusy(call *call, x *Exchange) *Exchange {
	if x.doubt = byLoad; x.Request.harmless() || x.Request.CleanUp {
		call.repeats = x
		return nil
	}
	return x
}

// inOutage is the outcome of a write whose answer says nothing about it.
func (x *Exchange) inOutage() *Exchange {
	outcome := x.withdrawn(Outage, errors.New(x.Describe()+" while reads that had worked failed too"))
	outcome.doubt = byOutage
	return outcome
}

// Clears reports whether x, the answer to a repeat, shows that the failure before it was not the request's fault.
// A conflict after a crash does not, since the first request may have done its work before it crashed.
func (x *Exchange) Clears() bool {
	switch r := x.Request; {
	case x.Status == 0, x.Failure == Throttled, x.Crashed():
		return false
	case r.harmless():
		return true
	case r.CleanUp:
		return x.OK()
	}
	return x.Outcome() != Conflict || x.Request.Repeats != nil && x.Request.Repeats.Outcome().IsRefusal()
}

// settle draws the conclusion from a repeat. A failure that only came with others is a sign of too much load.
func (c *Client) settle(call *call, x *Exchange) {
	if x.OK() && !x.Request.harmless() {
		c.failover.wrote.Store(true)
	}
	first := call.repeats
	if first == nil || !x.Clears() || first.Outcome().IsRefusal() && x.Outcome() == first.Outcome() {
		return
	}
	for first.Paused() {
		c.failover.tried.Store(false)
		first = first.Request.Repeats
	}
	if first.doubt.isCrash() {
		c.crashes.pass(first)
	}
	if first.doubt == byLoad || first.Failure == TimedOut {
		c.lanes.backOff(first.Started)
	}
}
