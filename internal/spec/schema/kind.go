package schema

import "slices"

// Has reports whether s names the type. A schema that names none has its Kind.
func (s *Schema) Has(typ string) bool {
	w := s.view()
	switch {
	case typ == Null:
		return w.null == nullAdmitted
	case len(w.flat.Types) == 0:
		return typ != "" && typ == s.Kind()
	}
	return slices.Contains(w.flat.Types, typ)
}

// Kind returns the main type other than null. Where s names no type, it is
// inferred from the keywords, or from branches that agree; "" means unknown.
func (s *Schema) Kind() string { return s.view().kind(4) }

func (w *view) kind(depth int) string {
	if kind := ownKind(w.flat); kind != "" || w.union == nil || depth == 0 {
		return kind
	}
	agreed := w.union.branches[0].view().kind(depth - 1)
	for _, branch := range w.union.branches[1:] {
		if agreed == "" || branch.view().kind(depth-1) != agreed {
			return ""
		}
	}
	return agreed
}

func ownKind(s *Schema) string {
	for _, typ := range s.Types {
		if typ != Null {
			return typ
		}
	}
	if len(s.Types) > 0 {
		return ""
	}
	for _, v := range s.Enum {
		if v != nil {
			return TypeOf(v)
		}
	}
	switch {
	case len(s.Properties)+len(s.Required)+len(s.PatternProperties)+len(s.DependentRequired) > 0,
		s.AdditionalProperties != nil, s.PropertyNames != nil, s.MinProperties != nil, s.MaxProperties != nil:
		return Object
	case s.Items != nil, len(s.PrefixItems) > 0, s.Contains != nil, s.MinItems != nil, s.MaxItems != nil, s.UniqueItems:
		return Array
	case s.Format == "int32", s.Format == "int64":
		return Integer
	case s.Minimum+s.Maximum+s.ExclusiveMinimum+s.ExclusiveMaximum+s.MultipleOf != "", s.Format == "float", s.Format == "double":
		return Number
	case s.MinLength != nil, s.MaxLength != nil, s.Pattern != nil, s.Format != "":
		return String
	}
	return ""
}

// admitsType reports whether a list of types, which is empty for "any", covers typ.
func admitsType(types []string, typ string) bool {
	return len(types) == 0 || slices.Contains(types, typ) || typ == Integer && slices.Contains(types, Number)
}

// nullness is what a schema says of null. A schema that lists null among its
// types admits it whatever its enum and its parts say, as `nullable` intends.
type nullness int

const (
	nullUnstated nullness = iota
	nullAdmitted
	nullRefused
)

func (n nullness) and(other nullness) nullness { return max(n, other) }

func nullnessOf(s *Schema, seen map[*Schema]nullness) nullness {
	switch {
	case s == nil:
		return nullUnstated
	case s.Never:
		return nullRefused
	case slices.Contains(s.Types, Null):
		return nullAdmitted
	case len(s.Types) > 0:
		return nullRefused
	case len(s.Enum) > 0 && slices.Contains(s.Enum, nil):
		return nullAdmitted
	case len(s.Enum) > 0:
		return nullRefused
	}
	if n, ok := seen[s]; ok {
		return n
	}
	seen[s] = nullUnstated
	n := nullnessOfUnion(s.AnyOf, seen).and(nullnessOfUnion(s.OneOf, seen))
	for _, part := range s.AllOf {
		n = n.and(nullnessOf(part, seen))
	}
	seen[s] = n
	return n
}

func nullnessOfUnion(branches []*Schema, seen map[*Schema]nullness) nullness {
	if len(branches) == 0 {
		return nullUnstated
	}
	n := nullRefused
	for _, branch := range branches {
		switch nullnessOf(branch, seen) {
		case nullAdmitted:
			return nullAdmitted
		case nullUnstated:
			n = nullUnstated
		}
	}
	return n
}

func (s *Schema) listsOnlyNull() bool { return len(s.Types) == 1 && s.Types[0] == Null }

// onlyAddsNull recognises `nullable` beside a composition that supplies the type.
func (s *Schema) onlyAddsNull() bool {
	return s.listsOnlyNull() && len(s.AllOf)+len(s.AnyOf)+len(s.OneOf) > 0
}

// isNull reports whether null is the one value of s.
func (s *Schema) isNull() bool {
	return s != nil && (s.listsOnlyNull() && !s.onlyAddsNull() || len(s.Enum) == 1 && s.Enum[0] == nil)
}
