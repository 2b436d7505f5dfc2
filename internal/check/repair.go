package check

import (
	"context"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
)

// draft starts the request of an attempt.
func (c *Case) draft(target records.Target, a Attempt, salt string) *draft.Draft {
	d := c.supply().Finder().Draft(c.Op, target, salt)
	d.Media, d.Recipe = a.Media, c.recipe(a)
	return d
}

func (c *Case) recipe(a Attempt) repair.Recipe {
	if a.Recipe != nil {
		return *a.Recipe
	}
	return c.Requests().Recipe()
}

// prepare puts a record of the run's own into the state that a draft's recipe needs.
func (c *Case) prepare(d *draft.Draft) {
	if first := d.Recipe.First; first != nil && c.service.Guard.Owns(d.Target.Ref) {
		recipe, _ := c.service.Builder.Repairs.Recipe(first)
		recipe.First = nil
		c.On(first).Send(Attempt{Target: &d.Target, Recipe: &recipe})
	}
}

// sendValid sends the minimal request and, if that is refused, looks for one that is not. All probes then start from that one.
func (c *Case) sendValid(target *records.Target) *Probe {
	repairs := &c.service.Builder.Repairs
	p := c.Send(Attempt{Intent: Valid, Target: target})
	if c.service.Builder.NeedsPaging(c.Op, p.Exchange) {
		p = c.Send(Attempt{Intent: Valid, Target: target})
	}
	if p.Succeeded() {
		repairs.Learn(c.Op, repairs.Inherit(c.Op, c.Requests().Recipe(), p.Input))
	}
	if p.Succeeded() || p.Failure != client.Answered {
		return p
	}
	var last *Probe
	rules := c.supply().Finder().Draft(c.Op, p.Target, "repair")
	send := func(recipe repair.Recipe) repair.Try {
		trial := c.On(c.Op)
		trial.history = new(history)
		last = trial.Send(Attempt{Intent: Valid, Target: target, Recipe: &recipe})
		return last.try()
	}
	if !rules.Repair(p.try(), false, send) {
		// The first refusal would send the user after something that the run has already put right.
		if blocker, blocked := repairs.Blocker(c.Op); blocked && p.Outcome().IsRefusal() && send(blocker.Recipe).Exchange.Outcome().IsRefusal() {
			return last
		}
		return p
	}
	c.publish(last)
	return last
}

func (p *Probe) try() repair.Try {
	return repair.Try{Input: p.Input, Exchange: p.Exchange, Succeeded: p.Succeeded()}
}

// CrashedLike reports a crash that nothing tells from that of another request to the operation.
func (p *Probe) CrashedLike(other *Probe) bool {
	return p.Crashed() && other.Crashed() && repair.SayTheSame(p.op.Operation, p.try(), other.try())
}

// PointsAt reports a refusal of the request's content that gives the very path of an input.
func (p *Probe) PointsAt(slot generate.Slot) bool {
	return p.Outcome() == client.Invalid && repair.PointsAt(p.Exchange, slot)
}

// noteShown keeps the values in the answer to a read, for later repairs.
func (c *Case) noteShown(p *Probe) {
	if !p.OK() || !p.Whole() {
		return
	}
	payload := p.Payload()
	if c.Op.List != nil {
		payload, _ = c.Op.List.Rows(p.Exchange)
	}
	c.service.Builder.Repairs.Shown.Note(c.Op, p.Target.Ref, payload, c.service.Builder.RunID)
}

// readElsewhere tries the addresses that other answers suggest, for a read that found no record.
func (c *Case) readElsewhere(failed *Probe) *Probe {
	aboutRecord := records.Missing(failed.Exchange) || failed.Target.Guessed && (failed.Outcome() == client.Invalid || failed.Outcome() == client.Crashed)
	if c.Op.Target == nil || c.Op.MayTouch() || !aboutRecord {
		return failed
	}
	for _, target := range c.supply().Finder().Elsewhere(c.Op, c.Op.Target) {
		if p := c.sendValid(&target); p.Succeeded() {
			c.noteShown(p)
			return p
		}
	}
	return failed
}

// TryAgain sends the control of an operation once more, with all that the run has learned since, and reports whether it succeeds now.
// No check sees it.
func (s *Service) TryAgain(ctx context.Context, op *model.Operation) bool {
	o := &OperationRun{Op: op, service: s, name: op.Name() + " again"}
	c := o.sender(ctx, "")
	c.uncounted = true
	defer o.own.discard(s.Guard)
	if op.Effect == model.Read {
		return c.findReadable().Succeeded()
	}
	return c.sendValid(nil).Succeeded()
}
