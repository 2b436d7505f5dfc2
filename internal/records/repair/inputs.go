package repair

import (
	"slices"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Input is a place in a request that a fix can be aimed at.
type Input struct {
	generate.Slot
	// Value is what the request has there, if Sent is set.
	Value any
	Sent  bool
}

// Bounds on the inputs of one request.
const (
	deepestInput = 5
	mostInputs   = 300
)

// Inputs lists the parameters of a request and the members of each object in it, sent or not. The outermost come first.
func Inputs(op *spec.Operation, in wire.Input) []Input {
	var queue []Input
	for _, p := range op.Parameters {
		if value, sent := in.Params[p]; p.In != spec.InPath && !p.Fixed {
			queue = append(queue, Input{generate.Slot{Param: p, Name: p.Name, Required: p.Required, Schema: p.Schema}, value, sent})
		}
	}
	if in.Media != nil {
		queue = append(queue, Input{generate.Slot{Schema: in.Media.Schema}, in.Body, true}.members()...)
	}
	for i := 0; i < len(queue) && len(queue) < mostInputs; i++ {
		if len(queue[i].Path) < deepestInput {
			queue = append(queue, queue[i].members()...)
		}
	}
	return queue
}

// object returns the object that an input holds: its value, or the first item of that.
func (in Input) object() (slot generate.Slot, members map[string]any, ok bool) {
	slot, value := in.Slot, in.Value
	if items, _ := value.([]any); len(items) > 0 {
		slot, value = slot.Item(), items[0]
	}
	members, ok = value.(map[string]any)
	slot.Schema = slot.Schema.For(value, schema.Request)
	return slot, members, ok
}

func (in Input) members() []Input {
	holder, object, ok := in.object()
	if !ok {
		return nil
	}
	var names []string
	for _, p := range holder.Schema.Flat().Properties {
		if !p.Schema.Flat().ReadOnly {
			names = append(names, p.Name)
		}
	}
	var members []Input
	for _, name := range append(names, slices.DeleteFunc(schema.Names(object), func(name string) bool { return slices.Contains(names, name) })...) {
		value, sent := object[name]
		members = append(members, Input{holder.Member(name), value, sent})
	}
	return members
}

// plain reports an input that takes a scalar, or a list of scalars.
func (in Input) plain() bool {
	kind := in.scalar().Kind()
	return kind != schema.Object && kind != schema.Array
}

// scalar is the schema of the input's value, or of its items.
func (in Input) scalar() *schema.Schema {
	if in.Schema.Kind() == schema.Array {
		return in.Schema.Item(0)
	}
	return in.Schema
}

// description is what the spec says about the input.
func (in Input) description() string {
	if in.Param != nil && len(in.Path) == 0 && in.Param.Description != "" {
		return in.Param.Description
	}
	return in.Schema.Flat().Description
}

// typed reads a text as a value of the input, if it can be one.
func (in Input) typed(text string) (any, bool) {
	candidates := []any{text}
	if parsed, err := schema.Decode([]byte(text)); err == nil && parsed != nil {
		candidates = append(candidates, parsed)
	}
	for _, value := range candidates {
		if in.Schema.Kind() == schema.Array {
			value = []any{value}
		}
		if len(in.Schema.Validate(value, schema.Request)) == 0 {
			return value, true
		}
	}
	return nil, false
}
