package schema

import (
	"cmp"
	"encoding/json"
	"math/big"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// limits are the keywords that judge a value without a subschema, and that the library is asked about.
type limits struct {
	flat                               *Schema
	minimum, maximum                   *big.Rat
	exclusiveMinimum, exclusiveMaximum *big.Rat
	steps                              []*big.Rat
	formats                            []*jsonschema.Format
	// stepsDivideOne is set where every whole number is a multiple of all steps.
	stepsDivideOne bool
}

// findLimits returns nil where there are none.
func (w *view) findLimits() *limits {
	s := w.flat
	l := &limits{
		flat: s, minimum: Rat(s.Minimum), maximum: Rat(s.Maximum),
		exclusiveMinimum: Rat(s.ExclusiveMinimum), exclusiveMaximum: Rat(s.ExclusiveMaximum),
	}
	for _, source := range w.sources {
		if format := assertedFormat(source.Format); format != nil {
			l.formats = append(l.formats, format)
		}
		if step := Rat(source.MultipleOf); step != nil && step.Sign() > 0 {
			l.steps = append(l.steps, step)
		}
	}
	l.stepsDivideOne = !slices.ContainsFunc(l.steps, func(step *big.Rat) bool { return !new(big.Rat).Inv(step).IsInt() })
	counts := []*int{s.MinLength, s.MaxLength, s.MinItems, s.MaxItems, s.MinProperties, s.MaxProperties}
	counted := slices.ContainsFunc(counts, func(n *int) bool { return n != nil })
	if !counted && !s.UniqueItems && len(l.formats)+len(l.steps) == 0 && s.Minimum+s.Maximum+s.ExclusiveMinimum+s.ExclusiveMaximum == "" {
		return nil
	}
	return l
}

// compile returns the limits as the library takes them. That is a kilobyte for each part, and so is not kept.
func (l *limits) compile() *jsonschema.Schema {
	const draft2020 = 2020
	s := l.flat
	out := &jsonschema.Schema{
		DraftVersion: draft2020,
		Minimum:      l.minimum, ExclusiveMinimum: l.exclusiveMinimum, Maximum: l.maximum, ExclusiveMaximum: l.exclusiveMaximum,
		MinLength: s.MinLength, MaxLength: s.MaxLength,
		MinItems: s.MinItems, MaxItems: s.MaxItems, UniqueItems: s.UniqueItems,
		MinProperties: s.MinProperties, MaxProperties: s.MaxProperties,
	}
	// The library stops at a bad format, so each stands in a part of its own.
	for _, format := range l.formats {
		out.AllOf = append(out.AllOf, &jsonschema.Schema{DraftVersion: draft2020, Format: format})
	}
	for _, step := range l.steps {
		out.AllOf = append(out.AllOf, &jsonschema.Schema{DraftVersion: draft2020, MultipleOf: step})
	}
	return out
}

// plainlyFit spares the library, which is slow to say yes. No means "ask it".
func (l *limits) plainlyFit(value any) bool {
	s, fits := l.flat, true
	switch v := value.(type) {
	case string:
		fits = between(utf8.RuneCountInString(v), s.MinLength, s.MaxLength)
	case json.Number:
		fits = isNumber(v) && l.admit(v)
	case []any:
		fits = between(len(v), s.MinItems, s.MaxItems) && (!s.UniqueItems || len(v) < 2 || fewDistinctTexts(v))
	case map[string]any:
		fits = between(len(v), s.MinProperties, s.MaxProperties)
	}
	return fits && !slices.ContainsFunc(l.formats, func(f *jsonschema.Format) bool { return f.Validate(value) != nil })
}

// fewDistinctTexts recognises the usual set: a handful of tags.
func fewDistinctTexts(items []any) bool {
	if len(items) > fewMembers {
		return false
	}
	for i, item := range items {
		if _, isText := item.(string); !isText || slices.Contains(items[:i], item) {
			return false
		}
	}
	return true
}

func between(n int, least, most *int) bool {
	return (least == nil || n >= *least) && (most == nil || n <= *most)
}

func (l *limits) admit(number json.Number) bool {
	if l.minimum == nil && l.maximum == nil && l.exclusiveMinimum == nil && l.exclusiveMaximum == nil && len(l.steps) == 0 {
		return true
	}
	if whole, err := strconv.ParseInt(string(number), 10, 64); err == nil && l.stepsDivideOne {
		return l.within(func(bound *big.Rat) int { return compareWhole(whole, bound) })
	}
	n := Rat(number)
	return n != nil && l.within(n.Cmp) &&
		!slices.ContainsFunc(l.steps, func(step *big.Rat) bool { return !new(big.Rat).Quo(n, step).IsInt() })
}

// within takes a function that compares a number with a bound.
func (l *limits) within(against func(bound *big.Rat) int) bool {
	return (l.minimum == nil || against(l.minimum) >= 0) && (l.exclusiveMinimum == nil || against(l.exclusiveMinimum) > 0) &&
		(l.maximum == nil || against(l.maximum) <= 0) && (l.exclusiveMaximum == nil || against(l.exclusiveMaximum) < 0)
}

func compareWhole(n int64, bound *big.Rat) int {
	if bound.IsInt() && bound.Num().IsInt64() {
		return cmp.Compare(n, bound.Num().Int64())
	}
	return new(big.Rat).SetInt64(n).Cmp(bound)
}
