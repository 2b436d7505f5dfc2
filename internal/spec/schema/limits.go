package schema

import (
	"cmp"
	"encoding/json"
	"slices"
	"unicode/utf8"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// limits are the keywords that the library judges. They need no subschema.
type limits struct {
	// numeric is for numbers and sized for other values. Each is nil without keywords.
	numeric, sized *jsonschema.Schema
	formats        []*jsonschema.Format
}

func (w *view) compileLimits() limits {
	const draft2020 = 2020
	var l limits
	var steps []*jsonschema.Schema
	for _, source := range w.sources {
		if format := assertedFormat(source.Format); format != nil && !source.FormatDescribes && !slices.Contains(l.formats, format) {
			l.formats = append(l.formats, format)
		}
		if step := Rat(source.MultipleOf); step != nil && step.Sign() > 0 {
			steps = append(steps, &jsonschema.Schema{DraftVersion: draft2020, MultipleOf: step})
		}
	}
	s := w.flat
	if steps != nil || cmp.Or(s.Minimum, s.Maximum, s.ExclusiveMinimum, s.ExclusiveMaximum) != "" {
		l.numeric = &jsonschema.Schema{
			DraftVersion: draft2020, AllOf: steps,
			Minimum: Rat(s.Minimum), ExclusiveMinimum: Rat(s.ExclusiveMinimum),
			Maximum: Rat(s.Maximum), ExclusiveMaximum: Rat(s.ExclusiveMaximum),
		}
	}
	if s.UniqueItems || cmp.Or(s.MinLength, s.MaxLength, s.MinItems, s.MaxItems, s.MinProperties, s.MaxProperties) != nil {
		l.sized = &jsonschema.Schema{
			DraftVersion: draft2020, MinLength: s.MinLength, MaxLength: s.MaxLength,
			MinItems: s.MinItems, MaxItems: s.MaxItems, UniqueItems: s.UniqueItems,
			MinProperties: s.MinProperties, MaxProperties: s.MaxProperties,
		}
	}
	return l
}

// of returns the limits that v might break, or nil. A call of the library costs
// more than all else that is done to a scalar, so it is spared the plain cases.
func (l limits) of(v any) *jsonschema.Schema {
	switch v := v.(type) {
	case nil, bool:
		return nil
	case json.Number:
		return l.numeric
	case string:
		if s := l.sized; s == nil || (s.MinLength == nil || len(v)/utf8.UTFMax >= *s.MinLength) && (s.MaxLength == nil || len(v) <= *s.MaxLength) {
			return nil
		}
	}
	return l.sized
}
