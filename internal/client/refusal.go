package client

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"
)

// maxOvertaken is how often a request is sent again because its token was replaced while it was in flight.
const maxOvertaken = 5

// refusals tell an operation that refuses the credentials from credentials that have died.
type refusals struct {
	// verifying is held while witnesses are recalled, and guards goodAt.
	verifying sync.Mutex
	// goodAt is when the last successful verification began.
	goodAt time.Time

	mu sync.Mutex
	// habitual has the kinds of request that were refused while the credentials were good.
	habitual map[string]bool
}

func isRefusal(x *Exchange) bool {
	return x.Outcome() == NoLogin || x.Outcome() == Forbidden
}

func (c *Client) reviewRefusal(ctx context.Context, call *call, x *Exchange) *Exchange {
	r := x.Request
	if r.Identity == Second && x.Outcome() == NoLogin && c.renew(call, x) {
		return nil
	}
	if r.Identity != Primary || r.ExpectRefusal || !c.primary.Has() {
		return x
	}
	habitual := c.refusals.isHabitual(x)
	if habitual && !c.witnesses.hasWorked(r) {
		return x
	}
	// An operation that is known to refuse gets no login of its own until a witness is refused too.
	if !habitual && c.renew(call, x) {
		return nil
	}
	refused, err := c.verify(ctx)
	switch {
	case err != nil:
		return c.unjudged(call, x, err)
	case refused == nil && x.generation != c.primary.Generation() && c.renew(call, x):
		return nil
	case refused == nil && (len(c.witnesses.list()) > 0 || c.primary.RenewalError() == nil):
		c.refusals.note(x)
		return x
	case c.renew(call, x):
		return nil
	}
	return c.unjudged(call, x, c.conclude(c.describeDeath(cmp.Or(refused, x))))
}

// renew reports whether another try will have a newer token than x had.
func (c *Client) renew(call *call, x *Exchange) bool {
	keyring := c.keyring(x.Request.Identity)
	switch {
	case keyring == nil || !keyring.Renewable():
		return false
	case keyring.Generation() != x.generation && call.overtaken < maxOvertaken:
		call.overtaken++
		return true
	case call.renewed:
		return false
	}
	call.renewed = true
	keyring.Expire(x.generation)
	return true
}

// verify repeats requests that worked, and returns the one that is refused now, if any.
func (c *Client) verify(ctx context.Context) (refused *Exchange, err error) {
	state, asked := &c.refusals, time.Now()
	state.verifying.Lock()
	defer state.verifying.Unlock()
	if err := c.Stopped(); err != nil || state.goodAt.After(asked) {
		return nil, err
	}
	began := time.Now()
	for i, witness := range c.witnesses.list() {
		x := c.recallRenewing(ctx, witness)
		switch {
		case x.Failure == Stopped:
			return nil, x.Err
		case x.Outcome() == NoLogin, x.Outcome() == Forbidden && i == 0: // a lesser witness may have lost its resource
			return x, nil
		}
		if x.OK() && needsCredentials(witness.Operation) {
			break
		}
	}
	state.goodAt = began
	return nil, nil
}

// recallRenewing replaces a token that has served and then expired. Only the
// refusal of one that never served shows that renewing does not help.
func (c *Client) recallRenewing(ctx context.Context, witness *Request) *Exchange {
	x := c.recall(ctx, witness)
	for try := 0; try < maxOvertaken && isRefusal(x) && c.primary.Renewable() && c.primary.RenewalError() == nil; try++ {
		if x.generation == c.primary.Generation() && !c.witnesses.hasAccepted(x.generation) {
			break
		}
		c.primary.Expire(x.generation)
		x = c.recall(ctx, witness)
	}
	c.witnesses.consider(x)
	return x
}

func (c *Client) describeDeath(refused *Exchange) string {
	reason := fmt.Sprintf("the credentials stopped working: %s %s", refused.Request.line(), refused.Describe())
	if c.witnesses.hasWorked(refused.Request) {
		reason += ", though it worked earlier"
	}
	if err := c.primary.RenewalError(); err != nil {
		return fmt.Sprintf("%s, and renewing them failed: %v", reason, err)
	}
	if c.primary.Renewable() {
		return reason + ", and a fresh token did not help; check whether the account was locked"
	}
	return reason + "; use a token that outlasts the run, or let credentials.oauth2, login or command in the config renew it"
}

func habit(x *Exchange) string { return fmt.Sprint(x.Request.kind(), x.MeantStatus()) }

func (r *refusals) isHabitual(x *Exchange) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.habitual[habit(x)]
}

func (r *refusals) note(x *Exchange) {
	r.mu.Lock()
	defer r.mu.Unlock()
	mark(&r.habitual, habit(x))
}
