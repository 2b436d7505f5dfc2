package wire

import (
	"strconv"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// maxAlternatives bounds the branches by which one value is read.
const maxAlternatives = 64

// bestReading reads a value by each alternative of s. It returns the first
// reading that is valid, or else the least faulty; nil when there is none.
func bestReading(s *schema.Schema, read func(flat *schema.Schema) []any) any {
	var best any
	fewest := -1
	open := []*schema.Schema{s.Flat()}
	for i := 0; i < len(open); i++ {
		if branches := open[i].Branches(); len(branches) > 0 && len(open) < maxAlternatives {
			for _, branch := range branches {
				open = append(open, open[i].With(branch))
			}
			continue
		}
		readings := read(open[i])
		if len(open) == 1 && len(readings) == 1 {
			return readings[0]
		}
		for _, v := range readings {
			faults := weigh(s.Undisputed(v, schema.Request))
			if faults == 0 {
				return v
			}
			if fewest < 0 || faults < fewest {
				best, fewest = v, faults
			}
		}
	}
	return best
}

// weigh prefers a reading of the right type, and one that only breaks a format.
func weigh(violations []schema.Violation) int {
	weight := 0
	for _, v := range violations {
		switch {
		case v.Keyword == "format":
			weight++
		case v.Keyword == "type" && v.Path == "$":
			weight += 1 << 20
		default:
			weight += 1 << 10
		}
	}
	return weight
}

// scalarReadings lists what one text may stand for, the likeliest first.
func scalarReadings(s *schema.Schema, text string) []any {
	if text != "" && !gjson.Valid(text) {
		return []any{text}
	}
	parsed, err := schema.Decode([]byte(text))
	_, quoted := parsed.(string)
	switch {
	case text == "" && s.Has(schema.Null):
		return []any{text, nil}
	case err != nil || quoted || parsed == nil && !s.Has(schema.Null):
		return []any{text}
	case s.Kind() == schema.String || s.Kind() == "":
		return []any{text, parsed}
	}
	return []any{parsed, text}
}

func readScalar(s *schema.Schema, text string) any {
	return bestReading(s, func(flat *schema.Schema) []any { return scalarReadings(flat, text) })
}

// readDocument leaves text that is not JSON as a string.
func readDocument(text string) any {
	if v, err := schema.Decode([]byte(text)); err == nil {
		return v
	}
	return text
}

// readTree gives types to the texts at the leaves of arrays and objects.
func readTree(s *schema.Schema, tree any) any {
	switch tree := tree.(type) {
	case []any:
		items := make([]any, len(tree))
		for i, item := range tree {
			items[i] = readTree(s.Item(i), item)
		}
		return items
	case map[string]any:
		return bestReading(s, func(flat *schema.Schema) []any {
			if items, ok := indexed(tree); ok && !flat.Has(schema.Object) {
				return []any{readTree(flat, items)}
			}
			object := make(map[string]any, len(tree))
			for name, member := range tree {
				object[name] = readTree(flat.Member(name), member)
			}
			return []any{object}
		})
	}
	return readScalar(s, Text(tree))
}

// indexed turns the members "0", "1", ... into items.
func indexed(object map[string]any) ([]any, bool) {
	items := make([]any, len(object))
	for i := range items {
		item, ok := object[strconv.Itoa(i)]
		if !ok {
			return nil, false
		}
		items[i] = item
	}
	return items, true
}
