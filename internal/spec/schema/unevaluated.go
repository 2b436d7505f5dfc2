package schema

import "slices"

// leftovers are the members of an object, or the items of an array, that no
// keyword has evaluated so far (JSON Schema 2020-12, section 11).
type leftovers struct {
	// origin has the unevaluatedProperties or unevaluatedItems, and is among the sources of whole.
	origin *Schema
	whole  *view
	value  any
	steps  []step
	seen   []*Schema
}

// checkUnevaluated applies unevaluatedProperties or unevaluatedItems. Each sees
// only the schema that it stands in and the parts of that schema, so unlike
// other keywords it cannot be read from the flat schema.
func (c *checker) checkUnevaluated(w *view, v any) {
	for _, source := range w.sources {
		rest := source.unevaluated(v)
		if rest == nil {
			continue
		}
		left := &leftovers{origin: source, whole: w, value: v, steps: stepsInto(v)}
		c.dropEvaluatedBy(left, source)
		for _, s := range left.steps {
			c.enter(s)
			switch {
			case s.index >= 0 || !rest.Flat().Never:
				c.check(rest, s.from(v))
			case w.properties()[s.name] == nil:
				c.reportExtra(w, s.name)
			default:
				c.report("unevaluatedProperties", "is not allowed: the part of the schema that is closed does not declare it")
			}
			c.leave()
		}
	}
}

func (s *Schema) unevaluated(v any) *Schema {
	switch v.(type) {
	case map[string]any:
		return s.UnevaluatedProperties
	case []any:
		return s.UnevaluatedItems
	}
	return nil
}

func stepsInto(v any) []step {
	var steps []step
	switch v := v.(type) {
	case map[string]any:
		for _, name := range Names(v) {
			steps = append(steps, step{name, -1})
		}
	case []any:
		for i := range v {
			steps = append(steps, step{index: i})
		}
	}
	return steps
}

// from returns the member or item of v that a step of stepsInto leads to.
func (s step) from(v any) any {
	if items, ok := v.([]any); ok {
		return items[s.index]
	}
	object, _ := v.(map[string]any)
	return object[s.name]
}

// dropEvaluatedBy removes what s evaluates, with all parts of it that apply to the value.
func (c *checker) dropEvaluatedBy(l *leftovers, s *Schema) {
	for _, part := range s.view().sources {
		if len(l.steps) == 0 || slices.Contains(l.seen, part) {
			continue
		}
		l.seen = append(l.seen, part)
		// What could not be read might evaluate anything.
		if part.Defect != "" || part != l.origin && part.unevaluated(l.value) != nil {
			l.steps = nil
		}
		l.steps = slices.DeleteFunc(l.steps, func(s step) bool { return c.evaluates(l, part, s) })
		c.dropEvaluatedByChoices(l, part)
	}
}

func (c *checker) dropEvaluatedByChoices(l *leftovers, s *Schema) {
	for _, dependent := range s.dependents(l.value) {
		c.dropEvaluatedBy(l, dependent)
	}
	if s.If != nil && len(l.steps) > 0 {
		if c.fits(s.If, l.value) {
			c.dropEvaluatedBy(l, s.If)
			c.dropEvaluatedBy(l, s.Then)
		} else {
			c.dropEvaluatedBy(l, s.Else)
		}
	}
	only := s.OneOf
	if chosen := slices.IndexFunc(only, l.whole.includes); chosen >= 0 {
		only = only[chosen : chosen+1]
	}
	for _, branch := range slices.Concat(only, s.AnyOf) {
		// The value is being held to what the whole includes, so a failure there is reported already.
		if len(l.steps) > 0 && (l.whole.includes(branch) || c.fits(branch, l.value)) {
			c.dropEvaluatedBy(l, branch)
		}
	}
}

// evaluates reports whether a keyword of s itself speaks of the member or item.
func (c *checker) evaluates(l *leftovers, s *Schema, at step) bool {
	if at.index < 0 {
		return s.AdditionalProperties != nil || s.declares(at.name)
	}
	if s.Items != nil || at.index < len(s.PrefixItems) {
		return true
	}
	c.enter(at)
	defer c.leave()
	return s.Contains != nil && c.fits(s.Contains, at.from(l.value))
}

// declares reports whether s itself names a member, or has a pattern that may match it.
func (s *Schema) declares(name string) bool {
	return slices.ContainsFunc(s.Properties, func(p Property) bool { return p.Name == name }) ||
		slices.ContainsFunc(s.PatternProperties, func(p PatternProperty) bool {
			matched, known := p.Pattern.Match(name)
			return matched || !known
		})
}
