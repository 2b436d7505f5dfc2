package schema

// Member is a value within a document, with what describes it.
type Member struct {
	// Path leads to the value: "$", "$.items[3].name".
	Path string
	// Name is the key. It is empty for the root and for array items.
	Name  string
	Value any
	// Schema is flat, and follows the branches that Value selects. It is nil
	// when nothing describes the value.
	Schema *Schema
	// Declared is set for a property that the schema names.
	Declared bool
	// MapKey is set where Name is data rather than design: for a key of a
	// free-form map, and anywhere below a free-form value.
	MapKey bool
}

// Walk visits v and every value within it, as read in a response: parents
// before children, and members in the order of their names.
func Walk(s *Schema, v any, visit func(Member)) {
	walk(Member{Path: "$", Value: v, Schema: s}, visit)
}

func walk(m Member, visit func(Member)) {
	if m.Schema != nil {
		m.Schema = m.Schema.For(m.Value, Response)
	}
	visit(m)
	switch v := m.Value.(type) {
	case []any:
		for i, item := range v {
			child := Member{Path: ItemPath(m.Path, i), Value: item, MapKey: m.Schema == nil}
			if m.Schema != nil {
				child.Schema = m.Schema.Item(i)
			}
			walk(child, visit)
		}
	case map[string]any:
		for _, name := range Names(v) {
			walk(m.child(name, v[name]), visit)
		}
	}
}

func (m Member) child(name string, v any) Member {
	child := Member{Path: MemberPath(m.Path, name), Name: name, Value: v, MapKey: true}
	if m.Schema == nil {
		return child
	}
	child.Declared = m.Schema.Property(name) != nil
	child.Schema = m.Schema.Member(name)
	if !child.Declared && child.Schema != nil && child.Schema.Flat().Never {
		child.Schema = nil
	}
	child.MapKey = !child.Declared && (child.Schema != nil || len(m.Schema.Properties) == 0)
	return child
}
