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
	// verifying is held while witnesses are recalled, and guards the times.
	verifying sync.Mutex
	// goodAt is when the last successful verification began, and backAt when refused witnesses were last let in again.
	goodAt, backAt time.Time
	// clearAt is when the last search for a blanket answer began that found none.
	clearAt time.Time
	// servedAt is the same for one that is disguised as a success.
	servedAt time.Time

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
	refused, err := c.verify(ctx, x)
	switch {
	case err != nil:
		return c.unjudged(call, x, err)
	case refused == nil && c.loginChangedSince(x) && call.overtaken < maxOvertaken:
		call.overtaken++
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

// loginChangedSince reports that x went with a token that has been replaced, or while the service let nobody in.
func (c *Client) loginChangedSince(x *Exchange) bool {
	c.refusals.verifying.Lock()
	defer c.refusals.verifying.Unlock()
	return c.primary.Renewable() && x.generation != c.primary.Generation() || c.refusals.backAt.After(x.Started)
}

// verify repeats requests that worked because of an answer, its cause, and returns the one that is refused now, if any.
// A service that has lost its session store refuses everybody, so it gets a few more tries.
func (c *Client) verify(ctx context.Context, cause *Exchange) (refused *Exchange, err error) {
	state, asked := &c.refusals, time.Now()
	state.verifying.Lock()
	defer state.verifying.Unlock()
	if err := c.Stopped(); err != nil || state.goodAt.After(asked) {
		return nil, err
	}
	began := time.Now()
	if refused, err = c.refusedWitness(ctx, cause); refused != nil {
		refused, err = c.awaitLogin(ctx, refused)
	}
	if refused == nil && err == nil {
		state.goodAt = began
	}
	return refused, err
}

func (c *Client) refusedWitness(ctx context.Context, cause *Exchange) (*Exchange, error) {
	for i, witness := range c.witnesses.list() {
		x := c.recallRenewing(ctx, witness, cause)
		switch {
		case x.Failure == Stopped:
			return nil, x.Err
		case x.Outcome() == NoLogin, x.Outcome() == Forbidden && i == 0, // a lesser witness may have lost its resource
			showsLostLogin(x, cause):
			return x, nil
		}
		if x.OK() && needsCredentials(witness.Operation) {
			break
		}
	}
	return nil, nil
}

// awaitLogin sends a refused witness again after growing pauses, without a new login. It returns nil once that is let in.
func (c *Client) awaitLogin(ctx context.Context, refused *Exchange) (*Exchange, error) {
	const tries = 4
	ctx, began := c.whileRunning(ctx), time.Now()
	for try := range tries {
		if err := sleep(ctx, c.bounds.doubt()>>(tries-try)); err != nil {
			return nil, err
		}
		if x := c.recall(ctx, refused.Request, urgent); x.OK() && !isDiverted(x) {
			c.refusals.backAt = time.Now()
			c.health.noteOutage(time.Since(began))
			return nil, nil
		}
	}
	return refused, nil
}

// recallRenewing replaces a token that has served and then expired. Only the
// refusal of one that never served shows that renewing does not help.
func (c *Client) recallRenewing(ctx context.Context, witness *Request, cause *Exchange) *Exchange {
	x := c.recall(ctx, witness, urgent)
	if showsLostLogin(x, cause) {
		c.disguises.found = fullLikenessOf(x)
	}
	for try := 0; try < maxOvertaken && (isRefusal(x) || showsLostLogin(x, cause)) && c.primary.Renewable() && c.primary.RenewalError() == nil; try++ {
		if x.generation == c.primary.Generation() && !c.witnesses.hasAccepted(x.generation) {
			break
		}
		c.primary.Expire(x.generation)
		x = c.recall(ctx, witness, urgent)
	}
	c.witnesses.consider(x)
	return x
}

func (c *Client) describeDeath(refused *Exchange) string {
	answer := refused.Request.line() + " " + refused.Describe()
	if isDiverted(refused) && refused.Is2xx() {
		answer += " with a web page"
	}
	if c.witnesses.hasWorked(refused.Request) || isDiverted(refused) {
		answer += ", though it worked earlier"
	}
	if !c.primary.Has() {
		return "the service no longer answers for itself: " + answer + "; look into its gateway"
	}
	reason := "the credentials stopped working: " + answer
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
