package schema

import (
	"cmp"
	"slices"
	"sync"
)

// view is what is derived from a schema, once.
type view struct {
	// owner tells a view from one that came along when a Schema was copied.
	owner *Schema
	flat  *Schema
	// sources are the schemas that apply to a value together, outermost first.
	sources []*Schema
	// identity is the most derived source with a name, or nil.
	identity *Schema
	null     nullness
	// union is the first choice among the sources that is still open, or nil.
	union *union

	properties func() map[string]*Schema
	family     func() family
	// enum indexes the enum that the owner itself states.
	enum   func() valueSet
	joined sync.Map // *Schema to *Schema
}

// anything stands in for a nil schema.
var anything = &Schema{}

func orAnything(s *Schema) *Schema { return cmp.Or(s, anything) }

func (s *Schema) view() *view {
	s = orAnything(s)
	known := s.derived.Load()
	if w, ok := known.(*view); ok && (w.owner == s || w.flat == s) {
		return w
	}
	sources := conjuncts(nil, s)
	w := newView(s, sources, firstNamed(sources), nullnessOf(s, map[*Schema]nullness{}))
	if !s.derived.CompareAndSwap(known, w) {
		return s.view()
	}
	return w
}

// newView merges sources. The owner is nil for a conjunction that no spec spells out.
func newView(owner *Schema, sources []*Schema, identity *Schema, null nullness) *view {
	w := &view{owner: owner, flat: owner, sources: sources, identity: identity, null: null}
	w.union = openUnion(sources)
	w.properties = sync.OnceValue(w.indexProperties)
	w.enum = sync.OnceValue(func() valueSet { return newValueSet(owner.Enum) })
	w.family = sync.OnceValue(w.findFamily)
	if owner == nil || len(sources) > 1 || len(owner.AllOf) > 0 || owner.onlyAddsNull() {
		w.flat = w.merge()
		w.flat.derived.Store(w)
	}
	return w
}

// conjuncts appends s and all that applies with it, each schema once.
func conjuncts(found []*Schema, s *Schema) []*Schema {
	seen := map[*Schema]bool{nil: true}
	for _, source := range found {
		seen[source] = true
	}
	var visit func(*Schema)
	visit = func(s *Schema) {
		if seen[s] {
			return
		}
		seen[s] = true
		parts := s.AllOf
		if w, ok := s.derived.Load().(*view); ok && w.flat == s && w.owner != s {
			parts = w.sources
		} else {
			found = append(found, s)
			parts = slices.Concat(parts, soleBranch(s.AnyOf), soleBranch(s.OneOf))
		}
		for _, part := range parts {
			visit(part)
		}
	}
	visit(s)
	return found
}

func firstNamed(sources []*Schema) *Schema {
	for _, source := range sources {
		if source.Name != "" {
			return source
		}
	}
	return nil
}

func (w *view) includes(s *Schema) bool { return slices.Contains(w.sources, s) }

// lacks reports whether adding s would change w.
func (w *view) lacks(s *Schema) bool {
	return s != nil && slices.ContainsFunc(s.view().sources, func(part *Schema) bool { return !w.includes(part) })
}

// declares reports whether s itself names a member, or has a pattern that may match it.
func (s *Schema) declares(name string) bool {
	return slices.ContainsFunc(s.Properties, func(p Property) bool { return p.Name == name }) ||
		slices.ContainsFunc(s.PatternProperties, func(p PatternProperty) bool {
			matched, known := p.Pattern.Match(name)
			return matched || !known
		})
}

func (w *view) indexProperties() map[string]*Schema {
	index := make(map[string]*Schema, len(w.flat.Properties))
	for _, p := range w.flat.Properties {
		if index[p.Name] = p.Schema; p.Schema == nil {
			index[p.Name] = &Schema{}
		}
	}
	return index
}

// Flat merges s with its allOf, one level deep. A union of one branch, with or
// without null, is unwrapped. Where two parts state a keyword that cannot be
// merged, such as a pattern, the outermost shows; Validate still holds a value to both.
//
// A property that one part declares is no additional property to another:
// that is what authors mean when they extend a closed object.
func (s *Schema) Flat() *Schema { return s.view().flat }

// With returns the flat schema of values that fit both s and other.
func (s *Schema) With(other *Schema) *Schema {
	if s == nil || s == anything {
		s = &Schema{} // What is joined stays with its schema, so that must not be the shared one.
	}
	w := s.view()
	if other == nil || w.includes(other) {
		return w.flat
	}
	known, ok := w.joined.Load(other)
	if !ok {
		added := other.view()
		identity := added.identity
		if identity == nil {
			identity = w.identity
		}
		joined := newView(nil, conjuncts(slices.Clone(w.sources), other), identity, w.null.and(added.null))
		known, _ = w.joined.LoadOrStore(other, joined.flat)
	}
	return known.(*Schema)
}

// Property returns the schema of a declared property, or nil.
func (s *Schema) Property(name string) *Schema { return s.view().properties()[name] }

// Member returns the schema that a member of this name must fit, declared or
// not. It is nil when any value will do.
func (s *Schema) Member(name string) *Schema {
	w := s.view()
	member := w.properties()[name]
	for _, p := range w.flat.PatternProperties {
		switch matched, known := p.Pattern.Match(name); {
		case !known:
			return member
		case matched && member == nil && p.Schema != nil:
			member = p.Schema
		case matched:
			member = member.With(p.Schema)
		}
	}
	if member = cmp.Or(member, w.flat.AdditionalProperties); member == nil && w.flat.UnevaluatedProperties != nil && !w.anyOfDeclares(name) {
		return w.flat.UnevaluatedProperties
	}
	return member
}

// anyOfDeclares allows for a value that fits more branches than the one it is read by.
func (w *view) anyOfDeclares(name string) bool {
	return slices.ContainsFunc(w.sources, func(source *Schema) bool {
		return slices.ContainsFunc(source.AnyOf, func(branch *Schema) bool { return branch.Property(name) != nil })
	})
}

// Item returns the schema of an array's item, or nil when any value will do.
func (s *Schema) Item(index int) *Schema {
	flat := s.Flat()
	switch {
	case index < len(flat.PrefixItems):
		return flat.PrefixItems[index]
	case flat.Items == nil && flat.Contains == nil:
		return flat.UnevaluatedItems
	}
	return flat.Items
}

// Requires reports whether a value that travels in direction d must have the property.
func (s *Schema) Requires(name string, d Direction) bool {
	return slices.Contains(s.Flat().Required, name) && !s.Property(name).staysBehind(d)
}

// staysBehind reports whether a property does not travel in direction d.
func (s *Schema) staysBehind(d Direction) bool {
	if s == nil {
		return false
	}
	if d == Request {
		return s.Flat().ReadOnly
	}
	return s.Flat().WriteOnly
}
