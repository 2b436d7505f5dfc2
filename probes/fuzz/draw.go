package fuzz

import (
	"math/rand/v2"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
)

// longestTrial bounds the steps of a trial.
const longestTrial = 8

// urn lists the operations that a trial may be about, each as often as it has things to vary.
func (z *fuzzer) urn() (urn []*operation) {
	const most = 8
	for _, o := range z.operations {
		weight := min(len(o.open()), most)
		// Actions move a record from one state to another, and often have no input.
		if o.Effect == model.Action {
			weight = most
		}
		if z.mayOwn(o, o.subject()) {
			weight += 2
		}
		if z.usable(o) {
			urn = append(urn, slices.Repeat([]*operation{o}, weight)...)
		}
	}
	return urn
}

// open lists the inputs that are not known to crash the operation by themselves.
func (o *operation) open() []*input {
	return slices.DeleteFunc(slices.Clone(o.inputs), func(in *input) bool { return o.explains([]change{{input: in}}) })
}

// draw makes a trial: a new one, or one that departs from a trial which got a new answer.
func (z *fuzzer) draw(r *rand.Rand, urn []*operation) trial {
	o := pick(r, urn)
	switch {
	case oneIn(r, 3) && len(o.corpus) > 0:
		return z.mutate(r, pick(r, o.corpus))
	case z.mayOwn(o, o.subject()) && (o.ChangesTarget() || len(o.open()) == 0 || oneIn(r, 3)):
		return z.sequence(r, o)
	}
	return trial{step{operation: o}.varied(r)}
}

// varied returns the step with one or more further changes. Each takes the place of those that it clashes with.
func (s step) varied(r *rand.Rand) step {
	const most = 4
	open := s.open()
	for again := len(open) > 0; again; again = oneIn(r, 2) && len(s.changes) < most {
		c := pick(r, open).draw(r)
		s.changes = append(slices.DeleteFunc(slices.Clone(s.changes), func(old change) bool { return c.clashes(old.input) }), c)
	}
	return s
}

// sequence makes steps on one record. They are drawn from a few operations only, so that those meet in many orders.
func (z *fuzzer) sequence(r *rand.Rand, focus *operation) (t trial) {
	subject, related := focus.subject(), z.related(focus)
	few := []*operation{focus}
	for range r.IntN(4) {
		few = append(few, pick(r, related))
	}
	if i := slices.IndexFunc(related, func(o *operation) bool { return o.Operation == subject.Create }); i >= 0 && (oneIn(r, 3) || focus.Effect == model.Create) {
		t = append(t, z.stepOf(r, related[i], subject))
	}
	for length := 2 + r.IntN(longestTrial-1); len(t) < length; {
		t = append(t, z.stepOf(r, pick(r, few), subject))
	}
	return t
}

// related lists the operations on the record that one is about, on the records right under that, and on its parent.
func (z *fuzzer) related(focus *operation) []*operation {
	subject, related := focus.subject(), []*operation{focus}
	for _, o := range z.operations {
		other := o.subject()
		near := other == subject || o.Resource == subject || z.mayOwn(o, other) && (other.Create.Target == subject || subject.Create.Target == other && o.OnRecord())
		if near && o != focus && z.usable(o) {
			related = append(related, o)
		}
	}
	return related
}

// stepOf leaves half of the steps valid, since a refused step changes no state.
func (z *fuzzer) stepOf(r *rand.Rand, o *operation, subject *model.Resource) step {
	s := step{operation: o, own: z.mayOwn(o, o.Target) && (o.Resource != subject || o.Target == subject || o.ChangesTarget())}
	switch {
	case oneIn(r, 2):
		return s.varied(r)
	case o.Effect != model.Read && oneIn(r, 2):
		return s.filled(r)
	}
	return s
}

// filled returns the step with about half of its optional inputs, each with a generated value.
func (s step) filled(r *rand.Rand) step {
	const most = 8
	open := s.open()
	for _, i := range r.Perm(len(open)) {
		in := open[i]
		if in.Optional && len(s.changes) < most && oneIn(r, 2) && !slices.ContainsFunc(s.changes, func(c change) bool { return in.clashes(c.input) }) {
			s.changes = append(s.changes, change{input: in})
		}
	}
	return s
}

// mutate varies a step of a trial further, or adds steps to it.
func (z *fuzzer) mutate(r *rand.Rand, old trial) trial {
	t, last := slices.Clone(old), old.last()
	if len(t) < longestTrial && z.mayOwn(last.operation, last.subject()) && (len(t) > 1 || last.Effect != model.Read) && oneIn(r, 2) {
		related := z.related(last.operation)
		for range min(1+r.IntN(3), longestTrial-len(t)) {
			t = append(t, z.stepOf(r, pick(r, related), last.subject()))
		}
		return t
	}
	t[len(t)-1] = last.varied(r)
	return t
}
