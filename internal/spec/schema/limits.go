package schema

import (
	"cmp"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// compileLimits returns the keywords that judge a value without a subschema,
// in the form that the library validates. It returns nil if there are none.
func (w *view) compileLimits() *jsonschema.Schema {
	const draft2020 = 2020
	// The library stops at a bad format, so each stands in a part of its own.
	var parts []*jsonschema.Schema
	for _, source := range w.sources {
		if format := assertedFormat(source.Format); format != nil {
			parts = append(parts, &jsonschema.Schema{DraftVersion: draft2020, Format: format})
		}
		if step := Rat(source.MultipleOf); step != nil && step.Sign() > 0 {
			parts = append(parts, &jsonschema.Schema{DraftVersion: draft2020, MultipleOf: step})
		}
	}
	s := w.flat
	count := cmp.Or(s.MinLength, s.MaxLength, s.MinItems, s.MaxItems, s.MinProperties, s.MaxProperties)
	bound := cmp.Or(s.Minimum, s.Maximum, s.ExclusiveMinimum, s.ExclusiveMaximum)
	if parts == nil && count == nil && bound == "" && !s.UniqueItems {
		return nil
	}
	return &jsonschema.Schema{
		DraftVersion: draft2020, AllOf: parts,
		Minimum: Rat(s.Minimum), ExclusiveMinimum: Rat(s.ExclusiveMinimum),
		Maximum: Rat(s.Maximum), ExclusiveMaximum: Rat(s.ExclusiveMaximum),
		MinLength: s.MinLength, MaxLength: s.MaxLength,
		MinItems: s.MinItems, MaxItems: s.MaxItems, UniqueItems: s.UniqueItems,
		MinProperties: s.MinProperties, MaxProperties: s.MaxProperties,
	}
}
