// Package repair finds a request that a service accepts, where it refuses the least one that its spec allows.
// It reads refusals and proposes recipes. It builds and sends nothing itself.
package repair

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Recipe says how the valid requests to an operation depart from the minimal one. The zero Recipe departs in nothing.
type Recipe struct {
	// Full sends every optional input for which a right value is known.
	Full bool
	// Example, counted from 1, sends the spec's example as it stands.
	Example int
	// Conditional sends the record's ETag in If-Match.
	Conditional bool
	// Vacant sends it to an id that no record has, for a create whose client chooses the id.
	Vacant bool
	// First is a write that puts the record into the state which the operation needs, or nil.
	First *model.Operation
	// Fixes has one for an input at most.
	Fixes []Fix
	// Rivals are optional inputs that the service may refuse beside those that a fix adds.
	Rivals []generate.Slot
}

// Action is what a fix does to its input. All but Drop make it present.
type Action int

// The actions.
const (
	// Add sends it with whichever value it would get in the full request.
	Add Action = iota
	Drop
	// Set sends the fix's Value.
	Set
	// Shape generates a value that also fits the fix's Shape.
	Shape
	// Echo sends what the target has in the member of that name, at that moment.
	Echo
	// Refer sends the key of one of the run's own records of the fix's Kind.
	Refer
	// Copy sends the value of the Other input, and Follow a later or greater one.
	Copy
	Follow
	// Lengthen sends a list of the fix's Items.
	Lengthen
)

// Fix is a change to one input.
type Fix struct {
	Action Action
	Slot   generate.Slot
	// The action says which of these counts.
	Value any
	Shape *schema.Schema
	Kind  *model.Resource
	Other generate.Slot
	Items int
}

// Equal reports two recipes that make the same request.
func (r Recipe) Equal(other Recipe) bool { return r.key() == other.key() }

// Adds reports a recipe that sends more than the spec requires.
func (r Recipe) Adds() bool {
	return r.Full || slices.ContainsFunc(r.Fixes, func(f Fix) bool { return f.Action != Drop && !f.Slot.Required })
}

// For returns the fix of an input.
func (r Recipe) For(slot generate.Slot) (Fix, bool) {
	if i := slices.IndexFunc(r.Fixes, func(f Fix) bool { return f.Slot.Is(slot) }); i >= 0 {
		return r.Fixes[i], true
	}
	return Fix{}, false
}

// Included lists the inputs that must be present.
func (r Recipe) Included() []generate.Slot {
	var slots []generate.Slot
	for _, f := range r.Fixes {
		if f.Action != Drop {
			slots = append(slots, f.Slot)
		}
	}
	return slots
}

// Pins reports an input whose value the recipe decides.
func (r Recipe) Pins(slot generate.Slot) bool {
	fix, _ := r.For(slot)
	return fix.Action != Add
}

// Constrains reports an input for which the service has shown a rule that its schema lacks. It may rightly refuse other values there.
func (r Recipe) Constrains(slot generate.Slot) bool {
	return r.Example > 0 || slices.ContainsFunc(r.Rivals, slot.Within) || slices.ContainsFunc(r.Fixes, func(f Fix) bool {
		related := f.Action == Copy || f.Action == Follow
		return f.Action != Add && slot.Within(f.Slot) || related && slot.Within(f.Other)
	})
}

// with returns a recipe in which some fixes replace those of their inputs.
func (r Recipe) with(fixes ...Fix) Recipe {
	r.Fixes = slices.Clone(r.Fixes)
	for _, fix := range fixes {
		earlier := len(r.Fixes)
		r.Fixes = slices.DeleteFunc(r.Fixes, func(f Fix) bool { return f.Slot.Is(fix.Slot) || fix.Action == Drop && f.Slot.Within(fix.Slot) })
		// An input that only a fix brought in goes with that fix.
		if fix.Action != Drop || r.Full || r.Example > 0 || len(r.Fixes) == earlier {
			r.Fixes = append(r.Fixes, fix)
		}
	}
	return r
}

// key is the same for recipes that make the same request.
func (r Recipe) key() string {
	fixes := make([]string, len(r.Fixes))
	for i, f := range r.Fixes {
		fixes[i] = fmt.Sprintf("%s %d %s %s %p %d", f.Slot.Where(), f.Action, schema.Encode(f.Value), f.Other.Where(), f.Kind, f.Items)
		if f.Shape != nil {
			fixes[i] += f.Shape.Name
		}
	}
	slices.Sort(fixes)
	return fmt.Sprintf("%t %d %t %t %p %q", r.Full, r.Example, r.Conditional, r.Vacant, r.First, fixes)
}
