package client

import (
	"context"
	"slices"
	"time"
)

// examination is what the witnesses showed after a request had failed.
type examination struct {
	// wasOut is set where the service failed them too, at some time since that request was sent.
	wasOut bool
	// err is why the run was stopped meanwhile.
	err error
}

// examine finds out whether the service answers after x. Callers share a result that is recent enough for them.
func (c *Client) examine(ctx context.Context, x *Exchange) examination {
	h, asked := &c.health, time.Now()
	h.examining.Lock()
	defer h.examining.Unlock()
	defer c.lanes.open()
	if !h.upAt.After(asked) {
		if err := c.awaitService(ctx); err != nil {
			return examination{err: err}
		}
	}
	// Answers that take nearly too long for a witness too are the service's trouble, and not the request's.
	queued := x.Failure == TimedOut && x.crowded && h.upAfter > c.options.Timeout/4
	return examination{wasOut: h.outAt.After(x.Started) || queued}
}

// sendAlone sends a request while no other is under way, between two witnesses. If it fails then, it has itself to blame.
func (c *Client) sendAlone(ctx context.Context, j job, afterOutage bool) (x *Exchange, done func(*Exchange), e examination) {
	h := &c.health
	h.examining.Lock()
	defer h.examining.Unlock()
	c.lanes.close()
	defer c.lanes.open()
	if afterOutage {
		_ = c.awaitService(ctx) // If the run has been stopped, the request learns that below.
	}
	j.precedence = exclusive
	if x, done = c.send(ctx, j); isFault(x) {
		e.err = c.awaitService(ctx)
	}
	return x, done, e
}

// awaitService returns once the witnesses are answered. While they are not, it keeps the lanes closed, and if that
// lasts, it stops the run. The caller holds health.examining, and opens the lanes afterwards.
func (c *Client) awaitService(ctx context.Context) error {
	h, began := &c.health, time.Now()
	ctx = c.whileRunning(ctx)
	// partial counts the tries in a row in which only some witnesses failed. In the first, an outage may just have ended.
	for try, partial := 0, 0; ; try++ {
		started := time.Now()
		t, err := c.hearWitnesses(ctx)
		if err != nil {
			return err
		}
		if partial++; t.passed == 0 {
			partial = 0
		}
		waited := time.Since(began)
		// Where as many witnesses work as fail, the fault may be those witnesses' own, and is not worth the whole wait.
		outvoted := t.passed > len(t.failed) || t.passed == len(t.failed) && waited >= c.bounds.doubt()
		if len(t.failed) == 0 || outvoted && partial > 1 {
			for _, x := range t.failed {
				c.witnesses.dismiss(x.Request)
				c.crashes.add(x, false)
			}
			if h.upAt, h.upAfter = started, t.slowest; try > 0 && len(t.failed) == 0 {
				h.outAt = started
				h.noteOutage(waited)
				c.lanes.backOff(began)
			}
			return nil
		}
		if waited >= c.bounds.outage {
			return c.conclude(h.describeOutage(t.failed[0]))
		}
		c.lanes.close()
		if err := sleep(ctx, min(c.bounds.poll/8<<min(try, 3), c.bounds.poll)); err != nil {
			return err
		}
	}
}

// testimony is how the witnesses fared in one try.
type testimony struct {
	passed  int
	failed  []*Exchange
	slowest time.Duration
}

// hearWitnesses asks the best witness, and if that fails, the others.
func (c *Client) hearWitnesses(ctx context.Context) (t testimony, err error) {
	witnesses := c.witnesses.list()
	for _, witness := range witnesses {
		x := c.recall(ctx, witness, exclusive)
		t.slowest = max(t.slowest, x.Duration)
		switch {
		case x.Failure == Stopped:
			return t, x.Err
		case !isFault(x):
			if t.passed++; len(t.failed) == 0 {
				return t, nil
			}
		// Many services crash on a record that has been deleted.
		case isTrouble(x) || !namesRecord(witness):
			t.failed = append(t.failed, x)
		}
	}
	// The base URL is the witness of last resort. It cannot outvote a gateway's error, since the gateway may answer it.
	if len(t.failed) > 0 && (len(witnesses) > 1 || slices.ContainsFunc(t.failed, isTrouble)) {
		return t, nil
	}
	x := c.recall(ctx, c.greeting(), exclusive)
	switch {
	case x.Failure == Stopped:
		return t, x.Err
	case !isTrouble(x) && x.Status < 500:
		t.passed++
	// Where it has never been answered, a bad answer proves nothing.
	case c.witnesses.wasGreeted(), x.Failure == Unreachable:
		t.failed = append(t.failed, x)
	}
	return t, nil
}
