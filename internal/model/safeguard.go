package model

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// Safeguard is an input of a write that is held to one value, since another would reach past the record.
type Safeguard struct {
	*paging.Input
	Value any
	// Needed is set where leaving the input out is as bad as any other value.
	Needed bool
}

// Safeguards lists them: the switch of a rule, a mode such as replace, and flags that widen a write or protect a record from its delete.
func (o *Operation) Safeguards() []Safeguard {
	o.safeguardsOnce.Do(func() {
		if o.Effect == Read {
			return
		}
		for _, in := range paging.Inputs(o.Operation) {
			if s, ok := o.safeguard(in); ok {
				o.safeguards = append(o.safeguards, s)
			}
		}
	})
	return o.safeguards
}

func (o *Operation) safeguard(in *paging.Input) (Safeguard, bool) {
	v, flat := vocabulary.Inputs, in.Schema.Flat()
	flag := in.Schema.Kind() == schema.Boolean
	if off, ok := switchedOff(in); ok && o.describesRule() && len(in.Path) <= 2 && (in.Holder == "" || vocabulary.Records.Wrapper.Has(in.Holder)) {
		return Safeguard{in, off, o.Method != http.MethodPatch || in.Required}, true
	}
	if flag && (v.Widening.In(in.Leaf) || v.Exclusive.Has(in.Leaf) || v.Protection.In(in.Leaf)) {
		return Safeguard{in, false, flat.Default == true}, true
	}
	destructive := func(value any) bool {
		text, _ := value.(string)
		return v.Widening.In(text) || v.Destructive.Has(text) || v.Erasing.In(text)
	}
	if i := slices.IndexFunc(flat.Enum, func(value any) bool { return value != nil && !destructive(value) }); i >= 0 && slices.ContainsFunc(flat.Enum, destructive) {
		if flat.Default != nil && !destructive(flat.Default) {
			return Safeguard{in, flat.Default, false}, true
		}
		return Safeguard{in, flat.Enum[i], flat.Default != nil}, true
	}
	return Safeguard{}, false
}

// switchedOff returns the value by which an input would switch a rule off.
func switchedOff(in *paging.Input) (any, bool) {
	v, kind := vocabulary.Inputs, in.Schema.Kind()
	switch on := vocabulary.Records.Active.Has(in.Leaf) || v.On.Has(in.Leaf); {
	case kind == schema.Boolean && (on || v.Off.Has(in.Leaf)):
		return !on, true
	case vocabulary.Records.State.Has(in.Leaf):
		choices := in.Schema.Flat().Enum
		if i := slices.IndexFunc(choices, func(value any) bool { return v.Off.Has(envelope.Text(value)) }); i >= 0 {
			return choices[i], true
		}
	}
	return nil, false
}

// describesRule reports a create or an update of a record that acts by itself once it exists.
func (o *Operation) describesRule() bool {
	r := o.Acts()
	return r != nil && r.Rule && (o.Effect == Create || o.Effect == Update || r.Create == o)
}

// StartsRule reports a create of a rule that acts on something, and that has no switch.
func (o *Operation) StartsRule() bool {
	if !o.describesRule() || o.Effect != Create && o.Target.Create != o || !hasInput(o, vocabulary.Inputs.Consequence) {
		return false
	}
	return !slices.ContainsFunc(o.Safeguards(), func(s Safeguard) bool { _, isSwitch := switchedOff(s.Input); return isSwitch && s.Needed })
}

// isRule goes by the resource's name, or by a create that takes both a trigger and what follows from it.
func isRule(r *Resource) bool {
	if r.Create == nil {
		return false
	}
	named := slices.ContainsFunc(slices.Collect(maps.Keys(vocabulary.Records.Rule)), func(noun string) bool { return strings.HasSuffix(r.Noun, noun) })
	return named || hasInput(r.Create, vocabulary.Inputs.Trigger) && hasInput(r.Create, vocabulary.Inputs.Consequence)
}

