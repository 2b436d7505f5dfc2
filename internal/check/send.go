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
	"github.com/apiconform/apiconform/internal/records/supply"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// lane is a record that an operation's writes take turns on. Valid and invalid
// writes have one each, so that a wrongly accepted value spoils no valid answer.
type lane struct {
	mu     sync.Mutex
	target *records.Target
	made   int
}

// Send makes one request to the case's operation. Without a Target, a read aims
// at the control's record, a create under a parent, and any other write at a record of the run's own.
func (c *Case) Send(a Attempt) *Probe {
	if held := c.Policy.Permits(c.Op); held != nil && a.Intent != Stray {
		return c.unsent(a, held)
	}
	switch {
	case a.Target != nil:
		return c.sendTo(*a.Target, a)
	case c.Op.Effect == model.Read:
		return c.sendTo(c.control().Target, a)
	case c.Op.Target == nil || !takesTurns(c.Op.Effect):
		return c.sendTo(c.Stock.Parent(c.ctx, c.Op, c.Op.Target), a)
	}
	index := 0
	if a.Intent >= Invalid || a.Doubtful && c.Op.Effect != model.Update {
		index = 1
	}
	l := &c.lanes[index]
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.target == nil {
		l.made++
		target, err := c.Stock.Writable(c.ctx, c.Op, strconv.Itoa(index)+"."+strconv.Itoa(l.made))
		if err != nil {
			return c.unsent(a, err)
		}
		l.target = &target
	}
	p := c.sendTo(*l.target, a)
	if c.spends(p) {
		l.target = nil
	}
	return p
}

func takesTurns(role model.Effect) bool {
	return role == model.Update || role == model.Delete || role == model.Action
}

// spends reports whether a probe may have left its target unfit for the next.
func (c *Case) spends(p *Probe) bool {
	if !p.OK() && !p.Crashed() && p.Failure != client.TimedOut {
		return false
	}
	return c.Op.Effect != model.Update || p.Intent == Invalid && c.Op.Method != http.MethodPut
}

func (c *Case) sendTo(target records.Target, a Attempt) *Probe {
	if a.Move != nil {
		target.Ref = a.Move(target.Ref)
	}
	if r := c.Op.Resource; r != nil && a.Intent != Stray && (c.Op.Effect == model.Create) {
		_, _ = c.Stock.Pilot(c.ctx, r) // If it failed, this probe shows why.
		if a.Target == nil && a.Move == nil || a.Intent != Invalid {
			c.Stock.TakeCensus(c.ctx, r, target)
		}
	}
	draft := c.Stock.Draft(c.ctx, c.Op, target, c.salt())
	draft.Media = a.Media
	p := c.attempt(draft, a, false)
	if again := draft.AfterConflict(p.Exchange); again != nil {
		draft, p = again, c.attempt(again, a, false)
	}
	if p.Flaky() && c.mayRepeat(target) {
		draft = c.Stock.Draft(c.ctx, c.Op, target, c.salt())
		draft.Media = a.Media
		if again := c.attempt(draft, a, true); again.Failure != client.Held && again.Failure != client.Stopped {
			p = again
		}
	}
	c.record(p)
	return p
}

// mayRepeat is false for a DELETE that took effect though its answer was lost: the id may be another record's by now.
func (c *Case) mayRepeat(target records.Target) bool {
	if !c.Op.Removes() || !c.Guard.Owns(target.Ref) {
		return true
	}
	back := c.Stock.Fetch(c.ctx, target.Ref)
	return back != nil && back.OK() && c.Guard.Is(target.Record, c.Graph.Envelope.Of(back))
}

