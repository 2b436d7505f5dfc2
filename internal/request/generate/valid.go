package generate

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// Past these sizes a refusal may come from a proxy or a parser's own limits, so it shows nothing.
const (
	longestInBody      = 10_000
	longestInParameter = 1024
	mostItems          = 100
	// mostEnumValues of one enum are tried.
	mostEnumValues = 30
)

func (s *site) validChanges(unique bool) []Change {
	if s.isTag() {
		return nil
	}
	var changes []Change
	if s.level == 0 && s.flat.Has(schema.Null) && !s.textual() && len(s.Path) > 0 && (len(s.flat.Enum) == 0 || slices.Contains(s.flat.Enum, nil)) {
		changes = append(changes, s.change(NullValue, "type", "is null", fixed(nil)))
	}
	if len(s.flat.Branches()) > 0 {
		return changes
	}
	if s.level > 0 {
		changes = append(changes, s.change(Branch, s.unionKeyword(), "takes the form of "+s.branch, nil))
	}
	if len(s.flat.Enum) > 0 {
		return append(changes, s.enumValues()...)
	}
	switch s.flat.Kind() {
	case schema.Integer, schema.Number:
		// The lowest id is likely to be another's record.
		if !unique || !identifies(s.place) {
			changes = append(changes, s.numberBoundaries()...)
		}
	case schema.String:
		changes = slices.Concat(changes, s.lengthBoundaries(unique), s.nonASCII())
	case schema.Array:
		changes = append(changes, s.countBoundaries()...)
	}
	return changes
}

func (s *site) unionKeyword() string {
	switch flat := s.Schema.Flat(); {
	case len(flat.OneOf) > 0:
		return "oneOf"
	case len(flat.AnyOf) > 0:
		return "anyOf"
	}
	return "discriminator"
}

func (s *site) enumValues() []Change {
	values := slices.DeleteFunc(slices.Clone(s.flat.Enum), isPlaceholder)
	if len(s.flat.Enum) == 1 {
		return nil
	}
	var changes []Change
	for i := range min(len(values), mostEnumValues) {
		v := values[i*len(values)/min(len(values), mostEnumValues)]
		c := s.change(EnumValue, "enum", "is "+string(schema.Encode(v)), fixed(v))
		c.detail = string(schema.Encode(v))
		changes = append(changes, c)
	}
	return changes
}

// bound is one end of a numeric range.
type bound struct {
	keyword string
	limit   *big.Rat
	// inside is the last value admitted, and outside the first that is not.
	inside, outside *big.Rat
}

func (s *site) bounds() []bound {
	kind := s.flat.Kind()
	g := gridOf(s.flat, kind)
	var bounds []bound
	for _, b := range []bound{
		{keyword: "minimum", limit: schema.Rat(s.flat.Minimum), inside: g.least},
		{keyword: "exclusiveMinimum", limit: schema.Rat(s.flat.ExclusiveMinimum), inside: g.least},
		{keyword: "maximum", limit: schema.Rat(s.flat.Maximum), inside: g.most},
		{keyword: "exclusiveMaximum", limit: schema.Rat(s.flat.ExclusiveMaximum), inside: g.most},
	} {
		if b.limit == nil {
			continue
		}
		if b.outside = g.moved(b.inside, 1); isLowerBound(b.keyword) {
			b.outside = g.moved(b.inside, -1)
		}
		if continuous := kind == schema.Number && s.flat.MultipleOf == ""; continuous && strings.HasPrefix(b.keyword, "exclusive") {
			b.outside = b.limit
		} else if continuous {
			b.inside = b.limit
		}
		bounds = append(bounds, b)
	}
	return bounds
}

// exact reports whether r survives a parser that reads numbers as float64.
func exact(r *big.Rat) bool { return new(big.Rat).Abs(r).Cmp(big.NewRat(1<<53-1, 1)) <= 0 }

func isTypeRange(r *big.Rat) bool { return new(big.Rat).Abs(r).Cmp(big.NewRat(1<<31-1, 1)) >= 0 }

func (s *site) numberBoundaries() []Change {
	var changes []Change
	for _, b := range s.bounds() {
		if exact(b.inside) && (!isTypeRange(b.inside) || !identifies(s.place)) {
			what := fmt.Sprintf("is %s (%s %s)", numberText(b.inside), b.keyword, numberText(b.limit))
			changes = append(changes, s.change(Boundary, b.keyword, what, fixed(numberText(b.inside))))
		}
	}
	return changes
}

func (s *site) longest() int {
	if s.Param != nil {
		return longestInParameter
	}
	return longestInBody
}

