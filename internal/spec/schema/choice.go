package schema

import (
	"cmp"
	"fmt"
	"slices"
)

// subtype adds to w the schema that v's tag names, if that extends w. Otherwise it returns nil.
func (c *checker) subtype(w *view, v any) *Schema {
	if w.flat.Discriminator == nil || w.union != nil || c.generous {
		return nil
	}
	for _, source := range w.sources {
		if target := source.Discriminator.claimed(v); w.extendedBy(target) {
			return w.flat.With(target)
		}
	}
	return nil
}

// lacks reports whether adding s would change w.
func (w *view) lacks(s *Schema) bool {
	return s != nil && slices.ContainsFunc(s.view().sources, func(part *Schema) bool { return !w.includes(part) })
}

// dependents returns the dependentSchemas of s that the members of v call for.
func (s *Schema) dependents(v any) []*Schema {
	object, _ := v.(map[string]any)
	var parts []*Schema
	for _, dependent := range s.DependentSchemas {
		if _, present := object[dependent.Name]; present {
			parts = append(parts, dependent.Schema)
		}
	}
	return parts
}

// consequences returns the parts of s that apply because of what v holds. Some may be nil.
func (c *checker) consequences(s *Schema, v any) []*Schema {
	parts := s.dependents(v)
	if s.If == nil || s.Then == nil && s.Else == nil {
		return parts
	}
	switch t := c.try(s.If, v); {
	case t.surelyFits():
		return append(parts, s.Then)
	case t.fits():
		c.relyOn(t.gap)
		return parts
	}
	return append(parts, s.Else)
}

func (c *checker) checkUnion(w *view, v any) {
	if branch := w.union.tagged(v); branch != nil && !c.generous {
		c.check(w.flat.With(branch), v)
		return
	}
	exclusive := w.union.exclusive && !c.generous
	fitting, failing := c.tryBranches(w, v, exclusive)
	if len(fitting) > 0 && !slices.ContainsFunc(fitting, trial.surelyFits) {
		c.relyOn(fitting[0].gap)
	}
	switch {
	case len(fitting) > 0 && exclusive && w.conditional:
		// A branch that fits may have failed for what it leaves unevaluated.
		c.checkExclusive(append(fitting, failing...), v)
	case len(fitting) > 1 && exclusive:
		c.checkExclusive(fitting, v)
	case len(fitting) > 0:
	case len(failing) == 0 && !admitsType(w.union.types(), TypeOf(v)):
		c.report("type", typeMessage(v, w.union.types()))
	case len(failing) == 0:
		c.report("enum", enumMessage(v, w.union.constants().values))
	case len(failing) > 1 && !slices.ContainsFunc(failing, func(t trial) bool { return len(t.branch.Flat().Enum) == 0 }):
		c.report("enum", enumMessage(v, w.union.values()))
	default:
		c.found = append(c.found, closest(failing, v).found...)
	}
}

// tryBranches stops at the first branch that surely fits, unless all are wanted.
// Branches that v plainly contradicts are tried only when there is no other.
func (c *checker) tryBranches(w *view, v any, all bool) (fitting, failing []trial) {
	typ := TypeOf(v)
	candidates := w.union.branches
	if constants := w.union.constants(); constants != nil {
		candidates = constants.branches[keyOf(v)]
	}
	var likely, unlikely []*Schema
	for _, branch := range candidates {
		switch {
		case !admitsType(branch.Flat().Types, typ):
		case contradicts(branch, v):
			unlikely = append(unlikely, branch)
		default:
			likely = append(likely, branch)
		}
	}
	if len(likely) == 0 {
		likely = unlikely
	}
	for _, branch := range likely {
		t := c.try(w.flat.With(branch), v)
		t.branch = branch
		if !t.fits() {
			failing = append(failing, t)
		} else if fitting = append(fitting, t); !all && t.gap == nil {
			break
		}
	}
	return fitting, failing
}

// contradicts reports whether v differs from a constant property of the branch.
func contradicts(branch *Schema, v any) bool {
	object, _ := v.(map[string]any)
	for name, member := range object {
		if p := branch.Property(name); p != nil && member != nil && len(p.Flat().Enum) == 1 && !Equal(member, p.Flat().Enum[0]) {
			return true
		}
	}
	return false
}

// checkExclusive counts each branch on its own: merged with its parent, it is more lenient.
func (c *checker) checkExclusive(candidates []trial, v any) {
	matches := 0
	for _, candidate := range candidates {
		if t := c.try(candidate.branch, v); t.fits() && !excused(candidate.branch, v) {
			if c.relyOn(t.gap); t.gap == nil {
				matches++
			}
		}
	}
	if matches > 1 {
		c.report("oneOf", fmt.Sprintf("fits %d alternatives of a oneOf, which allows only one", matches))
	}
}

// excused reports whether v fits only because a required property need not travel.
func excused(branch *Schema, v any) bool {
	object, ok := v.(map[string]any)
	return ok && slices.ContainsFunc(branch.Flat().Required, func(name string) bool {
		_, present := object[name]
		return !present
	})
}

// closest picks the branch that v was most likely meant for.
func closest(trials []trial, v any) trial {
	object, _ := v.(map[string]any)
	rank := func(t trial) []int {
		serious, undeclared := 0, 0
		if slices.ContainsFunc(t.found, func(found Violation) bool { return found.Keyword != "format" }) {
			serious = 1
		}
		for name := range object {
			if t.branch.Property(name) == nil {
				undeclared++
			}
		}
		return []int{serious, undeclared, len(t.found)}
	}
	return slices.MinFunc(trials, func(a, b trial) int { return slices.Compare(rank(a), rank(b)) })
}

// types is empty where a branch admits any type.
func (u *union) types() []string {
	var types []string
	for _, branch := range u.branches {
		if len(branch.Flat().Types) == 0 {
			return nil
		}
		types = append(types, branch.Flat().Types...)
	}
	return commonTypes(nil, types)
}

func (u *union) values() []any {
	var values []any
	for _, branch := range u.branches {
		values = append(values, branch.Flat().Enum...)
	}
	return values
}

// For returns the flat schema that describes v in particular: s with the
// branches, subtypes and conditional parts that v selects. Where v fits no
// branch, the closest is taken.
func (s *Schema) For(v any, d Direction) *Schema {
	c := checker{direction: d}
	for {
		w := s.view()
		next := c.narrow(w, v)
		if next == nil {
			return w.flat
		}
		s = next
	}
}

// narrow adds one schema that applies because of what v holds, or returns nil.
func (c *checker) narrow(w *view, v any) *Schema {
	for _, source := range w.sources {
		for _, part := range c.consequences(source, v) {
			if !w.lacks(part) {
				continue
			}
			if part == source.Then {
				return w.flat.With(source.If).With(part)
			}
			return w.flat.With(part)
		}
	}
	return cmp.Or(c.subtype(w, v), c.selected(w, v))
}

func (c *checker) selected(w *view, v any) *Schema {
	if w.union == nil || v == nil {
		return nil
	}
	branch := w.union.tagged(v)
	if branch == nil {
		fitting, failing := c.tryBranches(w, v, true)
		if len(fitting)+len(failing) == 0 {
			return nil
		}
		if len(fitting) == 0 {
			fitting = failing
		}
		branch = closest(fitting, v).branch
	}
	return w.flat.With(branch)
}