func (c *Case) attempt(draft *supply.Draft, a Attempt, newConnection bool) *Probe {
	in, err := input(draft, a)
	if err != nil {
		return c.unsent(a, err)
	}
	if a.Input != nil {
		a.Input(&in)
	}
	req, err := draft.Request(in)
	if err != nil {
		return c.unsent(a, err)
	}
	if a.Request != nil {
		a.Request(req)
	}
	req.NewConnection = req.NewConnection || newConnection
	// An operation that ends the login makes 401 the right answer from then on.
	req.ExpectRefusal = req.ExpectRefusal || c.Op.Sensitive
	p := c.probe(a)
	p.Exchange, p.Made = c.Guard.Send(c.ctx, req)
	p.Input, p.Target, p.Guessed = in, draft.Target, draft.Guessed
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

func input(draft *supply.Draft, a Attempt) (wire.Input, error) {
	switch {
	case len(a.Changes) > 0:
		return draft.Apply(a.Changes...)
	case a.ControlOf != nil:
		return draft.Control(*a.ControlOf)
	case a.Full:
		draft.Rich = true
	case a.Bare:
		draft.Rich = false
	}
	return draft.Minimal()
}

// SendRaw sends a request that no operation describes. Its Path includes the base path.
func (c *Case) SendRaw(req *client.Request, intent Intent, sent string) *Probe {
	c.sent++
	if req.Header == nil {
		req.Header = http.Header{}
	}
	if req.Header.Get("Accept") == "" && c.Client.UserHeader("Accept") == "" && req.Identity != client.Browser {
		req.Header.Set("Accept", "application/json, */*;q=0.1")
	}
	p := c.probe(Attempt{Intent: intent, Sent: sent})
	if p.Exchange, p.Made = c.Guard.Send(c.ctx, req); p.Flaky() {
		again := *req
		again.NewConnection = true
		if x, made := c.Guard.Send(c.ctx, &again); x.Failure != client.Held && x.Failure != client.Stopped {
			p.Exchange, p.Made = x, made
		}
	}
	c.record(p)
	return p
}

// SendPlain sends one GET, without credentials, to the plain-HTTP address that the user named. No observer sees the answer.
func (c *Case) SendPlain(address string) *Probe {
	return &Probe{Exchange: c.Client.Plain(c.ctx, address), Sent: "a GET over plain HTTP"}
}

func (c *Case) probe(a Attempt) *Probe {
	p := &Probe{Intent: a.Intent, Sent: cmp.Or(a.Sent, describe(a.Changes)), envelope: c.Graph.Envelope, order: c.label + strconv.Itoa(1e4+c.sent)}
	if a.Sent == "" && a.Media != nil {
		p.Sent += ", in a body of " + a.Media.Type
	}
	if c.Op != nil {
		p.statuses = c.Op.Config.Statuses
	}
	return p
}

func (c *Case) unsent(a Attempt, why error) *Probe {
	p := c.probe(a)
	p.Exchange = &client.Exchange{Request: &client.Request{}, Failure: client.Held, Err: why, Header: http.Header{}}
	if c.Client != nil && c.Client.Stopped() != nil && errors.Is(why, c.Client.Stopped()) {
		p.Failure = client.Stopped
	}
	return p
}

// record counts a probe towards its operation, and shows it to the observers.
func (c *Case) record(p *Probe) {
	if c.aside || p.Failure == client.Held || p.Failure == client.Stopped {
		return
	}
	s := c.Subject
	// A redirect may lead to a login page, so it must not make a run green.
	reached := p.Intent == Valid && p.Succeeded() && !p.redirected
	if reached {
		s.reached.Store(true)
	}
	s.mu.Lock()
	s.durations = append(s.durations, p.Duration)
	s.succeeded = s.succeeded || reached
	observers := s.observers
	s.mu.Unlock()
	if p.Status == 0 || p.Failure == client.Throttled || p.Intent == Negotiated || p.Intent >= Invalid && p.Succeeded() {
		return
	}
	// An observer of an error may send, and so come here again.
	if p.Heavy() && p.OK() {
		c.heavy.Lock()
		defer c.heavy.Unlock()
	}
	for _, observer := range observers {
		if !p.Crashed() || observer.Check.SeesCrashes {
			observer.observe(p)
		}
	}
}

func (c *Case) observe(p *Probe) {
	defer c.contain()
	c.Check.Observe(c, p)
}
