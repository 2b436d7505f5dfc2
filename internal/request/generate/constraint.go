package generate

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// outsideEnum avoids a value that differs from an allowed one only by case.
func (s *site) outsideEnum() []Change {
	var outside any
	switch s.flat.Kind() {
	case schema.String:
		least, most := lengths(s.flat)
		text := stretched(word, freeText, min(least, maxText))
		outside = text[:min(len(text), most)]
	case schema.Integer, schema.Number:
		highest := new(big.Rat)
		for _, v := range s.flat.Enum {
			if n, ok := v.(json.Number); ok && schema.Rat(n) != nil && schema.Rat(n).Cmp(highest) > 0 {
				highest = schema.Rat(n)
			}
		}
		outside = numberText(highest.Add(highest, big.NewRat(1, 1)))
	case schema.Boolean:
		outside = !slices.Contains(s.flat.Enum, any(true))
	default:
		return nil
	}
	if slices.ContainsFunc(s.flat.Enum, func(v any) bool { return strings.EqualFold(wire.Text(v), wire.Text(outside)) }) {
		return nil
	}
	return []Change{s.change(Constraint, "enum", fmt.Sprintf("is %s, which the enum does not list", schema.Encode(outside)), fixed(outside))}
}

func (s *site) outsideRange() []Change {
	var changes []Change
	for _, b := range s.bounds() {
		if exact(b.outside) {
			what := fmt.Sprintf("is %s (%s %s)", numberText(b.outside), b.keyword, numberText(b.limit))
			changes = append(changes, s.change(Constraint, b.keyword, what, fixed(numberText(b.outside))))
		}
	}
	step := schema.Rat(s.flat.MultipleOf)
	if step == nil || step.Sign() <= 0 {
		return changes
	}
	offset := new(big.Rat).Quo(step, big.NewRat(2, 1))
	if s.flat.Kind() == schema.Integer {
		offset.SetInt64(1)
	}
	return append(changes, s.change(Constraint, "multipleOf", "is not a multiple of "+string(s.flat.MultipleOf), func(_ *builder, current any) []any {
		n, _ := current.(json.Number)
		r := schema.Rat(n)
		if r == nil {
			return nil
		}
		return []any{numberText(new(big.Rat).Add(r, offset)), numberText(new(big.Rat).Sub(r, offset))}
	}))
}

// beyond returns the count just outside a limit.
func beyond(keyword string, limit int) int {
	if isLowerBound(keyword) {
		return limit - 1
	}
	return limit + 1
}

func (s *site) outsideLengths() []Change {
	var changes []Change
	for keyword, limit := range limits("minLength", s.flat.MinLength, "maxLength", s.flat.MaxLength) {
		if n := beyond(keyword, limit); n >= 0 && limit <= s.longest() {
			changes = append(changes, s.change(Constraint, keyword, lengthWords(n, keyword, limit), s.ofLength(n, false)))
		}
	}
	return changes
}

// outsidePattern proposes ASCII without spaces at its ends, which a server might trim,
// and passes over what would match in another case.
func (s *site) outsidePattern() []Change {
	if s.flat.Pattern == nil {
		return nil
	}
	return []Change{s.change(Constraint, "pattern", "does not match "+s.flat.Pattern.String(), func(b *builder, current any) []any {
		least, most := lengths(s.flat)
		n := min(max(least, 8), most, maxText)
		texts := []string{strings.Repeat("!", n), strings.Repeat("z", n), strings.Repeat("7", n)}
		if text, ok := current.(string); ok && len(text) > 2 {
			middle := len(text) / 2
			texts = append([]string{text + "!", "!" + text[1:], text[:middle] + "!" + text[middle+1:], text[:middle] + " " + text[middle+1:]}, texts...)
		}
		texts = append(texts, b.freeText(s.place, least, most))
		var proposals []any
		for _, text := range texts {
			upper, _ := s.flat.Pattern.Match(strings.ToUpper(text))
			lower, _ := s.flat.Pattern.Match(strings.ToLower(text))
			if !upper && !lower && !strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) && strings.TrimSpace(text) == text {
				proposals = append(proposals, text)
			}
		}
		return proposals
	})}
}

func (s *site) badArrays() []Change {
	var changes []Change
	for keyword, limit := range limits("minItems", s.flat.MinItems, "maxItems", s.flat.MaxItems) {
		if n := beyond(keyword, limit); n >= 0 && limit <= mostItems {
			changes = append(changes, s.change(Constraint, keyword, itemWords(n, keyword, limit), s.ofCount(n)))
		}
	}
	if s.flat.UniqueItems {
		changes = append(changes, s.change(Constraint, "uniqueItems", "has the same item twice (uniqueItems)", repeatItem))
	}
	if containsCount(s.flat) > 0 {
		changes = append(changes, s.change(Constraint, "contains", "lacks the item that it must contain", s.withoutContained))
	}
	return changes
}

func repeatItem(_ *builder, current any) []any {
	items, _ := current.([]any)
	if len(items) == 0 {
		return nil
	}
	longer := append(slices.Clone(items), items[0])
	return []any{longer, append(slices.Clone(items[:len(items)-1]), items[0])}
}

func (s *site) withoutContained(b *builder, current any) []any {
	items, _ := current.([]any)
	others := slices.DeleteFunc(slices.Clone(items), func(item any) bool { return valid(s.flat.Contains, item) })
	p := s.item(s.flat, len(others))
	p.Schema, p.base, p.hasBase = p.Schema.With(&schema.Schema{Not: s.flat.Contains}), nil, false
	if v, err := b.value(p); err == nil {
		return []any{append(others, v)}
	}
	return []any{others}
}

// badObjects adds no unknown member to a parameter: a server may ignore what it does not know there.
func (s *site) badObjects() []Change {
	var changes []Change
	if extra := s.flat.Member(word); s.Param == nil && extra != nil && extra.Flat().Never {
		changes = append(changes, s.change(ExtraProperty, "additionalProperties", fmt.Sprintf("has the undocumented property %q", word), addExtra))
	}
	for keyword, limit := range limits("minProperties", s.flat.MinProperties, "maxProperties", s.flat.MaxProperties) {
		if n := beyond(keyword, limit); n >= 0 && limit <= mostItems && !s.textual() {
			what := fmt.Sprintf("has %s (%s %d)", words.Count(n, "property"), keyword, limit)
			changes = append(changes, s.change(Constraint, keyword, what, s.ofSize(n)))
		}
	}
	return changes
}

func addExtra(_ *builder, current any) []any {
	object, ok := schema.Clone(current).(map[string]any)
	if !ok {
		return nil
	}
	object[word] = word
	return []any{object}
}

func (s *site) ofSize(n int) edit {
	return func(b *builder, current any) []any {
		object, ok := schema.Clone(current).(map[string]any)
		if !ok {
			return nil
		}
		for _, name := range slices.Sorted(maps.Keys(object)) {
			if len(object) > n && !s.flat.Requires(name, schema.Request) {
				delete(object, name)
			}
		}
		d := draft{builder: b, place: s.place, flat: s.flat, members: object, room: n}
		if !d.growTo(n) || len(object) != n {
			return nil
		}
		return []any{object}
	}
}
