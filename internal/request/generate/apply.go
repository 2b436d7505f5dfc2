package generate

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// ErrNotApplicable says that a change would not do on the wire what it claims,
// with these options or beside the other changes.
var ErrNotApplicable = errors.New("the change does not apply to this request")

// Apply returns Minimal, grown to hold the changed slots, with the changes made.
func (g *Generator) Apply(op *spec.Operation, opts Options, changes ...Change) (wire.Input, error) {
	base, err := g.base(op, opts)
	if err != nil {
		return wire.Input{}, err
	}
	ctl, err := base.controlFor(changes)
	if err != nil {
		return wire.Input{}, err
	}
	in := ctl.input
	for _, c := range changes {
		var ok bool
		if in, _, ok = ctl.make(in, c); !ok || (c.Kind.Valid() || c.Kind == Random && !c.Pinned) && ctl.pins(c) {
			return wire.Input{}, fmt.Errorf("%w: %s %s", ErrNotApplicable, c.Where, c.What)
		}
	}
	return in, nil
}

// Control returns the request that Apply would, with a valid value in the changed slot.
func (g *Generator) Control(op *spec.Operation, opts Options, c Change) (wire.Input, error) {
	base, err := g.base(op, opts)
	if err != nil {
		return wire.Input{}, err
	}
	ctl, err := base.controlFor([]Change{c})
	if err != nil {
		return wire.Input{}, err
	}
	return ctl.input, nil
}

// base returns the builder of the minimal request. What grows from it is verified, so it need not be.
func (g *Generator) base(op *spec.Operation, opts Options) (*builder, error) {
	b, _, err := g.choose(op, opts, (*builder).request)
	return b, err
}

func (b *builder) controlFor(changes []Change) (*control, error) {
	ctl, err := b.fresh().control(changes)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotApplicable, err)
	}
	return ctl, nil
}

// control is a valid request that holds the slots of some changes.
type control struct {
	*builder
	input wire.Input
	// given holds the faults of the values that the user gave.
	given []fault
}

// control uses up a fresh builder.
func (b *builder) control(changes []Change) (*control, error) {
	for _, c := range changes {
		if err := b.want(c); err != nil {
			return nil, err
		}
	}
	in, err := b.request()
	if err != nil {
		return nil, err
	}
	ctl := &control{builder: b, input: in}
	inParams := slices.ContainsFunc(changes, func(c Change) bool { return c.Slot.Param != nil })
	if ctl.given, err = b.onWire(in, (*schema.Schema).Validate, inParams); err != nil {
		return nil, err
	}
	if err := b.blame(ctl.given); err != nil {
		return nil, err
	}
	if len(ctl.given) > 0 {
		// Read generously, the same values may be blamed in other words.
		more, _ := b.onWire(in, (*schema.Schema).Undisputed, inParams)
		ctl.given = append(ctl.given, more...)
	}
	return ctl, nil
}

func (b *builder) want(c Change) error {
	if c.site == nil {
		return errors.New("it was not listed by Changes")
	}
	for p := &c.site.place; p != nil; p = p.parent {
		if p.parent == nil && p.Param == nil && (b.media == nil || b.media.Schema != nil && b.media.Schema != p.Schema) {
			return errors.New("it was listed for another body")
		}
		b.wanted[p.where] = true
	}
	if c.companion != "" {
		b.wanted[c.companion] = true
	}
	maps.Copy(b.route, c.site.route)
	return nil
}

// make changes a request, and returns the faults that this adds. Of the
// values proposed it prefers one that breaks no rule but its own.
func (ctl *control) make(in wire.Input, c Change) (changed wire.Input, added []fault, ok bool) {
	current, present := lookup(in, c.Slot)
	if !present || c.edit == nil {
		return in, nil, present
	}
	ctl.steps = 0
	for _, v := range c.edit(ctl.builder, current) {
		candidate := replaced(in, c.Slot, schema.Clone(v))
		faults, sendable := ctl.judge(candidate, c, v)
		own := slices.DeleteFunc(slices.Clone(faults), func(f fault) bool { return !c.breaks(f) })
		switch {
		case !sendable:
		case c.Kind == Overflow, c.Kind == Random, c.Kind.Valid() && len(faults) == 0, !c.Kind.Valid() && len(own) > 0 && len(own) == len(faults):
			return candidate, faults, true
		case !ok && len(own) > 0 && !c.Kind.Valid() && c.Kind != BadFormat:
			changed, added, ok = candidate, faults, true
		}
	}
	return changed, added, ok
}

// judge is strict with a valid change, and counts against an invalid one only what nobody disputes.
func (ctl *control) judge(in wire.Input, c Change, v any) (added []fault, sendable bool) {
	if c.site.textual() && isBlank(v) && (c.Keyword != EdgeEmpty || v != "") || !travels(c.site.place, v) {
		return nil, false
	}
	validate := (*schema.Schema).Undisputed
	if c.Kind.Valid() {
		validate = (*schema.Schema).Validate
	}
	// The control has been judged whole, so only the part that changed is judged again.
	judgePart := ctl.bodyOnWire
	if c.Slot.Param != nil {
		judgePart = ctl.paramsOnWire
	}
	faults, err := judgePart(in, validate)
	return slices.DeleteFunc(faults, func(f fault) bool { return slices.Contains(ctl.given, f) }), err == nil
}

// isBlank recognises values that, as text, a server may take for absent.
func isBlank(v any) bool {
	switch v := v.(type) {
	case []any:
		return len(v) == 0
	case map[string]any:
		return len(v) == 0
	}
	return v == nil || v == ""
}

// breaks reports whether a fault is the one that the change is after.
func (c Change) breaks(f fault) bool {
	return f.keyword == c.Keyword || c.Keyword == "type" && f.keyword == "enum" && !c.site.textual()
}
