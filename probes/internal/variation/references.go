package variation

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Reference is an input that names a record.
type Reference struct {
	model.Reference
	// Slot is Required only where every valid request has it.
	Slot generate.Slot
}

// To is a valid request in which the input has this key.
func (r Reference) To(key, sent string) check.Attempt {
	return check.Attempt{
		Sent: sent, Full: !r.Slot.Required && len(r.Slot.Path) > 1,
		Input: func(in *wire.Input) { r.Slot.Set(in, model.Typed(r.Slot.Schema, key)) },
	}
}

// References lists the references in an operation's query and body, from the spec alone. The key of its own record is none.
func References(g *model.Graph, op *model.Operation) []Reference {
	const deepest, mostSlots = 4, 300
	var queue []generate.Slot
	for _, p := range op.Parameters {
		if p.In == spec.InQuery && p.Schema.Kind() != schema.Array && p.Schema.Kind() != schema.Object {
			queue = append(queue, generate.Slot{Param: p, Name: p.Name, Required: p.Required, Schema: p.Schema})
		}
	}
	if op.Body != nil && len(op.Body.Content) > 0 {
		media := op.Body.JSON()
		if media == nil {
			media = op.Body.Content[0]
		}
		queue = append(queue, generate.Slot{Required: true, Schema: media.Schema})
	}
	var found []Reference
	for i := 0; i < min(len(queue), mostSlots); i++ {
		slot, names := queue[i], queue[i].Path
		if slot.Param != nil {
			names = []string{slot.Name}
		}
		isKey := op.Acts() != nil && op.Acts().IsKey(slot.Name) && len(names) == 1
		if reference, ok := g.Reference(op, names, slot.Schema); ok && !isKey {
			found = append(found, Reference{reference, slot})
		} else if slot.Param == nil && len(slot.Path) < deepest {
			queue = append(queue, inside(slot)...)
		}
	}
	return found
}

func inside(outer generate.Slot) []generate.Slot {
	flat := outer.Schema.Flat()
	if flat.Items != nil {
		return []generate.Slot{outer.Item()}
	}
	var slots []generate.Slot
	for _, p := range flat.Properties {
		if member := outer.Member(p.Name); !p.Schema.Flat().ReadOnly {
			member.Required = member.Required && outer.Required
			slots = append(slots, member)
		}
	}
	return slots
}