// hasInput reports a member at the top of the body, or a parameter, whose name ends in one of some words.
func hasInput(op *Operation, names words.Set) bool {
	return slices.ContainsFunc(paging.Inputs(op.Operation), func(in *paging.Input) bool {
		return names.Ends(in.Name) || names.Has(in.Name) || len(in.Path) > 0 && names.Ends(in.Path[0])
	})
}

// Copies reports an action that makes another record like its own.
func (o *Operation) Copies() bool {
	return slices.ContainsFunc(o.wording.all(), func(s statement) bool { return vocabulary.Operations.Copy[strings.TrimSuffix(s.Word, "s")] })
}

// Cascades reports a delete whose prose says that the records below its own go too.
func (o *Operation) Cascades() bool {
	return vocabulary.Operations.Cascade.In(o.Summary + ". " + o.Description)
}

// Relates reports an action that joins its record to another, which one of its inputs then names.
func (o *Operation) Relates() bool {
	return slices.ContainsFunc(o.wording.all(), func(s statement) bool {
		return o.Effect == Action && vocabulary.Operations.Relate[strings.TrimSuffix(s.Word, "s")]
	})
}

// releases reports an action that takes a record out of a state in which it may not be deleted.
func (o *Operation) releases() bool {
	return o.ChangesTarget() && !o.OnRecord() && vocabulary.Operations.Release[o.wording.path.Word]
}

// TakesKeyOnCreate reports a resource whose client chooses the key, in a required input of the create.
func (r *Resource) TakesKeyOnCreate() bool {
	if r.Create == nil {
		return false
	}
	key := keySlot(r.Create, r)
	return key != nil && key.Required
}

// ReadOnly reports a resource whose records the API can neither create, change nor delete.
func (r *Resource) ReadOnly() bool {
	return r.Create == nil && r.Delete == nil && r.Replace == nil && r.Patch == nil
}

// CallerRead finds the read that answers with the caller's own record of a resource, such as GET /users/me or GET /user; or nil.
func (g *Graph) CallerRead(r *Resource) *Operation {
	if r == nil || r.Parent != nil || !vocabulary.Users.Name[r.Noun] && !vocabulary.Records.Account[r.Noun] {
		return nil
	}
	for _, op := range g.Operations {
		last := op.Route.Last()
		if op.Effect == Read && op.Target == nil && op.List == nil && op.Method == http.MethodGet &&
			(vocabulary.Users.Caller.Has(last) || words.Fold(last) == r.Noun || last == "current" && op.Resource == r) {
			return op
		}
	}
	return nil
}

// Named returns the resource that a member such as role, labels or queueName is called after, or nil.
func (g *Graph) Named(op *Operation, member string) *Resource {
	parts := words.Split(member)
	if n := len(parts); n > 1 && words.Noun(parts[n-1]) == "name" {
		parts = parts[:n-1]
	}
	return g.named(op, parts, false)
}

// bulkKey finds the input by which a bulk write can be narrowed to some records, such as filter.id.in; or nil.
func bulkKey(op *Operation) *Slot {
	r := op.Handles()
	if r == nil || op.Effect != Bulk || r.Parent != op.Route.Resource {
		return nil
	}
	for _, in := range paging.Inputs(op.Operation) {
		names := in.Path
		if in.Param != nil {
			names = slices.Concat([]string{in.Name}, names)
		}
		at := slices.IndexFunc(names, func(name string) bool { return r.IsKey(words.Noun(name)) && IsID(name) == IsID(r.Key().Name) })
		other := func(name string) bool {
			return words.Noun(name) != r.Noun && !vocabulary.Inputs.Selector.Has(name) && !vocabulary.Records.Wrapper.Has(name)
		}
		// Directly in the body, a batch's list is found without help.
		selects := op.Deletes() || len(names) > 1 || in.Schema.Kind() == schema.Array && IsID(in.Name)
		if at < 0 || !selects || slices.ContainsFunc(slices.Delete(slices.Clone(names), at, at+1), other) || op.Batch && len(names) == 1 {
			continue
		}
		if key := (&Slot{r, in}); !selectsOtherwise(op, key) {
			return key
		}
	}
	return nil
}
