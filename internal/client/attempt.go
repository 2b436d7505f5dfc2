package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"
)

// job is a request and the terms on which it is sent.
type job struct {
	request *Request
	// admit is nil for the client's own requests, which only read.
	admit   Admission
	timeout time.Duration
	limit   int64
	// foreign is another origin that the user named. It gets nothing that is meant for the service.
	foreign *url.URL
	// A witness must go ahead of the queue, or a short outage could be over before it is sent, and be blamed
	// on an operation. A retry must, or it could meet the same rate limit until it has no tries left.
	precedence precedence
	// fresh jobs get a connection of their own.
	fresh bool
	// tokenless jobs go without logging in first.
	tokenless bool
	csrf      csrfRenewal
}

func (c *Client) newJob(r *Request) job {
	return job{request: r, timeout: c.options.Timeout, limit: c.options.MaxResponseSize, fresh: r.Repeats != nil}
}

// attempt is send for the client's own requests, which need no admission.
func (c *Client) attempt(ctx context.Context, j job) *Exchange {
	x, _ := c.send(ctx, j)
	return x
}

// send sends a request at most once. Every request but those for tokens passes through here.
// done is what the admission returned, and may be nil.
func (c *Client) send(ctx context.Context, j job) (x *Exchange, done func(*Exchange)) {
	x = &Exchange{Request: j.request, URL: address(cmp.Or(j.foreign, c.options.Origin), j.request), Started: time.Now()}
	x.parsed = &parsedBody{slot: &c.heavy}
	done, sent := c.sendOnLane(ctx, j, x)
	x.reading = c.codes.Load().read(x)
	if sent && j.foreign == nil {
		c.health.observe(x)
	}
	if sent && x.Failure != Unreachable {
		c.requests.Add(1)
		if c.options.Record != nil {
			c.options.Record(x)
		}
	}
	return x, done
}

func (c *Client) sendOnLane(ctx context.Context, j job, x *Exchange) (done func(*Exchange), sent bool) {
	waiting := ctx
	if !j.request.CleanUp {
		waiting = c.whileRunning(ctx)
	}
	lane, err := c.lanes.acquire(waiting, j.precedence)
	if err != nil {
		x.fail(Stopped, err)
		return nil, false
	}
	defer c.lanes.release(lane)
	defer c.csrfTurn(j, x)()

	var out *http.Request
	var held error
	err = c.pace.pass(waiting, func() error { return c.prepareToken(waiting, j) }, func() bool {
		out, done, held = c.admit(j, x)
		return held == nil
	})
	switch {
	case err != nil:
		x.fail(Stopped, err)
	case held != nil:
		x.fail(Held, held)
	default:
		ended := c.ended.Load()
		c.begun.Add(1)
		c.transmit(ctx, j, lane, out, x)
		x.crowded = c.begun.Load() > ended+1
		c.ended.Add(1)
		return done, true
	}
	return nil, false
}

// whileRunning returns a context that ends with ctx, and also when the run is stopped. Its values may be another's:
// a run's requests have few ends between them, so those that end together share one.
func (c *Client) whileRunning(ctx context.Context) context.Context {
	end := ctx.Done()
	if known, ok := c.shared.Load(end); ok && ctx.Err() == nil {
		return known.(context.Context)
	}
	both, cancel := context.WithCancelCause(ctx)
	unhook := context.AfterFunc(c.running, func() { cancel(c.Stopped()) })
	c.shared.Store(end, both)
	context.AfterFunc(ctx, func() {
		unhook()
		c.shared.Delete(end)
	})
	return both
}

// prepareToken runs on the request's lane, so a login counts among the requests in flight.
func (c *Client) prepareToken(ctx context.Context, j job) error {
	if err := c.Stopped(); err != nil && !j.request.CleanUp {
		return err // ctx learns of it a moment later
	}
	keyring := c.keyring(j.request.Identity)
	if keyring == nil || j.tokenless || j.foreign != nil {
		return nil
	}
	err := keyring.Prepare(ctx)
	if err != nil && ctx.Err() == nil {
		c.Stop(err)
	}
	return err
}

func (c *Client) admit(j job, x *Exchange) (out *http.Request, done func(*Exchange), err error) {
	r := j.request
	if r.Identity == Second && c.second == nil {
		return nil, nil, errors.New("there is no second identity: add second-identity to the config")
	}
	if out, err = c.build(j, x); err != nil {
		return nil, nil, err
	}
	if j.admit != nil {
		done, err = j.admit()
	} else if !r.harmless() {
		err = fmt.Errorf("%s is not sent without the write guard", r.Method)
	}
	return out, done, err
}

func (x *Exchange) fail(failure Failure, err error) { x.Failure, x.Err = failure, err }

// withdrawn is a copy of the request's side of x, with a failure in place of the answer.
// x itself has been recorded, and must not change.
func (x *Exchange) withdrawn(failure Failure, err error) *Exchange {
	return &Exchange{
		Request: x.Request, URL: x.URL, SentHeader: x.SentHeader, Credentials: x.Credentials, Route: x.Route,
		Started: x.Started, Duration: x.Duration, Failure: failure, Err: err,
	}
}

// line names a request in a message.
func (r *Request) line() string { return r.Method + " " + r.Path }

// kind is what requests that a service would treat alike have in common.
func (r *Request) kind() string {
	if r.Operation != nil {
		return r.Method + " " + r.Operation.Path
	}
	return r.line()
}
