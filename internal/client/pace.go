package client

import (
	"context"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// pace spaces requests evenly under the rate limit, and holds all of them
// while the service has asked for a pause.
type pace struct {
	limiter *rate.Limiter
	// turnstile is nil without a rate limit.
	turnstile gate

	mu     sync.Mutex
	resume time.Time
}

func newPace(limit string) (*pace, error) {
	if limit == "" {
		return &pace{limiter: rate.NewLimiter(rate.Inf, 1)}, nil
	}
	perSecond, err := parseRate(limit)
	if err != nil {
		return nil, err
	}
	return &pace{limiter: rate.NewLimiter(rate.Limit(perSecond), 1), turnstile: make(gate, 1)}, nil
}

// pass calls before, waits until a request may go, and calls ready. A turn is
// used up only if ready returns true, so a request that is held back costs none.
func (p *pace) pass(ctx context.Context, before func() error, ready func() bool) error {
	if p.turnstile != nil {
		if err := p.turnstile.enter(ctx); err != nil {
			return err
		}
		defer p.turnstile.leave()
	}
	for {
		if err := sleep(ctx, p.pauseLeft()); err != nil {
			return err
		}
		if err := before(); err != nil {
			return err
		}
		if err := sleep(ctx, p.untilTurn()); err != nil {
			return err
		}
		if p.pauseLeft() <= 0 {
			break
		}
	}
	if ready() && p.turnstile != nil {
		p.limiter.Reserve()
	}
	return nil
}

func (p *pace) untilTurn() time.Duration {
	if p.turnstile == nil {
		return 0
	}
	return time.Duration((1 - p.limiter.Tokens()) / float64(p.limiter.Limit()) * float64(time.Second))
}

func (p *pace) pause(length time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if until := time.Now().Add(length); until.After(p.resume) {
		p.resume = until
	}
}

func (p *pace) pauseLeft() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.resume.IsZero() {
		return 0
	}
	return time.Until(p.resume)
}

// sleep fails if ctx is done, however short the time.
func sleep(ctx context.Context, length time.Duration) error {
	if length > 0 {
		timer := time.NewTimer(length)
		defer timer.Stop()
		select {
		case <-timer.C:
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

// gate lets in as many callers as its capacity, in order of arrival.
type gate chan struct{}

func (g gate) enter(ctx context.Context) error {
	select {
	case g <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (g gate) leave() { <-g }
