package likeness

import (
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// depth reaches the members of {errors: [{...}]}.
const depth = 3

// outline is the top of a value or of a schema: types and names, without values.
type outline struct {
	// kind is a JSON type, or "" where it is unknown.
	kind    string
	members map[string]outline
	item    *outline
}

func outlineOfValue(value any, depth int) outline {
	if value == nil {
		return outline{}
	}
	o := outline{kind: schema.TypeOf(value), members: map[string]outline{}}
	if depth == 0 {
		return o
	}
	if items, _ := value.([]any); len(items) > 0 {
		o.item = new(outlineOfValue(items[0], depth-1))
	}
	object, _ := value.(map[string]any)
	for name, member := range object {
		o.members[name] = outlineOfValue(member, depth-1)
	}
	return o
}

func outlineOfSchema(s *schema.Schema, depth int) outline {
	o := outline{kind: s.Kind(), members: map[string]outline{}}
	if depth == 0 {
		return o
	}
	if items := s.Flat().Items; items != nil {
		o.item = new(outlineOfSchema(items, depth-1))
	}
	for _, p := range s.Flat().Properties {
		o.members[p.Name] = outlineOfSchema(p.Schema, depth-1)
	}
	return o
}

// resembles asks for every member that the model requires, and that most
// members are the model's: {statusCode, error, message} is no {error}.
func (o outline) resembles(model *schema.Schema) bool {
	known := 0
	for name := range o.members {
		if model.Property(name) != nil {
			known++
		}
	}
	return 2*known > len(o.members) && o.holds(model) == len(model.Flat().Required)
}

// holds counts the members that the model requires and that are there, in about the right form.
func (o outline) holds(model *schema.Schema) int {
	count := 0
	for _, name := range model.Flat().Required {
		if member, ok := o.members[name]; ok && member.approaches(model.Property(name)) {
			count++
		}
	}
	return count
}

// approaches lets a third of the inner members be missing, as a service in the style may have its slips.
func (o outline) approaches(model *schema.Schema) bool {
	flat := model.Flat()
	switch {
	case o.kind != "" && len(flat.Types) > 0 && !slices.Contains(flat.Types, o.kind):
		return false
	case o.item != nil && flat.Items != nil:
		return o.item.approaches(flat.Items)
	}
	return 3*o.holds(model) >= 2*len(flat.Required)
}
