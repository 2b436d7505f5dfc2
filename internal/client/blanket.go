package client

import (
	"context"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
	"sync"
	"time"
)

// A blanket answer is one that a service gives to every request, whatever that asks: the 404 of a router that has lost its
// backend, a maintenance page, a 400 or a 419 for a login that has expired. Each looks like a plain refusal, and there are
// too many of those to send a witness after each. So one goes only after an answer of a new form, or a row of like ones.

// longestRow is how many like answers in a row are believed without a witness, once one has shown their wording harmless.
const longestRow = 12

// blankets follow the answers that may be blanket ones.
type blankets struct {
	mu sync.Mutex
	// last is the latest answer, and row how often it came with no other between.
	last likeness
	row  int
	// forms and cleared have what the service answered while its witnesses worked.
	forms   map[string]bool
	cleared map[likeness]bool
	// suspected counts the requests that wait for witnesses, by their answer.
	suspected map[likeness]int
	// lifted is a blanket answer that has just ended. Requests that were under way may still bring it.
	lifted likeness
	// emptiable has the kinds of read that found nothing before they worked, as does a list that answers 404 when empty.
	emptiable map[string]bool
	// loggedOut is set once the run may have ended its login on purpose.
	loggedOut bool
}

// likeness is what two answers share that differ only in ids, times and the path that they quote.
type likeness struct {
	form    string
	wording uint64
}

var wordingSeed = maphash.MakeSeed()

func likenessOf(x *Exchange) likeness {
	const enough = 512
	text := strings.ReplaceAll(string(x.Body[:min(len(x.Body), 2*enough)]), x.Request.Path, "")
	text = varying.ReplaceAllString(text, "")
	return likeness{x.Answer() + " " + x.MediaType(), maphash.String(wordingSeed, text[:min(len(text), enough)])}
}

// mayBeBlanket leaves out what has its own review: a 401, and what is diverted or forbidden with the run's credentials.
func (c *Client) mayBeBlanket(x *Exchange) bool {
	switch r := x.Request; {
	case r.Identity == Primary && r.ExpectRefusal, x.Outcome() == NoLogin:
		return false
	case x.Outcome() == Forbidden:
		return r.Identity != Primary || !c.primary.Has()
	case x.Outcome() == Absent:
		// The clean-up has its own witness for a record that is gone.
		return !r.CleanUp
	case x.Outcome() == Redirected:
		return r.Identity != Primary && isDiverted(x)
	case x.OK():
		return x.MediaType() == "text/html" && isWebPage(x.Body) && (r.Identity != Primary || !isDiverted(x))
	}
	return x.Outcome().IsRefusal()
}

// reviewBlanket returns x, unless the witnesses get the same answer. It then waits for that to end, and returns nil to have the request sent again.
func (c *Client) reviewBlanket(ctx context.Context, call *call, x *Exchange) *Exchange {
	b := &c.blankets
	if !c.mayBeBlanket(x) {
		b.interrupt(x)
		return x
	}
	like := likenessOf(x)
	if !b.suspect(x, like, c.witnesses.hasWorked(x.Request)) {
		return x
	}
	covered, err := c.outlastBlanket(ctx, x, like)
	b.release(like)
	switch {
	case err != nil:
		return c.unjudged(call, x, err)
	case !covered:
		return x
	// Unlike a refusal, a web page or a redirect does not show that nothing was written.
	case call.overtaken < maxOvertaken && (x.Outcome().IsRefusal() || x.Request.harmless()):
		call.overtaken++
		return nil
	}
	return x.inOutage()
}

// outlastBlanket reports whether x was a blanket answer, and returns once that has ended. If it lasts, it stops the run.
func (c *Client) outlastBlanket(ctx context.Context, x *Exchange, like likeness) (covered bool, err error) {
	b, state, began := &c.blankets, &c.refusals, time.Now()
	state.verifying.Lock()
	defer state.verifying.Unlock()
	switch {
	case c.Stopped() != nil:
		return false, c.Stopped()
	case state.backAt.After(x.Started):
		return true, nil
	case state.clearAt.After(began):
		b.clear(like)
		return false, nil
	}
	ctx, began = c.whileRunning(ctx), time.Now()
	refused := c.coveredWitness(ctx, x, like)
	if refused == nil {
		state.clearAt = began
		b.clear(like)
		return false, nil
	}
	if err := c.awaitEnd(ctx, refused, began, func(again *Exchange) bool { return again.OK() && !isDiverted(again) }); err != nil {
		return false, err
	}
	b.lift(like)
	return true, nil
}

