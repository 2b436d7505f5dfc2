package draft

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// This file makes a request by its recipe.

// included lists the optional inputs that the recipe sends.
func (d *Draft) included() []generate.Slot {
	slots := d.Recipe.Included()
	for _, p := range d.Op.Parameters {
		slot := generate.Slot{Param: p, Name: p.Name, Schema: p.Schema}
		if n := d.Recipe.Example; n > 0 && n <= len(p.Examples) && !p.Required && !d.risky(slot) && !d.drops(slot) && !d.Unsure(slot) {
			slots = append(slots, slot)
		}
	}
	return slots
}

// items is the length that the recipe gives to a list, or 0.
func (d *Draft) items(slot generate.Slot) int {
	fix, _ := d.Recipe.For(slot)
	return fix.Items
}

func (d *Draft) drops(slot generate.Slot) bool {
	fix, ok := d.Recipe.For(slot)
	return ok && fix.Action == repair.Drop
}

// fixed returns the value that the recipe gives to an input.
func (d *Draft) fixed(slot generate.Slot) (any, bool) {
	switch fix, _ := d.Recipe.For(slot); fix.Action {
	case repair.Set:
		return fix.Value, true
	case repair.Echo:
		return d.Echoed(slot)
	case repair.Shape:
		value, err := d.finder.Generator.Value(slot.Schema.With(fix.Shape), slot.Name, generate.Options{Salt: d.salt + slot.Where(), Unique: d.Op.Effect != model.Read})
		return value, err == nil
	case repair.Refer:
		return d.ownKey(slot, fix.Kind)
	default:
		return nil, false
	}
}

// ownKey names a record of the run's own: by its key, or where that does not fit the input, by its id or its name.
func (d *Draft) ownKey(slot generate.Slot, r *model.Resource) (any, bool) {
	own, ok := d.referent(model.Reference{Resource: r}, generate.Slot{Name: slot.Name, Schema: slot.Schema})
	if !ok {
		return nil, false
	}
	members := []string{"", "id"}
	if !model.IsID(slot.Name) && model.IsID(r.Key().Name) && cmp.Or(slot.Schema.Flat().Items, slot.Schema).Kind() == schema.String {
		members = []string{"username", "login", "slug", "name", ""}
	}
	for _, member := range members {
		if _, has := envelope.Field(own.Data, member); has || member == "" {
			if key := model.Typed(slot.Schema, idOf(own, model.Reference{Resource: r, Field: member})); len(slot.Schema.Validate(key, schema.Request)) == 0 {
				return key, true
			}
		}
	}
	return nil, false
}

// related gives each input that the recipe ties to another the value that follows from that one's.
func (d *Draft) related(in wire.Input, changes []generate.Change) wire.Input {
	for _, fix := range d.Recipe.Fixes {
		if fix.Action != repair.Copy && fix.Action != repair.Follow || isChanged(fix.Slot, changes) {
			continue
		}
		current, present := fix.Slot.In(in)
		value, known := fix.Other.In(in)
		if known && fix.Action == repair.Follow {
			value, known = repair.Following(value, current)
		}
		if present && known && len(fix.Slot.Schema.Validate(value, schema.Request)) == 0 {
			in = fix.Slot.Replace(in, value)
		}
	}
	return in
}

// isChanged reports an input that one of the changes is aimed at, or into.
func isChanged(slot generate.Slot, changes []generate.Change) bool {
	return slices.ContainsFunc(changes, func(c generate.Change) bool { return c.Slot.Within(slot) })
}

// example returns the example of a parameter or a property, where the recipe sends those as they stand.
func (d *Draft) example(slot generate.Slot) (any, bool) {
	if d.Recipe.Example == 0 || slot.Param == nil && d.Recipe.Example <= repair.BodyExamples(d.Op) {
		return nil, false
	}
	examples := slot.Schema.Flat().Examples
	if slot.Param != nil && len(slot.Path) == 0 {
		examples = slices.Concat(slot.Param.Examples, examples)
	}
	if len(examples) == 0 || slot.Schema.Kind() == schema.Object || slot.Schema.Item(0).Kind() == schema.Object {
		return nil, false
	}
	value := examples[min(d.Recipe.Example, len(examples))-1]
	return value, len(slot.Schema.Validate(value, schema.Request)) == 0 && d.MaySet(slot, value)
}
