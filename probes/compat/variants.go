package compat

import (
	"cmp"
	"math"
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// variant is one choice of a union. A plain schema has one for each of its types.
type variant struct {
	name string
	// whole is the choice with all that the union says beside it.
	whole *schema.Schema
}

func (v variant) sameName(other variant) bool { return v.name != "" && v.name == other.name }

func variantsOf(s *schema.Schema) []variant {
	var variants []variant
	for _, branch := range s.Branches() {
		variants = append(variants, variant{branch.Flat().Name, s.With(branch)})
	}
	if types := typesOf(s); len(variants) == 0 && len(types) > 1 {
		for _, t := range types {
			variants = append(variants, variant{whole: s.With(&schema.Schema{Types: []string{t}})})
		}
	}
	if len(variants) == 0 {
		return []variant{{s.Name, s}}
	}
	return variants
}

// compareVariants compares each released variant with the one that is most like it.
func (ps *pairs) compareVariants(p *pair) {
	before, after := variantsOf(p.was), variantsOf(p.is)
	if was, is := constants(before), constants(after); was != nil && is != nil {
		p.compareValues(was, is)
		return
	}
	for i, old := range before {
		best := mostAlike(old, i, after)
		switch {
		case p.travel != inResponse && len(old.whole.Enum) > 0:
			p.compareTaken(old.whole.Enum)
		case best >= 0 && (len(before) == 1 || !displaced(old, after[best], before)):
			ps.link(p, "", old.whole, after[best].whole)
		case p.travel != inResponse:
			p.note(change{rule: ruleInputTypes, what: "no longer takes " + old.wording(), unsure: best >= 0 && old.name == ""})
		}
	}
	for i, v := range after {
		if p.travel == inResponse && mostAlike(v, i, before) < 0 {
			p.note(change{rule: ruleResponseTypes, what: "may be " + v.wording()})
		}
	}
}

// constants returns the values of a union that spells out an enum, or nil.
func constants(variants []variant) []any {
	var values []any
	for _, v := range variants {
		if len(v.whole.Enum) == 0 {
			return nil
		}
		values = append(values, v.whole.Enum...)
	}
	return values
}

// displaced reports a successor that continues another variant, and lacks what this one had.
func displaced(old, successor variant, before []variant) bool {
	return !old.sameName(successor) && len(old.whole.Properties) > 0 && slices.ContainsFunc(before, func(other variant) bool {
		return likeness(successor, other) > likeness(successor, old)
	}) && (old.name != "" || slices.ContainsFunc(old.whole.Properties, func(p schema.Property) bool { return successor.whole.Property(p.Name) == nil }))
}

// mostAlike returns -1 where no candidate has a type in common with v. Of equals, the one in the same place wins.
func mostAlike(v variant, place int, candidates []variant) int {
	if i := slices.IndexFunc(candidates, func(candidate variant) bool { return v.sameName(candidate) }); i >= 0 {
		return i
	}
	best, highest := -1, math.MinInt
	for i, candidate := range candidates {
		if score := likeness(v, candidate); overlap(v.whole, candidate.whole) && (score > highest || score == highest && i == place) {
			best, highest = i, score
		}
	}
	return best
}

func overlap(a, b *schema.Schema) bool {
	return len(typesOf(a)) == 0 || slices.ContainsFunc(typesOf(a), func(t string) bool {
		return admits(typesOf(b), t) || t == schema.Number && admits(typesOf(b), schema.Integer)
	})
}

// likeness weighs a name most, then a tag, then each property and keyword.
func likeness(a, b variant) int {
	const name, tag = 10000, 100
	x, y := a.whole, b.whole
	score := weigh(a.sameName(b), name) + weigh(slices.Equal(x.Required, y.Required), 1) +
		weigh(x.Kind() == y.Kind(), 2) + weigh(x.Format == y.Format, 1) + weigh(sameValues(x, y), 2) +
		weigh(x.Items.Kind() == y.Items.Kind(), 1) - len(x.Properties) - len(y.Properties)
	for _, p := range x.Properties {
		if other := y.Property(p.Name); other != nil {
			score += 2 + weigh(len(other.Flat().Enum) == 1 && sameValues(p.Schema.Flat(), other.Flat()), tag)
		}
	}
	return score
}

func sameValues(a, b *schema.Schema) bool { return slices.EqualFunc(a.Enum, b.Enum, schema.Equal) }

func weigh(holds bool, weight int) int {
	if holds {
		return weight
	}
	return 0
}

func (v variant) wording() string {
	if v.name != "" && v.whole.Kind() == schema.Object {
		return "the variant " + v.name
	}
	return schema.Article(cmp.Or(v.whole.Kind(), "variant"))
}
