package check

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// writeTarget is a record that an operation's writes go to, one at a time. It is replaced when a write has used it up.
type writeTarget struct {
	mu     sync.Mutex
	target *records.Target
	// made counts the records so far.
	made int
}

// Send makes one request to the case's operation. Without a Target, a read goes
// to the control's record, a create under a parent, and any other write to a record of the run's own.
func (c *Case) Send(a Attempt) *Probe {
	if held := c.Policy.Permits(c.Op); held != nil && a.Intent != Stray {
		return c.Unsent(a, held)
	}
	switch {
	case a.Target != nil:
		return c.sendTo(*a.Target, a)
	case c.Op.Effect == model.Read:
		return c.sendTo(c.ControlProbe().Target, a)
	case c.Op.Target == nil || !c.Op.ChangesTarget():
		return c.sendTo(c.supply().Parent(c.Op, c.Op.Target), a)
	case c.recipe(a).Vacant:
		return c.sendTo(c.supply().Vacancy(c.Op.Target, c.salt()), a)
	}
	w, salt := &c.operation.validWrites, "0."
	if a.Intent >= Invalid || a.MayBeRefused && c.Op.Effect != model.Update {
		w, salt = &c.operation.invalidWrites, "1."
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.target == nil {
		w.made++
		target, err := c.supply().Writable(c.Op, c.operation.salt+salt+strconv.Itoa(w.made))
		if err != nil {
			return c.Unsent(a, err)
		}
		w.target = &target
		c.operation.own.add(target.Ref)
	}
	p := c.sendTo(*w.target, a)
	if c.usesUp(p) {
		w.target = nil
	}
	return p
}

// usesUp reports whether a probe may have left its target unfit for the next.
func (c *Case) usesUp(p *Probe) bool {
	if !p.OK() && !p.Crashed() && p.Failure != client.TimedOut && p.Failure != client.Outage {
		return false
	}
	return c.Op.Effect != model.Update || p.Intent == Invalid && c.Op.Method != http.MethodPut
}

func (c *Case) sendTo(target records.Target, a Attempt) *Probe {
	target.Ref = c.service.Guard.Current(target.Ref)
	if a.Move != nil {
		target.Ref = a.Move(target.Ref)
	}
	if r := c.Op.Resource; r != nil && a.Intent != Stray && (c.Op.Effect == model.Create) {
		_, _ = c.supply().Canary(r) // If it failed, this probe shows why.
		if a.Target == nil && a.Move == nil || a.Intent != Invalid {
			c.supply().TakeCensus(r, target)
		}
	}
	salt := c.salt()
	d := c.draft(target, a, salt)
	c.prepare(d)
	p := c.attempt(d, a, nil)
	for d = d.AfterConflict(p.Input, p.Exchange); d != nil; d = d.AfterConflict(p.Input, p.Exchange) {
		p = c.attempt(d, a, nil)
	}
	for repeat := p.Doubt(); repeat && c.mayRepeat(p); {
		// An update can do with the same values. Any other write needs its own, to tell what each has made.
		if c.Op.Effect != model.Update {
			salt += " again"
		}
		again := c.attempt(c.draft(target, a, salt), a, p.Exchange)
		if repeat = again.Paused(); replaces(again.Exchange) {
			p = again
		}
	}
	c.recordStep(p, a.Target != nil)
	c.publish(p)
	c.keepMade(p, a)
	return p
}

// mayRepeat reports whether a write that failed in doubt can be sent again without harm, and would then be the same request.
func (c *Case) mayRepeat(p *Probe) bool {
	g, effect := c.service.Guard, c.Op.Effect
	// An action may have changed its record's state before it crashed, and then be refused for that.
	if !p.Flaky() && effect != model.Read && effect != model.Create && effect != model.Update && effect != model.Delete {
		return false
	}
	if !c.Op.Removes() || !g.Owns(p.Target.Ref) {
		return g.MayRepeat(c.ctx, p.Exchange)
	}
	// If the DELETE took effect though its answer was lost, the id may be another record's by now.
	back := g.Fetch(c.ctx, p.Target.Ref)
	return back != nil && back.OK() && g.Is(p.Target.Record, c.Graph.Envelope.Of(back))
}

// replaces reports whether the answer to a repeat says more than the failure before it.
func replaces(again *client.Exchange) bool { return again.Clears() || again.Crashed() }

func (c *Case) attempt(d *draft.Draft, a Attempt, repeats *client.Exchange) *Probe {
	in, err := input(d, a)
	if err != nil {
		return c.Unsent(a, err)
	}
	if a.Input != nil {
		a.Input(&in)
	}
	req, err := d.Request(in)
	if err != nil {
		return c.Unsent(a, err)
	}
	if a.Request != nil {
		a.Request(req)
	}
	// An operation that ends the login makes 401 the right answer from then on.
	req.ExpectRefusal, req.EndsLogin = req.ExpectRefusal || c.Op.Sensitive, c.Op.Sensitive
	p := c.probe(a)
	req.Repeats, req.About = repeats, p.Sent
	p.Exchange, p.Made = c.service.Guard.Send(c.ctx, req)
	if p.Succeeded() {
		c.service.judgedCrashes.note(p)
	}
	p.Input, p.Target, p.Guessed = in, d.Target, d.Guessed
	p.redirected = a.Intent < Invalid && redirectsWith(c.Op, p.Status) && !slices.Contains(p.statuses, p.Status)
	return p
}

// redirectsWith reports a read for which the spec has this redirect, and no 2xx.
func redirectsWith(op *model.Operation, status int) bool {
	if op.Effect != model.Read || status/100 != 3 || status == http.StatusNotModified {
		return false
	}
	return op.Documents(strconv.Itoa(status)) && (op.Success() == nil || op.Success().Status == "default")
}

func input(d *draft.Draft, a Attempt) (wire.Input, error) {
	switch {
	case len(a.Changes) > 0:
		return d.Apply(a.Changes...)
	case a.ControlOf != nil:
		return d.Control(*a.ControlOf)
	case a.Full:
		d.Recipe.Full = true
	}
	return d.Minimal()
}

// SendRaw sends a request that no operation describes. Its Path includes the base path.
func (c *Case) SendRaw(req *client.Request, intent Intent, sent string) *Probe {
	c.sent++
	if req.Header == nil {
		req.Header = http.Header{}
	}
	if req.Header.Get("Accept") == "" && c.service.Client.UserHeader("Accept") == "" && req.Identity != client.Browser {
		req.Header.Set("Accept", "application/json, */*;q=0.1")
	}
	p := c.probe(Attempt{Intent: intent, Sent: sent})
	req.About = sent
	if p.Exchange, p.Made = c.service.Guard.Send(c.ctx, req); p.Doubt() && c.service.Guard.MayRepeat(c.ctx, p.Exchange) {
		again := *req
		again.Repeats = p.Exchange
		if x, made := c.service.Guard.Send(c.ctx, &again); replaces(x) {
			p.Exchange, p.Made = x, made
		}
	}
	c.recordStep(p, false)
	c.publish(p)
	return p
}

// SendPlain sends one GET, without credentials, to the plain-HTTP address that the user named. No observer sees the answer.
func (c *Case) SendPlain(address string) *Probe {
	return &Probe{Exchange: c.service.Client.Plain(c.ctx, address), Sent: "a GET over plain HTTP"}
}

func (c *Case) probe(a Attempt) *Probe {
	p := &Probe{Intent: a.Intent, Sent: cmp.Or(a.Sent, describe(a.Changes)), op: c.Op, envelope: c.Graph.Envelope, order: c.label + strconv.Itoa(1e4+c.sent)}
	if a.Sent == "" && a.Media != nil {
		p.Sent += ", in a body of " + a.Media.Type
	}
	if c.Op != nil {
		p.statuses = c.Op.Config.Statuses
	}
	return p
}

// Unsent returns the probe of an attempt that could not be made, for the judging methods to note why.
func (c *Case) Unsent(a Attempt, why error) *Probe {
	p := c.probe(a)
	p.Exchange = &client.Exchange{Request: &client.Request{}, Failure: client.Held, Err: why, Header: http.Header{}}
	if c.service.Client != nil && c.service.Client.Stopped() != nil && errors.Is(why, c.service.Client.Stopped()) {
		p.Failure = client.Stopped
	}
	return p
}
