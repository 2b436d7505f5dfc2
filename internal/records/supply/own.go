package supply

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var errPlan = errors.New("a plan creates nothing")

// Shared returns one record of the run's own, to be read, referred to and
// built upon. It is never changed or deleted before the end.
func (s *Stock) Shared(ctx context.Context, r *model.Resource) (records.Target, error) {
	made, err := s.once(ctx, sharedKey(r), func(ctx context.Context) ([]records.Target, error) {
		target, err := s.Make(ctx, r, "shared")
		return []records.Target{target}, err
	})
	if err != nil {
		return records.Target{}, errors.Join(err, ctx.Err())
	}
	return made[0], nil
}

// sharedAlready is Shared where the record exists. It neither creates nor waits.
func (s *Stock) sharedAlready(r *model.Resource) (records.Target, bool) {
	made := s.landed(sharedKey(r))
	if len(made) == 0 {
		return records.Target{}, false
	}
	return made[0], true
}

func sharedKey(r *model.Resource) string { return "shared " + r.Template }

// Parent returns the record to create under: the user's choice, else the run's own, else an existing one.
func (s *Stock) Parent(ctx context.Context, op *model.Operation, r *model.Resource) records.Target {
	if r == nil {
		return records.Target{}
	}
	if given, ok := s.given(ctx, op, r); ok {
		return given
	}
	if own, err := s.Shared(ctx, r); err == nil {
		return own
	}
	for existing := range s.Existing(ctx, op, r) {
		return existing
	}
	return s.guess(ctx, op, r)
}

// home is the target of a resource's create.
func (s *Stock) home(ctx context.Context, r *model.Resource) records.Target {
	if r.Create == nil || r.Create.Target == r {
		return s.Parent(ctx, r.Owner(), r.Parent)
	}
	return s.Parent(ctx, r.Create, r.Create.Target)
}

// Make creates a record for one user's sole use. The salt makes its values its own.
func (s *Stock) Make(ctx context.Context, r *model.Resource, salt string) (records.Target, error) {
	if held := s.Policy.Creates(r); held != nil {
		return records.Target{}, held
	}
	if s.Guard == nil {
		return records.Target{}, errPlan
	}
	return s.MakeUnder(ctx, r, s.home(ctx, r), salt)
}

// MakeUnder is Make with a chosen target for the create.
func (s *Stock) MakeUnder(ctx context.Context, r *model.Resource, under records.Target, salt string) (records.Target, error) {
	if held := s.Policy.Creates(r); held != nil {
		return records.Target{}, held
	}
	if r.IDSource != nil {
		return s.link(ctx, r, under, salt)
	}
	survivors, _ := s.Pilot(ctx, r) // If it failed, so will this create, and say why.
	target, err := s.create(ctx, r, under, salt)
	if err != nil && len(survivors) > 0 && s.Guard.Owns(survivors[0].Ref) {
		return survivors[0], nil
	}
	return target, err
}

// link puts a new record of the lender under a parent, as a user into a team.
func (s *Stock) link(ctx context.Context, r *model.Resource, parent records.Target, salt string) (records.Target, error) {
	lent, err := s.Make(ctx, r.IDSource, r.Template+salt)
	if err != nil {
		return records.Target{}, err
	}
	target, ok := borrow(r, parent, lent)
	if !ok {
		return records.Target{}, &records.Held{Reason: "no id is known for " + r.Template, Remedy: "an id under `values` in apiconform.yaml"}
	}
	if r.Parent != nil && r.Replace != nil {
		if req, err := s.Draft(ctx, r.Replace, target, salt).Plain(nil); err == nil {
			s.Guard.Send(ctx, req)
		}
	}
	return target, nil
}

func (s *Stock) create(ctx context.Context, r *model.Resource, under records.Target, salt string) (records.Target, error) {
	s.TakeCensus(ctx, r, under)
	salt = "make " + r.Template + " " + salt
	if r.Create.Target == r {
		under = s.Vacancy(r, under, salt)
	}
	draft := s.Draft(ctx, r.Create, under, salt)
	for retried := false; ; {
		req, err := draft.Plain(nil)
		if err != nil {
			return records.Target{}, &records.Held{Reason: fmt.Sprintf("no request to %s can be made: %v", r.Create.Name(), err), Remedy: records.Remedy(r.Create, 0)}
		}
		x, made := s.Guard.Send(ctx, req)
		if len(made) > 0 && !made[0].Repeated {
			if draft.Rich {
				s.Enrich(r.Create)
			}
			return records.Target{Record: made[0]}, nil
		}
		if again := draft.AfterConflict(x); again != nil {
			draft = again
			continue
		}
		if !draft.Rich && s.WantsMore(r.Create, x) {
			draft = s.Draft(ctx, r.Create, under, salt+" rich")
			draft.Rich = true
			continue
		}
		// The outcome of a pilot or a shared record holds for the whole run.
		if x.Flaky() && !retried {
			draft, retried = s.Draft(ctx, r.Create, under, salt+" retry"), true
			continue
		}
		if s.Graph.Envelope.Succeeded(x) {
			return records.Target{}, &Unclaimed{Held: notCreated(r.Create, x, true), Draft: draft, Exchange: x}
		}
		return records.Target{}, notCreated(r.Create, x, false)
	}
}

