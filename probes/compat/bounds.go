package compat

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

var inputBounds = newCheck(ruleInputBounds, takesInput,
	"No limit on an input is tighter than in the released spec: no range, length, count or multipleOf. "+
		"Whether another pattern or an added format takes less cannot be told, so those draw a warning at most.")

// bound is one side of a range. Its value is nil where there is none.
type bound struct {
	value     *big.Rat
	exclusive bool
}

// The sides of a range, as the sign of a step towards its inside.
const (
	lower = 1
	upper = -1
)

func (b bound) tighter(other bound, side int) bool {
	if b.value == nil || other.value == nil {
		return b.value != nil
	}
	order := b.value.Cmp(other.value)
	return order == side || order == 0 && b.exclusive && !other.exclusive
}

func (b bound) String() string {
	if b.value == nil {
		return "none"
	}
	digits, _ := b.value.FloatPrec()
	if b.exclusive {
		return b.value.FloatString(digits) + ", exclusive"
	}
	return b.value.FloatString(digits)
}

func numberBound(s *schema.Schema, side int) bound {
	closed, open := bound{schema.Rat(s.Minimum), false}, bound{schema.Rat(s.ExclusiveMinimum), true}
	if side == upper {
		closed, open = bound{schema.Rat(s.Maximum), false}, bound{schema.Rat(s.ExclusiveMaximum), true}
	}
	if open.value != nil && open.value.IsInt() && s.Kind() == schema.Integer {
		open = bound{new(big.Rat).Add(open.value, big.NewRat(int64(side), 1)), false}
	}
	if open.tighter(closed, side) {
		return open
	}
	return closed
}

func countBound(count *int, side int) bound {
	if count == nil || *count == 0 && side == lower {
		return bound{}
	}
	return bound{value: big.NewRat(int64(*count), 1)}
}

// nominal spots the limits of a machine integer, which generators write for none.
func (b bound) nominal() bool {
	return new(big.Rat).Abs(b.value).Cmp(big.NewRat(math.MaxInt32, 1)) >= 0
}

func (p *pair) compareBounds() {
	// An enum says all there is to say about the values.
	if p.travel == inResponse || len(p.was.Enum)+len(p.is.Enum) > 0 {
		return
	}
	was, is := p.was, p.is
	compare := func(keyword string, before, after bound, side int) {
		if after.tighter(before, side) && (before.value != nil || !after.nominal()) {
			p.note(change{rule: ruleInputBounds, what: "has a tighter " + keyword, was: before.String(), is: after.String()})
		}
	}
	count := func(keyword string, before, after *int, side int) {
		compare(keyword, countBound(before, side), countBound(after, side), side)
	}
	compare("minimum", numberBound(was, lower), numberBound(is, lower), lower)
	compare("maximum", numberBound(was, upper), numberBound(is, upper), upper)
	count("minLength", was.MinLength, is.MinLength, lower)
	count("maxLength", was.MaxLength, is.MaxLength, upper)
	count("minItems", was.MinItems, is.MinItems, lower)
	count("maxItems", was.MaxItems, is.MaxItems, upper)
	count("minProperties", was.MinProperties, is.MinProperties, lower)
	count("maxProperties", was.MaxProperties, is.MaxProperties, upper)
	p.compareRestrictions()
}

func (p *pair) compareRestrictions() {
	was, is := p.was, p.is
	note := func(ch change) {
		ch.rule = ruleInputBounds
		p.note(ch)
	}
	if !multiplesFit(was, is) {
		note(change{what: "has another multipleOf", was: cmp.Or(string(was.MultipleOf), "none"), is: string(is.MultipleOf)})
	}
	if is.UniqueItems && !was.UniqueItems {
		note(change{what: "no longer takes an item twice"})
	}
	if isClosed(is) && !isClosed(was) {
		note(change{what: "no longer takes other properties", unsure: was.AdditionalProperties == nil})
	}
	if is.Pattern != nil && (was.Pattern == nil || was.Pattern.String() != is.Pattern.String()) {
		note(change{what: "has another pattern", is: is.Pattern.String(), unsure: true})
	}
	if was.Format == "" && is.Kind() == schema.String && slices.Contains(distinctFormats, is.Format) {
		note(change{what: "is limited to a format", is: is.Format, unsure: true})
	}
}

func isClosed(s *schema.Schema) bool {
	return s.AdditionalProperties != nil && s.AdditionalProperties.Never
}

func multiplesFit(was, is *schema.Schema) bool {
	before, after := schema.Rat(was.MultipleOf), schema.Rat(is.MultipleOf)
	if before == nil && was.Kind() == schema.Integer {
		before = big.NewRat(1, 1)
	}
	return after == nil || after.Sign() == 0 || before != nil && new(big.Rat).Quo(before, after).IsInt()
}
