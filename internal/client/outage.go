package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// maxOutages is how often one request is sent again after the service came back.
	maxOutages = 2
	// lastSent is how many requests the report of an outage names.
	lastSent = 3
)

// health follows whether the service is there.
type health struct {
	// examining is held while the service is tried, and guards the two times.
	examining sync.Mutex
	// upAt is when the last successful try began, and awayAt when the last failed one ended.
	upAt, awayAt time.Time

	mu sync.Mutex
	// troubleAt is when the present trouble showed. It is zero while all is well.
	troubleAt time.Time
	// recent are the last requests to reach the service before that.
	recent []*Request
	// dropped are those whose connections it ended then, the first one first.
	dropped []*Exchange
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

func isGatewayError(status int) bool {
	return status == http.StatusBadGateway || status == http.StatusServiceUnavailable || status == http.StatusGatewayTimeout
}

func (h *health) observe(x *Exchange) {
	trouble := isTrouble(x)
	h.mu.Lock()
	defer h.mu.Unlock()
	if x.Status != 0 && !trouble && x.Started.After(h.troubleAt) {
		h.troubleAt, h.dropped = time.Time{}, nil
	}
	if h.troubleAt.IsZero() || x.Started.Before(h.troubleAt) {
		if x.Failure == Dropped {
			h.dropped = append(h.dropped, x)
		}
		if x.Failure != Unreachable {
			h.recent = append(h.recent[max(len(h.recent)-lastSent+1, 0):], x.Request)
		}
	}
	if trouble && h.troubleAt.IsZero() {
		h.troubleAt = time.Now()
	}
}

// reviewTrouble lets an exchange stand only if the service as a whole still answers.
func (c *Client) reviewTrouble(ctx context.Context, call *call, x *Exchange) *Exchange {
	wasAway, err := c.examine(ctx, x)
	if err != nil {
		return c.unjudged(call, x, err)
	}
	unsent := x.Failure == Unreachable && !withholdsCertificate(x.Request)
	if call.outages < maxOutages && (unsent || wasAway && x.Request.harmless() && call.outages == 0) {
		call.outages++
		return nil
	}
	return x
}

// examine finds out whether the service answers after x, and whether it was
// away in between. If it stays away, the run is stopped. Callers share a result
// that is recent enough for them.
func (c *Client) examine(ctx context.Context, x *Exchange) (wasAway bool, err error) {
	h, asked := &c.health, time.Now()
	h.examining.Lock()
	defer h.examining.Unlock()
	ctx = c.whileRunning(ctx)
	witnesses := c.witnesses.besides(x.Request)
	for try, began := 0, time.Now(); !h.upAt.After(asked); try++ {
		last, up := c.sound(ctx, witnesses, try)
		switch {
		case last.Failure == Stopped:
			return false, last.Err
		case up:
			h.upAt = last.Started
			return h.awayAt.After(x.Started), nil
		case try > 0 && time.Since(began) >= c.bounds.outage:
			return true, c.conclude(h.describeOutage(last))
		}
		h.awayAt = time.Now()
		if err := sleep(ctx, c.bounds.poll); err != nil {
			return true, err
		}
	}
	return h.awayAt.After(x.Started), nil
}

// sound tries the service once. Where nothing has worked yet, a bad answer
// proves nothing, and only a failure to connect counts.
func (c *Client) sound(ctx context.Context, witnesses []*Request, try int) (x *Exchange, up bool) {
	if len(witnesses) == 0 {
		x = c.recall(ctx, c.greeting())
		return x, x.Failure != Unreachable
	}
	x = c.recall(ctx, witnesses[try%len(witnesses)])
	return x, !isTrouble(x)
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
		return last.Err.Error()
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
