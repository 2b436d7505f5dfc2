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

// For returns the flat schema that describes v in particular: s with the
// branches, subtypes and conditional parts that v selects. Where v fits no
// branch, the closest is taken.
func (s *Schema) For(v any, d Direction) *Schema {
	w := s.view()
	if next := w.narrow(v, d); next != nil {
		return next.For(v, d)
	}
	return w.flat
}

// narrow adds one schema that applies because of what v holds, or returns nil.
func (w *view) narrow(v any, d Direction) *Schema {
	object, _ := v.(map[string]any)
	for _, source := range w.sources {
		for _, dependent := range source.DependentSchemas {
			if _, present := object[dependent.Name]; present && w.lacks(dependent.Schema) {
				return w.flat.With(dependent.Schema)
			}
		}
		if source.If == nil {
			continue
		}
		switch test := source.If.Judge(v, d); {
		case test.Violations != nil && w.lacks(source.Else):
			return w.flat.With(source.Else)
		case test.Violations == nil && test.Gap == nil && w.lacks(source.Then):
			return w.flat.With(source.If).With(source.Then)
		}
	}
	if named := w.named(v); named != nil {
		return w.flat.With(named)
	}
	if w.union == nil || v == nil {
		return nil
	}
	var trials []trial
	for _, branch := range w.union.candidates(v) {
		trials = append(trials, trial{branch, w.flat.With(branch).Validate(v, d)})
	}
	if len(trials) == 0 {
		return nil
	}
	return w.flat.With(closest(trials, v).branch)
}