// Unclaimed is a create that succeeded without giving the run a record of its own.
type Unclaimed struct {
	Held     error
	Draft    *Draft
	Exchange *client.Exchange
}

func (u *Unclaimed) Error() string { return u.Held.Error() }
func (u *Unclaimed) Unwrap() error { return u.Held }

// Vacancy names a record yet to be created, for a create whose client chooses the id.
func (s *Stock) Vacancy(r *model.Resource, parent records.Target, salt string) records.Target {
	var ids []string
	for _, v := range r.Variables[r.Inherited():] {
		ids = append(ids, s.invent(v, generate.Options{Salt: salt, Unique: true}))
	}
	target := records.Target{Record: records.Record{Ref: parent.Child(r, ids...)}}
	if r.Key().Schema.Kind() == schema.Integer {
		target.Ref, _ = s.Absent(target.WithID("1"), salt)
	}
	return target
}

// TakeCensus reads the list that a create at this target would add to, once.
func (s *Stock) TakeCensus(ctx context.Context, r *model.Resource, under records.Target) {
	if r.List == nil || s.Guard.Owns(under.Ref) && under.Resource == r.List.Target {
		return
	}
	for under.Resource != nil && under.Resource != r.List.Target {
		under.Ref = under.Parent()
	}
	if under.Resource == r.List.Target {
		s.listed(ctx, r, under)
	}
}

func notCreated(op *model.Operation, x *client.Exchange, succeeded bool) error {
	var held *records.Held
	switch {
	case errors.As(x.Err, &held):
		return held
	case x.Failure == client.Stopped:
		return x.Err
	case succeeded:
		return &records.Held{Reason: op.Name() + " did not show that it created a new record", Remedy: "a gjson path as `id` for that operation in apiconform.yaml"}
	}
	return &records.Held{Reason: fmt.Sprintf("the run has no record of its own to use: %s %s", op.Name(), x.Describe()), Remedy: records.Remedy(op, x.Status)}
}

// Fill adds records to a list until it has n more. It returns how many it added.
func (s *Stock) Fill(ctx context.Context, list *model.Operation, under records.Target, n int) int {
	r := list.Resource
	if r == nil || r.Create == nil || !s.Policy.Undoable(r) && !r.Create.Config.Allow && s.Policy.Mode != records.All {
		return 0
	}
	home := r.Create.Target
	if home == r {
		home = r.Parent
	}
	switch {
	case home != under.Resource && under.Resource != nil:
		return 0
	case home != under.Resource:
		under = s.home(ctx, r)
	}
	for i := range n {
		if _, err := s.MakeUnder(ctx, r, under, list.Name()+strconv.Itoa(i)); err != nil {
			return i
		}
	}
	return n
}

// Writable returns a target for one user's writes to a record: a new one of the
// run's own or, with the user's consent, one that the run did not create.
func (s *Stock) Writable(ctx context.Context, op *model.Operation, salt string) (records.Target, error) {
	r := op.Target
	if r == nil {
		return records.Target{}, nil
	}
	target, err := s.Make(ctx, r, op.Name()+" "+salt)
	if err == nil || s.Policy.Mode != records.All && !op.Config.Allow {
		return target, err
	}
	if given, ok := s.given(ctx, op, r); ok {
		return given, nil
	}
	if s.Policy.Mode != records.All {
		return records.Target{}, err
	}
	for existing := range s.Existing(ctx, op, r) {
		if op.Effect != model.Delete || s.take(existing) {
			return existing, nil
		}
	}
	return s.guess(ctx, op, r), nil
}

func (s *Stock) take(target records.Target) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.taken == nil {
		s.taken = map[string]bool{}
	}
	free := !s.taken[target.Key()]
	s.taken[target.Key()] = true
	return free
}
