package supply

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// Shared returns one record of the run's own, to be read, referred to and
// built upon. It is never changed or deleted before the end.
func (s Supply) Shared(r *model.Resource) (records.Target, error) {
	if job, ok := s.startedJob(r); ok {
		return job, nil
	}
	made, err := s.once(taskKey{job: makeShared, resource: r}, func(s Supply) ([]records.Target, error) {
		target, err := s.Make(r, "shared")
		if err == nil {
			s.builder.Known.AddShared(target)
		}
		return []records.Target{target}, err
	})
	if err != nil {
		return records.Target{}, errors.Join(err, s.ctx.Err())
	}
	return made[0], nil
}

// Parent returns the record to create under: the user's choice, else the run's own, else an existing
// one that may be used. Failing those it returns any, under which the guard then admits no write.
func (s Supply) Parent(op *model.Operation, r *model.Resource) records.Target {
	if r == nil {
		return records.Target{}
	}
	if given, ok := s.Finder().Given(op, r); ok {
		return given
	}
	if own, err := s.Shared(r); err == nil {
		return own
	}
	for usable := range s.Finder().Usable(op, r) {
		return usable
	}
	for existing := range s.Finder().Existing(op, r) {
		return existing
	}
	return s.Finder().GuessOf(op, r)
}

// home is the target of a resource's create.
func (s Supply) home(r *model.Resource) records.Target {
	if r.Create == nil || r.Create.Target == r {
		return s.Parent(r.Owner(), r.Parent)
	}
	return s.Parent(r.Create, r.Create.Target)
}

// Make creates a record for one user's sole use. The salt makes its values its own.
func (s Supply) Make(r *model.Resource, salt string) (records.Target, error) {
	if held := s.builder.Policy.Creates(r); held != nil {
		return records.Target{}, held
	}
	return s.MakeUnder(r, s.home(r), salt)
}

// MakeUnder is Make with a chosen target for the create.
func (s Supply) MakeUnder(r *model.Resource, under records.Target, salt string) (records.Target, error) {
	if held := s.builder.Policy.Creates(r); held != nil {
		return records.Target{}, held
	}
	if r.IDSource != nil {
		return s.link(r, under, salt)
	}
	survivors, _ := s.Canary(r) // If it failed, so will this create, and say why.
	target, err := s.create(r, under, salt)
	if err != nil && len(survivors) > 0 && s.guard.Owns(survivors[0].Ref) {
		return survivors[0], nil
	}
	return target, err
}

// link puts a new record of the IDSource under a parent, as a user into a team.
func (s Supply) link(r *model.Resource, parent records.Target, salt string) (records.Target, error) {
	lent, err := s.Make(r.IDSource, r.Template+salt)
	if err != nil {
		return records.Target{}, err
	}
	target, ok := draft.Borrow(r, parent, lent)
	if !ok {
		return records.Target{}, &records.Held{Reason: "no id is known for " + r.Template, Remedy: "an id under `values` in apiconform.yaml"}
	}
	if r.Parent != nil && r.Replace != nil {
		if req, err := s.Finder().Draft(r.Replace, target, salt).Plain(nil); err == nil {
			s.guard.Send(s.ctx, req)
		}
	}
	return target, nil
}

// Crowded reports a resource whose create was refused while the run had several of its records, as under a quota.
func (s *Store) Crowded(r *model.Resource) bool {
	_, crowded := s.crowded.Load(r)
	return crowded
}

// Unclaimed is a create that succeeded without giving the run a record of its own.
type Unclaimed struct {
	Held     error
	Draft    *draft.Draft
	Exchange *client.Exchange
}

func (u *Unclaimed) Error() string { return u.Held.Error() }
func (u *Unclaimed) Unwrap() error { return u.Held }

// TakeCensus reads the list that a create at this target would add to, once.
func (s Supply) TakeCensus(r *model.Resource, under records.Target) {
	if r.List == nil || s.guard.Owns(under.Ref) && under.Resource == r.List.Target {
		return
	}
	for under.Resource != nil && under.Resource != r.List.Target {
		under.Ref = under.Parent()
	}
	if under.Resource == r.List.Target {
		s.Listed(r, under)
	}
}

func (s Supply) notCreated(op *model.Operation, x *client.Exchange, succeeded bool) error {
	var held *records.Held
	switch {
	case errors.As(x.Err, &held):
		return held
	case x.Failure == client.Stopped:
		return x.Err
	case succeeded:
		return &records.Held{Reason: op.Name() + " did not show that it created a new record", Remedy: "a gjson path as `id` for that operation in apiconform.yaml"}
	}
	said, status := x.Describe(), x.MeantStatus()
	if blocker, blocked := s.builder.Repairs.Blocker(op); blocked && x.Outcome().IsRefusal() {
		said, status = blocker.Said, blocker.Status
	}
	return &records.Held{Reason: fmt.Sprintf("the run has no record of its own to use: %s %s", op.Name(), said), Remedy: records.Remedy(op, status)}
}

// Fill adds records to a list until it has n more. It returns how many it added.
func (s Supply) Fill(list *model.Operation, under records.Target, n int) int {
	r := list.Resource
	if r == nil || r.Create == nil || !s.builder.Policy.Undoable(r) && !r.Create.Config.Allow && s.builder.Policy.Mode != records.All {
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
		under = s.home(r)
	}
	for i := range n {
		made, err := s.MakeUnder(r, under, list.Name()+strconv.Itoa(i))
		if err != nil {
			return i
		}
		s.mu.Lock()
		s.fillers = append(s.fillers, made.Ref)
		s.mu.Unlock()
	}
	return n
}

// DiscardFillers deletes the records that Fill added, once the lists have been judged.
func (s *Store) DiscardFillers(workers int) {
	s.mu.Lock()
	fillers := s.fillers
	s.fillers = nil
	s.mu.Unlock()
	parallel.Each(len(fillers), workers, func(i int) { s.guard.Discard(fillers[i]) })
}

// Writable returns a target for one user's writes to a record: a new one of the
// run's own or, with the user's consent, one that the run did not create.
func (s Supply) Writable(op *model.Operation, salt string) (records.Target, error) {
	r := op.Target
	if r == nil {
		return records.Target{}, nil
	}
	target, err := s.Make(r, op.Name()+" "+salt)
	if err == nil || s.builder.Policy.Mode != records.All && !op.Config.Allow {
		return target, err
	}
	if given, ok := s.Finder().Given(op, r); ok {
		return given, nil
	}
	if s.builder.Policy.Mode != records.All {
		return records.Target{}, err
	}
	for existing := range s.Finder().Existing(op, r) {
		if op.Effect != model.Delete || s.take(existing) {
			return existing, nil
		}
	}
	return s.Finder().GuessOf(op, r), nil
}

func (s Supply) take(target records.Target) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	free := !s.taken[target.Key()]
	s.taken[target.Key()] = true
	return free
}
