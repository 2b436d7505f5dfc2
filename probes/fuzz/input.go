package fuzz

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// input is one input of an operation, with the values that it can have without harm.
type input struct {
	generate.Field
	// listed are the variations that the ordinary run sends one at a time.
	listed []generate.Change
	// shown are values from the service's answers. A write gets none: any of them may be the code by which other records are found.
	shown []any
	// random is set where it takes the random values of its form.
	random bool
	// free is set where a text may be replaced whole. Any other only gets an ending, and so keeps the run's mark.
	free bool
	// prose is set where a text may have characters that stand for others in a pattern or a path.
	prose bool
	// isKey is set where it names the record that a read is addressed to, or a parent of that.
	isKey bool
	// most bounds the size of a number, unless it is 0.
	most float64
}

// The bounds on numbers that may say how much work is done.
const (
	mostWork     = 10
	mostRows     = 200
	mostInAction = 1000
)

// mostItems bounds the length of an array.
const mostItems = 20

// inputsOf lists the inputs that the fuzzer may vary. The operation's control has succeeded.
func inputsOf(c *check.Case) []*input {
	target := c.ControlProbe().Target
	changes := c.Requests().Changes(target, nil)
	own, _ := variation.OwnRecord(c)
	fields := c.Requests().Fields(target)
	marked := slices.ContainsFunc(fields, func(f generate.Field) bool { return f.Marking })
	var inputs []*input
	for _, f := range fields {
		in := &input{Field: f, most: largest(c.Op, f.Slot.Name)}
		if c.Op.Effect == model.Read {
			in.random = true
			if in.most == 0 {
				in.shown = c.Requests().Shown(f.Slot)
			}
			in.free = f.Slot.Param == nil || f.Slot.Param.In != spec.InPath
			in.prose, in.isKey = in.free, slices.Contains(c.Op.Variables, f.Slot.Param)
		} else if !in.admitToWrite(c, own, marked) {
			continue
		}
		for _, change := range changes {
			if change.Slot.Is(f.Slot) && in.mayList(change) {
				in.listed = append(in.listed, change)
			}
		}
		inputs = append(inputs, in)
	}
	return inputs
}

// largest returns the bound on a number, or 0.
func largest(op *model.Operation, name string) float64 {
	switch {
	case op.List != nil && op.List.Size != nil && op.List.Size.Name == name:
		return mostRows
	case op.List.Turns(name):
		return 0
	case vocabulary.Hazards.Workload.In(name):
		return mostWork
	case op.Effect == model.Action:
		return mostInAction
	}
	return 0
}

// admitToWrite says which values an input of a write takes, and reports false if it takes none. They stay within
// a record of the run's own, and leave it fit to be found and deleted. marked is set where the request holds the run's mark.
func (in *input) admitToWrite(c *check.Case, own records.Record, marked bool) bool {
	name, creates := in.Slot.Name, c.Op.Effect == model.Create
	reaches := func(name string) bool {
		h, v := &vocabulary.Hazards, &vocabulary.Inputs
		return h.Scope.In(name) || h.ReachingText.Ends(name) || v.Consequence.Ends(name) || v.Trigger.Ends(name) || v.Expression.Ends(name)
	}
	in.prose = in.Form == generate.FreeText && in.Slot.IsProse() && !in.Naming
	switch {
	// Any other value of a rule may say what it acts on, and that of an upsert which record it finds.
	case !in.prose && (own.Resource.Rule || creates && (c.Op.MayUpsert() || !marked)):
		return false
	case reaches(name), slices.ContainsFunc(in.Slot.Path, reaches), words.FoldsTo(name, own.KeyMember):
		return false
	case in.Naming && variation.NamedByText(c, own):
		return false
	// If such a create crashes, its record is looked for by a text that the service may have changed.
	case creates && (in.Naming && !variation.NamedByAnswer(c) || in.Marking && in.Spare == nil):
		return false
	}
	switch in.Form {
	case generate.Flag:
		in.random = c.Op.Effect != model.Action && variation.MayRaise(c, name)
		return in.random
	case generate.Array:
		in.random = !in.Marking
	case generate.Date, generate.DateTime:
		// To an action, a date may say how far back it reaches.
		in.random = c.Op.Effect != model.Action
	default:
		in.random = true
	}
	return true
}

// mayList reports a variation that is harmless beside others, and when it is sent many times.
func (in *input) mayList(change generate.Change) bool {
	large := change.Kind == generate.Boundary || change.Kind == generate.Constraint || change.Kind == generate.Overflow || change.Kind == generate.BadFormat
	return !in.Naming && (in.most == 0 || in.Form == generate.FreeText || !large)
}

// clashes reports inputs that cannot both be changed in one request.
func (in *input) clashes(other *input) bool {
	needs := func(a, b *input) bool { return a.Slot.Within(b.Slot) || a.Spare != nil && a.Spare.Within(b.Slot) }
	return needs(in, other) || needs(other, in)
}