func (s *site) lengthBoundaries(unique bool) []Change {
	n := nameOf(s.Name)
	if sense := s.sense(); sense != freeText && sense != passwordText || n.isID() {
		return nil
	}
	// A very short name on a write may well be another's.
	shortest := 1
	if unique && (n.isHandle() || s.inPath()) {
		shortest = 5
	}
	var changes []Change
	for keyword, limit := range limits("minLength", s.flat.MinLength, "maxLength", s.flat.MaxLength) {
		if limit >= shortest && limit <= s.longest() && (s.sense() == freeText || limit >= 8) {
			changes = append(changes, s.change(Boundary, keyword, lengthWords(limit, keyword, limit), s.ofLength(limit, true)))
		}
	}
	return changes
}

// limits yields the limits that are stated; of two equal ones, both.
func limits(lowKeyword string, low *int, highKeyword string, high *int) func(func(string, int) bool) {
	return func(yield func(string, int) bool) {
		if low != nil && !yield(lowKeyword, *low) {
			return
		}
		if high != nil {
			yield(highKeyword, *high)
		}
	}
}

func lengthWords(n int, keyword string, limit int) string {
	return fmt.Sprintf("is %s long (%s %d)", words.Count(n, "character"), keyword, limit)
}

// ofLength proposes ASCII strings, whose length is the same in every unit.
// Unless they must be wholly valid, strings that miss the pattern come last.
func (s *site) ofLength(n int, whole bool) edit {
	const proposals = 3
	return func(b *builder, _ any) []any {
		var texts []string
		for _, text := range b.plausible(s.place, s.sense()) {
			if text = stretched(text, s.sense(), n); s.sense() == passwordText {
				text = text[:n]
			}
			texts = append(texts, text)
		}
		free := b.freeText(s.place, n, n)
		var matching, others []any
		wantsMore := func(text string) bool {
			switch {
			case len(text) != n || utf8.RuneCountInString(text) != n || strings.TrimSpace(text) != text:
			case b.spans(s.flat, text):
				matching = append(matching, text)
			case !whole:
				others = append(others, text)
			}
			return len(matching) < proposals
		}
		for _, text := range append(texts, free, strings.ToUpper(free)) {
			wantsMore(text)
		}
		if len(matching) < proposals {
			b.samples(s.place, s.flat, n)(wantsMore)
		}
		return slices.Concat(matching[:min(len(matching), proposals)], others[:min(len(others), 1)])
	}
}

// nonASCII leaves alone what may have a syntax of its own, stated or not.
func (s *site) nonASCII() []Change {
	n := nameOf(s.Name)
	free := n.isLabel() || n.isProse() || s.Param == nil && len(s.examples(s.flat)) == 0 || n.endsIn("q", "query", "search", "keyword")
	if !free || n.isHandle() || s.sense() != freeText || s.flat.Pattern != nil || s.Param != nil && s.Param.In != spec.InQuery {
		return nil
	}
	return []Change{s.change(NonASCII, "type", "has non-ASCII characters", func(b *builder, _ any) []any {
		least, most := lengths(s.flat)
		// The text must fit whether characters or bytes are counted.
		for _, foreign := range []string{"é中文Ж😀", "é中", "é"} {
			room := most - len(foreign)
			if padded := least - utf8.RuneCountInString(foreign); room >= max(padded, 0) && (room >= 8 || foreign == "é") {
				return []any{b.freeText(s.place, padded, room) + foreign}
			}
		}
		return nil
	})}
}

func (s *site) countBoundaries() []Change {
	var changes []Change
	for keyword, limit := range limits("minItems", s.flat.MinItems, "maxItems", s.flat.MaxItems) {
		if limit <= mostItems && !nameOf(s.Name).isID() {
			changes = append(changes, s.change(Boundary, keyword, itemWords(limit, keyword, limit), s.ofCount(limit)))
		}
	}
	return changes
}

func itemWords(n int, keyword string, limit int) string {
	return fmt.Sprintf("has %s (%s %d)", words.Count(n, "item"), keyword, limit)
}

// ofCount repeats an item where no more distinct ones can be made.
func (s *site) ofCount(n int) edit {
	return func(b *builder, current any) []any {
		items, ok := current.([]any)
		if !ok || n < 0 {
			return nil
		}
		p := s.place
		p.base, p.hasBase = nil, false
		items, _ = b.extend(p, s.flat, slices.Clone(items[:min(n, len(items))]), n)
		for len(items) > 0 && len(items) < n {
			items = append(items, items[0])
		}
		if len(items) != n {
			return nil
		}
		return []any{items}
	}
}
