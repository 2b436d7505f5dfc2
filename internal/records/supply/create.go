package supply

import (
	"errors"
	"fmt"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/records/repair"
)

// creation is one try to make a record.
type creation struct {
	repair.Try
	draft *draft.Draft
	made  records.Record
}

// create makes one record, and repairs the request if that is refused.
func (s Supply) create(r *model.Resource, under records.Target, salt string) (records.Target, error) {
	s.TakeCensus(r, under)
	salt = "make " + r.Template + " " + salt
	if r.Create.Target == r {
		under = s.Finder().Vacancy(r, under, salt)
	}
	recipe, worked := s.builder.Repairs.Recipe(r.Create)
	c := s.tryCreate(r, under, salt, recipe)
	// The outcome of a canary or a shared record holds for the whole run.
	for repeat, retry := c.Exchange.Doubt(), salt; repeat && c.made.Resource == nil && s.guard.MayRepeat(s.ctx, c.Exchange); repeat = c.Exchange.Paused() {
		retry += " retry"
		d := s.Finder().Draft(r.Create, under, retry)
		d.Recipe = recipe
		c = s.send(d, c.Exchange)
	}
	if first, tries := c, 0; !c.Succeeded {
		first.draft.Repair(first.Try, true, func(recipe repair.Recipe) repair.Try {
			tries++
			again := s.tryCreate(r, under, fmt.Sprint(salt, " repair ", tries), recipe)
			if again.Succeeded {
				c = again
			}
			return again.Try
		})
	}
	x := c.Exchange
	if c.made.Resource == nil && !worked && x.Failure != client.Held && !x.Outcome().IsRefusal() {
		s.givenUp.Store(r, true)
	}
	switch {
	case c.made.Resource != nil:
		if !worked {
			s.builder.Repairs.Learn(r.Create, c.draft.Recipe)
		}
		return records.Target{Record: c.made}, nil
	case x.OK():
		return records.Target{}, &Unclaimed{Held: s.notCreated(r.Create, x, true), Draft: c.draft, Exchange: x}
	case x.Outcome().IsRefusal() && x.Outcome() != client.NoLogin && s.guard.Standing(r) > 1:
		s.crowded.Store(r, true)
	}
	return records.Target{}, s.notCreated(r.Create, x, false)
}

// tryCreate sends a create by a recipe, and again after a conflict.
func (s Supply) tryCreate(r *model.Resource, under records.Target, salt string, recipe repair.Recipe) creation {
	d := s.Finder().Draft(r.Create, under, salt)
	d.Recipe = recipe
	c := s.send(d, nil)
	for d = d.AfterConflict(c.Input, c.Exchange); d != nil; d = d.AfterConflict(c.Input, c.Exchange) {
		c = s.send(d, nil)
	}
	return c
}

// send sends one create, or the read of a list. repeats is the exchange whose answer was in doubt, or nil.
func (s Supply) send(d *draft.Draft, repeats *client.Exchange) creation {
	c := creation{draft: d}
	var req *client.Request
	in, err := d.Minimal()
	if c.Input = in; err == nil {
		req, err = d.Request(in)
	}
	if err != nil {
		if _, held := errors.AsType[*records.Held](err); !held {
			err = &records.Held{Reason: fmt.Sprintf("no request to %s can be made: %v", d.Op.Name(), err), Remedy: records.Remedy(d.Op, 0)}
		}
		c.Exchange = &client.Exchange{Request: &client.Request{}, Failure: client.Held, Err: err}
		return c
	}
	req.Repeats = repeats
	x, made := s.guard.Send(s.ctx, req)
	if c.Exchange, c.Succeeded = x, x.OK() || len(made) > 0; len(made) > 0 && !made[0].Repeated {
		c.made = made[0]
	}
	return c
}

// Vacancy names a record that does not exist yet, for a create whose client chooses the id. The kind's canary comes first.
func (s Supply) Vacancy(r *model.Resource, salt string) records.Target {
	_, _ = s.Canary(r) // If it failed, so will the create, and say why.
	return s.Finder().Vacancy(r, s.home(r), salt)
}
