package schema

import (
	"cmp"
	"slices"
	"sync"
)

// union is an anyOf or oneOf, less the branches that only admit null.
type union struct {
	branches      []*Schema
	exclusive     bool
	discriminator *Discriminator
	constants     func() map[valueKey][]*Schema
}

// soleBranch returns the branch of a union that leaves no choice but null.
func soleBranch(branches []*Schema) []*Schema {
	switch others := withoutNull(branches); {
	case len(others) == 1:
		return others
	case len(others) == 0 && len(branches) > 0:
		return branches[:1]
	}
	return nil
}

func withoutNull(branches []*Schema) []*Schema {
	if !slices.ContainsFunc(branches, (*Schema).isNull) {
		return branches
	}
	return slices.DeleteFunc(slices.Clone(branches), (*Schema).isNull)
}

// openUnion finds a union none of whose branches is among the sources. So a
// branch that extends the schema that lists it does not choose again.
func openUnion(sources []*Schema) *union {
	var inherited *Discriminator
	for _, source := range sources {
		inherited = cmp.Or(inherited, source.Discriminator)
	}
	settles := func(branch *Schema) bool { return branch == nil || slices.Contains(sources, branch) }
	for _, source := range sources {
		for i, listed := range [][]*Schema{source.OneOf, source.AnyOf} {
			if branches := withoutNull(listed); len(branches) > 1 && !slices.ContainsFunc(branches, settles) {
				return &union{
					branches: branches, exclusive: i == 0,
					discriminator: cmp.Or(source.Discriminator, inherited, sharedDiscriminator(branches)),
					constants:     sync.OnceValue(func() map[valueKey][]*Schema { return indexConstants(branches) }),
				}
			}
		}
	}
	return nil
}

// sharedDiscriminator returns that of a base which every branch extends, or nil.
// Springdoc lists the subtypes in a oneOf and leaves the discriminator on their base.
func sharedDiscriminator(branches []*Schema) *Discriminator {
	for _, base := range conjuncts(nil, branches[0]) {
		apart := func(branch *Schema) bool { return !slices.Contains(conjuncts(nil, branch), base) }
		if base.Discriminator != nil && !slices.ContainsFunc(branches[1:], apart) {
			return base.Discriminator
		}
	}
	return nil
}

// claimed returns the schema that v's tag maps to, or nil.
func (d *Discriminator) claimed(v any) *Schema {
	object, _ := v.(map[string]any)
	if d == nil || object[d.Property] == nil {
		return nil
	}
	tag, ok := object[d.Property].(string)
	if !ok {
		tag = string(Encode(object[d.Property]))
	}
	for _, entry := range d.Mapping {
		if entry.Name == tag {
			return entry.Schema
		}
	}
	return nil
}

// tagged returns the branch that v's tag names, or nil.
func (u *union) tagged(v any) *Schema {
	target := u.discriminator.claimed(v)
	if target == nil || slices.Contains(u.branches, target) {
		return target
	}
	var wrapper *Schema
	for _, branch := range u.branches {
		if branch.view().includes(target) {
			if wrapper != nil {
				return nil
			}
			wrapper = branch
		}
	}
	return wrapper
}

// extendedBy reports whether target is a subtype of the component that w stands for.
func (w *view) extendedBy(target *Schema) bool {
	return target != nil && w.identity != nil && !w.includes(target) && target.view().includes(w.identity)
}

// family is the place of a schema among those that discriminators tell apart.
type family struct {
	tags map[string]string
	// subtypes is set for a base that no tag names.
	subtypes []*Schema
}

func (w *view) findFamily() family {
	var f family
	for _, source := range w.sources {
		d := source.Discriminator
		if d == nil || f.tags[d.Property] != "" {
			continue
		}
		tag := w.ownTag(d)
		if tag == "" && w.union == nil && f.subtypes == nil {
			for _, entry := range d.Mapping {
				if w.extendedBy(entry.Schema) && !slices.Contains(f.subtypes, entry.Schema) {
					f.subtypes = append(f.subtypes, entry.Schema)
				}
			}
		}
		if f.tags == nil {
			f.tags = map[string]string{}
		}
		f.tags[d.Property] = tag
	}
	return f
}

// ownTag returns the tag of the most derived source that has one.
func (w *view) ownTag(d *Discriminator) string {
	for _, source := range slices.Concat([]*Schema{w.identity}, w.sources) {
		for _, entry := range d.Mapping {
			if source != nil && entry.Schema == source {
				return entry.Name
			}
		}
	}
	return ""
}

// Branches lists the schemas among which a value of s has to choose: those of a
// union, or the subtypes of a base that no tag names. With(branch) makes the choice.
func (s *Schema) Branches() []*Schema {
	w := s.view()
	if w.union != nil {
		return w.union.branches
	}
	return w.family().subtypes
}

// Tag reports whether a property is a discriminator, and gives the value that
// stands for s. That is the component's name where no mapping has one.
func (s *Schema) Tag(property string) (tag string, ok bool) {
	w := s.view()
	if w.flat.Discriminator == nil {
		return "", false
	}
	tag, ok = w.family().tags[property]
	if ok {
		tag = cmp.Or(tag, w.flat.Name)
	}
	return tag, ok
}