// awaitEnd renews the login, and returns once a witness that got a blanket answer works again.
// If it does not, it stops the run. The caller holds refusals.verifying.
func (c *Client) awaitEnd(ctx context.Context, refused *Exchange, began time.Time, works func(*Exchange) bool) error {
	renews := c.primary.Renewable() && c.primary.RenewalError() == nil
	if renews {
		c.primary.Expire(refused.generation)
	}
	for try := 0; ; try++ {
		again := c.recall(ctx, refused.Request, urgent)
		switch {
		case again.Failure == Stopped:
			return again.Err
		case works(again):
			if c.refusals.backAt = time.Now(); !renews || try > 0 {
				c.health.noteOutage(time.Since(began))
			}
			return nil
		case time.Since(began) >= c.bounds.outage:
			return c.conclude(fmt.Sprintf("the service gives one answer to every request: even %s %s%s, though it worked earlier; "+
				"look into its gateway, and whether the credentials have expired", refused.Request.line(), refused.Describe(), quote(refused)))
		}
		if err := sleep(ctx, min(c.bounds.poll/8<<min(try, 5), 4*c.bounds.poll)); err != nil {
			return err
		}
	}
}

// noteCrashOf keeps the crash of a witness for the report, if the service is well.
func (c *Client) noteCrashOf(ctx context.Context, x *Exchange) {
	if isFault(x) && c.examine(ctx, x) == (examination{}) {
		c.crashes.add(x, false)
		c.crashes.pass(x)
	}
}

// coveredWitness returns the answer to a witness if all that can tell are answered like x, and else nil.
// The read of a record cannot, since that may be gone; nor can a public read, where another needs the login.
func (c *Client) coveredWitness(ctx context.Context, x *Exchange, like likeness) (covered *Exchange) {
	witnesses := slices.DeleteFunc(c.witnesses.list(), func(r *Request) bool { return namesRecord(r) || c.blankets.isEmptiable(r) })
	if len(witnesses) > 0 && needsCredentials(witnesses[0].Operation) {
		witnesses = slices.DeleteFunc(witnesses, func(r *Request) bool { return !needsCredentials(r.Operation) })
	}
	// A single list that answers with the service's usual 404 may have lost its last row.
	if len(witnesses) == 1 && x.Outcome() == Absent && c.blankets.knowsForm(like) {
		return nil
	}
	for _, witness := range witnesses {
		covered = c.recall(ctx, witness, urgent)
		c.noteCrashOf(ctx, covered)
		// The answer to HEAD has no wording.
		same := likenessOf(covered) == like || len(x.Body) == 0 && covered.Status == x.Status
		if !same || covered.OK() && !isDiverted(covered) {
			return nil
		}
	}
	return covered
}

// interrupt ends a row of like answers.
func (b *blankets) interrupt(x *Exchange) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.row, b.loggedOut = 0, b.loggedOut || x.Request.EndsLogin
}

// suspect reports whether an answer calls for a witness. If so, release must follow.
func (b *blankets) suspect(x *Exchange, like likeness, hasWorked bool) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if x.Outcome() == Absent && !hasWorked {
		mark(&b.emptiable, x.Request.kind())
	}
	if like != b.last {
		b.last, b.row = like, 0
	}
	b.row++
	b.loggedOut = b.loggedOut || x.Request.EndsLogin
	unusual := !b.forms[like.form] || b.row > 1 && !b.cleared[like] || b.row >= longestRow
	if b.loggedOut || !unusual && b.suspected[like] == 0 && like != b.lifted {
		return false
	}
	if b.suspected == nil {
		b.suspected, b.cleared = map[likeness]int{}, map[likeness]bool{}
	}
	b.suspected[like]++
	return true
}

func (b *blankets) release(like likeness) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.suspected[like]--; b.suspected[like] == 0 {
		delete(b.suspected, like)
	}
}

// clear notes an answer that the witnesses did not get.
func (b *blankets) clear(like likeness) {
	b.mu.Lock()
	defer b.mu.Unlock()
	mark(&b.forms, like.form)
	if b.cleared[like], b.row = true, 0; like == b.lifted {
		b.lifted = likeness{}
	}
}

func (b *blankets) lift(like likeness) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.lifted, b.row = like, 0
}

func (b *blankets) knowsForm(like likeness) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.forms[like.form]
}

func (b *blankets) isEmptiable(r *Request) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.emptiable[r.kind()]
}

func (b *blankets) isLoggedOut() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.loggedOut
}
