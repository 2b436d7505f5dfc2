package fuzz

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/runid"
)

// This file is about the records that a trial has for itself.

// ownsParent reports a resource whose record the trial has, or will have, so that it makes the children under that.
func (s *sending) ownsParent(r *model.Resource) bool {
	return slices.ContainsFunc(s.steps, func(other step) bool { return other.Target == r && (other.own || other.ChangesTarget()) })
}

// record returns the trial's record of a resource, and makes one if there is none.
func (s *sending) record(o *operation, r *model.Resource) (records.Target, bool) {
	target, ok := s.latest[r]
	if ok || !s.mayOwn(o, r) {
		return target, ok
	}
	if home := r.Create.Target; home == nil || home == r || !s.ownsParent(home) {
		target, ok = s.c.Records().Make(r)
	} else if parent, hasParent := s.record(o, home); hasParent && s.stands(parent) {
		target, ok = s.c.Records().MakeUnder(r, parent)
	}
	if ok {
		s.add(target)
	}
	return target, ok
}

func (s *sending) isGone(ref model.Ref) bool {
	return ref.Resource != nil && (s.gone[ref.Key()] || s.isGone(ref.Parent()))
}

// stands reports a record of the trial's that is still there.
func (s *sending) stands(target records.Target) bool {
	if s.isGone(target.Ref) {
		return false
	}
	if s.unsure[target.Key()] {
		s.recognise(target, s.c.Records().Fetch(target.Ref))
	}
	return !s.unsure[target.Key()]
}

// recognise notes a read, or nil, that shows a record to be still the run's.
func (s *sending) recognise(target records.Target, x *client.Exchange) {
	if x == nil || !x.OK() {
		return
	}
	if stored := s.c.Graph.Envelope.Of(x); runid.In(stored, s.c.Records().Marker()) || s.c.Records().Is(target.Record, stored) {
		delete(s.unsure, target.Key())
	}
}

// discard has the guard delete a record. The id of one that is gone may be that of another trial's record by now.
func (s *sending) discard(target records.Target) {
	if !s.isGone(target.Ref) {
		s.c.Records().Discard(target)
		s.gone[target.Key()] = true
	}
}

// add notes a new record, which may have the id of a deleted one.
func (s *sending) add(target records.Target) {
	s.latest[target.Resource], s.made = target, append(s.made, target)
	delete(s.gone, target.Key())
}

// discardBelow deletes the trial's records under one, since they might be out of reach without it.
func (s *sending) discardBelow(parent model.Ref) {
	for _, target := range slices.Backward(s.made) {
		if r := target.Resource; r != parent.Resource && (r.Within(parent.Resource) || r.Create != nil && r.Create.Target == parent.Resource) {
			s.discard(target)
		}
	}
}

// book notes what a step has done to the trial's records.
func (s *sending) book(step step, p *check.Probe) {
	for _, record := range p.Made {
		if !record.Repeated {
			s.add(records.Target{Record: record})
		}
	}
	if step.Removes() && (p.OK() || records.Missing(p.Exchange)) {
		s.gone[s.latest[step.Target].Key()], s.gone[p.Target.Key()] = true, true
	}
	if step.Effect == model.Read {
		if step.own && step.Operation == step.Target.Read && len(step.changes) == 0 {
			s.recognise(s.latest[step.Target], p.Exchange)
		}
		return
	}
	s.linked = s.linked || step.SetsLinks()
	if p.OK() {
		s.lastWrite, s.unlawful = step.Name(), s.unlawful || !s.lawful(step, p)
	}
	for _, target := range s.made {
		if step.Effect == model.Action && p.OK() || !p.OK() && !p.Outcome().IsRefusal() {
			s.unsure[target.Key()] = true
		}
	}
}

// restore writes ordinary values to a record whose delete has crashed, so that the next one may remove it.
func (s *sending) restore(target records.Target) {
	for _, op := range []*model.Operation{target.Resource.Replace, target.Resource.Patch} {
		if update := s.find(op); update != nil && s.usable(update) && s.stands(target) {
			c := s.c.On(op)
			if !c.Send(check.Attempt{Target: &target, Full: true}).OK() {
				c.Send(check.Attempt{Target: &target})
			}
			return
		}
	}
}
