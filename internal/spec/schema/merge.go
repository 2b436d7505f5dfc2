package schema

import (
	"cmp"
	"encoding/json"
	"slices"
)

// merge folds the sources into one schema.
func (w *view) merge() *Schema {
	flat := &Schema{}
	places := map[string]int{}
	for _, source := range w.sources {
		flat.mergeNotes(source)
		flat.mergeValues(source)
		flat.mergeScalar(source)
		flat.mergeArray(source)
		flat.mergeObject(source, places)
	}
	for _, source := range w.sources {
		if source.AdditionalToParts {
			flat.holdToAdditional(source)
		}
	}
	if w.identity != nil {
		flat.Name = w.identity.Name
	}
	if w.union != nil && w.union.exclusive {
		flat.OneOf = w.union.branches
	} else if w.union != nil {
		flat.AnyOf = w.union.branches
	}
	if w.null == nullAdmitted {
		flat.admitNull()
	}
	return flat
}

// holdToAdditional applies the additionalProperties of one part to the properties of the others.
func (s *Schema) holdToAdditional(part *Schema) {
	for i, p := range s.Properties {
		if !part.declares(p.Name) {
			s.Properties[i].Schema = both(p.Schema, part.AdditionalProperties)
		}
	}
}

func (s *Schema) admitNull() {
	if s.Never {
		s.Never, s.Types, s.Enum = false, []string{Null}, nil
	}
	if !admitsType(s.Types, Null) {
		s.Types = append(slices.Clip(s.Types), Null)
	}
}

func (s *Schema) mergeNotes(part *Schema) {
	s.Position = cmp.Or(s.Position, part.Position)
	s.Defect = cmp.Or(s.Defect, part.Defect)
	s.Description = cmp.Or(s.Description, part.Description)
	s.ContentMediaType = cmp.Or(s.ContentMediaType, part.ContentMediaType)
	s.XML = cmp.Or(s.XML, part.XML)
	s.Discriminator = cmp.Or(s.Discriminator, part.Discriminator)
	s.ReadOnly = s.ReadOnly || part.ReadOnly
	s.WriteOnly = s.WriteOnly || part.WriteOnly
	s.Deprecated = s.Deprecated || part.Deprecated
	s.Examples = append(s.Examples, part.Examples...)
	if s.Default == nil {
		s.Default = part.Default
	}
	s.Not = cmp.Or(s.Not, part.Not)
	if s.If == nil {
		s.If, s.Then, s.Else = part.If, part.Then, part.Else
	}
}

func (s *Schema) mergeValues(part *Schema) {
	s.Never = s.Never || part.Never
	if len(part.Types) > 0 && !part.onlyAddsNull() {
		s.Types = commonTypes(s.Types, part.Types)
		s.Never = s.Never || len(s.Types) == 0
	}
	switch {
	case len(part.Enum) == 0:
	case len(s.Enum) == 0:
		s.Enum = part.Enum
	default:
		others := newValueSet(part.Enum)
		s.Enum = slices.DeleteFunc(slices.Clone(s.Enum), func(v any) bool { return !others.has(v) })
		s.Never = s.Never || len(s.Enum) == 0
	}
}

func commonTypes(a, b []string) []string {
	var common []string
	for _, typ := range slices.Concat(a, b) {
		if admitsType(a, typ) && admitsType(b, typ) && !slices.Contains(common, typ) {
			common = append(common, typ)
		}
	}
	return common
}

// The sides of a range, as the sign that a tighter bound compares with.
const (
	lower = 1
	upper = -1
)

func (s *Schema) mergeScalar(part *Schema) {
	if s.Format == "" {
		s.Format, s.FormatDescribes = part.Format, part.FormatDescribes
	}
	s.Pattern = cmp.Or(s.Pattern, part.Pattern)
	s.MultipleOf = cmp.Or(s.MultipleOf, part.MultipleOf)
	s.Minimum = tighterNumber(s.Minimum, part.Minimum, lower)
	s.Maximum = tighterNumber(s.Maximum, part.Maximum, upper)
	s.ExclusiveMinimum = tighterNumber(s.ExclusiveMinimum, part.ExclusiveMinimum, lower)
	s.ExclusiveMaximum = tighterNumber(s.ExclusiveMaximum, part.ExclusiveMaximum, upper)
	s.MinLength = tighterCount(s.MinLength, part.MinLength, lower)
	s.MaxLength = tighterCount(s.MaxLength, part.MaxLength, upper)
}

func (s *Schema) mergeArray(part *Schema) {
	prefix := make([]*Schema, max(len(s.PrefixItems), len(part.PrefixItems)))
	for i := range prefix {
		prefix[i] = both(s.statedItem(i), part.statedItem(i))
	}
	if len(prefix) > 0 {
		s.PrefixItems = prefix
	}
	s.Items = both(s.Items, part.Items)
	s.UnevaluatedItems = both(s.UnevaluatedItems, part.UnevaluatedItems)
	s.MinItems = tighterCount(s.MinItems, part.MinItems, lower)
	s.MaxItems = tighterCount(s.MaxItems, part.MaxItems, upper)
	s.UniqueItems = s.UniqueItems || part.UniqueItems
	if s.Contains == nil {
		s.Contains, s.MinContains, s.MaxContains = part.Contains, part.MinContains, part.MaxContains
	}
}

func (s *Schema) statedItem(index int) *Schema {
	if index < len(s.PrefixItems) {
		return s.PrefixItems[index]
	}
	return s.Items
}

// mergeObject keeps in places the index of each property merged so far.
func (s *Schema) mergeObject(part *Schema, places map[string]int) {
	for _, p := range part.Properties {
		if at, ok := places[p.Name]; ok {
			s.Properties[at].Schema = both(s.Properties[at].Schema, p.Schema)
			continue
		}
		places[p.Name] = len(s.Properties)
		s.Properties = append(s.Properties, p)
	}
	for _, name := range part.Required {
		if !slices.Contains(s.Required, name) {
			s.Required = append(s.Required, name)
		}
	}
	for name, needs := range part.DependentRequired {
		if s.DependentRequired == nil {
			s.DependentRequired = map[string][]string{}
		}
		s.DependentRequired[name] = append(s.DependentRequired[name], needs...)
	}
	s.PatternProperties = append(s.PatternProperties, part.PatternProperties...)
	s.DependentSchemas = append(s.DependentSchemas, part.DependentSchemas...)
	s.AdditionalProperties = both(s.AdditionalProperties, part.AdditionalProperties)
	s.UnevaluatedProperties = both(s.UnevaluatedProperties, part.UnevaluatedProperties)
	s.PropertyNames = both(s.PropertyNames, part.PropertyNames)
	s.MinProperties = tighterCount(s.MinProperties, part.MinProperties, lower)
	s.MaxProperties = tighterCount(s.MaxProperties, part.MaxProperties, upper)
}

// both joins two schemas without looking into them, which keeps a merge shallow.
func both(a, b *Schema) *Schema {
	if a == nil || b == nil || a == b {
		return cmp.Or(a, b)
	}
	return &Schema{AllOf: []*Schema{a, b}}
}

func tighterNumber(a, b json.Number, side int) json.Number {
	if a == "" || b == "" {
		return cmp.Or(a, b)
	}
	if x, y := Rat(a), Rat(b); x == nil || y != nil && y.Cmp(x) == side {
		return b
	}
	return a
}

func tighterCount(a, b *int, side int) *int {
	if a == nil || b != nil && cmp.Compare(*b, *a) == side {
		return b
	}
	return a
}
