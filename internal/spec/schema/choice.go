package schema

import (
	"errors"
	"slices"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// named returns the branch or the subtype of w that v's tag names, or nil.
func (w *view) named(v any) *Schema {
	if w.union != nil {
		return w.union.tagged(v)
	}
	for _, source := range w.sources {
		if target := source.Discriminator.claimed(v); w.extendedBy(target) {
			return target
		}
	}
	return nil
}

// choice gives the library the branches of u that a value may fit, and words a failure by the closest of them.
func (vd *validator) choice(p part, u *union) extension {
	of := func(branches []*Schema, as func(*Schema) part) (translated []*jsonschema.Schema) {
		for _, branch := range branches {
			translated = append(translated, vd.inPlace(as(branch)))
		}
		return translated
	}
	return func(ctx *jsonschema.ValidatorContext, v any) {
		branches, failure := u.candidates(v), &jsonschema.ValidationError{}
		joined := of(branches, p.with)
		if len(branches) == 0 || errors.As(ctx.Validate(&jsonschema.Schema{DraftVersion: draft, AnyOf: joined}, v, nil), &failure) {
			var failed []trial
			for i, cause := range failure.Causes {
				failed = append(failed, trial{branches[i], vd.violations(cause)})
			}
			ctx.AddError(&worded{found: vd.blame(u, failed, v)})
		} else if u.exclusive && !vd.generous && len(branches) > 1 {
			// Joined with its parent a branch admits more, which must not count against v.
			alone := of(branches, func(branch *Schema) part { return part{schema: branch} })
			some, one := &jsonschema.Schema{DraftVersion: draft, AnyOf: alone}, &jsonschema.Schema{DraftVersion: draft, OneOf: alone}
			ctx.AddErr(ctx.Validate(&jsonschema.Schema{DraftVersion: draft, If: some, Then: one}, v, nil))
		}
	}
}

// blame says why v fits no branch of u.
func (vd *validator) blame(u *union, failed []trial, v any) []Violation {
	switch {
	case len(failed) == 0 && !admitsType(u.types(), TypeOf(v)):
		return []Violation{{vd.where(), "type", typeMessage(v, u.types())}}
	case len(failed) != 1 && !slices.ContainsFunc(failed, func(t trial) bool { return len(t.branch.Flat().Enum) == 0 }):
		return []Violation{{vd.where(), "enum", enumMessage(v, u.values())}}
	}
	return closest(failed, v).found
}

// candidates leaves out the branches that v plainly does not fit, so that a union of
// many costs little. Those that v contradicts stay if there is no other, to be blamed.
func (u *union) candidates(v any) []*Schema {
	branches := u.branches
	if constants := u.constants(); constants != nil {
		branches = constants[keyOf(v)]
	}
	var likely, unlikely []*Schema
	for _, branch := range branches {
		switch {
		case !admitsType(branch.Flat().Types, TypeOf(v)):
		case contradicts(branch, v):
			unlikely = append(unlikely, branch)
		default:
			likely = append(likely, branch)
		}
	}
	if len(likely) == 0 {
		return unlikely
	}
	return likely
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

// trial is a branch with what a value violates in it.
type trial struct {
	branch *Schema
	found  []Violation
}

// closest picks the branch that v was most likely meant for: one that it fits, if there is any.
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
		return []int{min(len(t.found), 1), serious, undeclared, len(t.found)}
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
