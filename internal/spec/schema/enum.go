package schema

import (
	"encoding/json"
	"slices"
)

// valueKey is the same for equal JSON values, and differs for unequal scalars.
type valueKey struct {
	typ    string
	text   string
	number decimal
}

func keyOf(v any) valueKey {
	key := valueKey{typ: TypeOf(v)}
	switch v := v.(type) {
	case string:
		key.text = v
	case json.Number:
		key.number = parseDecimal(v)
	case bool:
		if v {
			key.text = "true"
		}
	}
	return key
}

// valueSet finds a scalar among many values without a scan.
type valueSet map[valueKey][]any

func newValueSet(values []any) valueSet {
	set := make(valueSet, len(values))
	for _, v := range values {
		set[keyOf(v)] = append(set[keyOf(v)], v)
	}
	return set
}

func (set valueSet) has(v any) bool {
	return slices.ContainsFunc(set[keyOf(v)], func(member any) bool { return Equal(v, member) })
}

// lists reports whether v is in the enum that s itself states, if it states one.
// The index stays with s, however many schemas extend it.
func (s *Schema) lists(v any) bool {
	const few = 8 // Up to here a scan is as quick, and needs no memory.
	if len(s.Enum) <= few {
		return len(s.Enum) == 0 || slices.ContainsFunc(s.Enum, func(member any) bool { return Equal(v, member) })
	}
	return s.view().enum().has(v)
}

// indexConstants finds the branches by value where every one is an enum, which is how
// OpenAPI 3.1 gives each value of an enum a description. It is nil for any other union.
func indexConstants(branches []*Schema) map[valueKey][]*Schema {
	if slices.ContainsFunc(branches, func(branch *Schema) bool { return len(branch.Flat().Enum) == 0 || branch.Has(Null) }) {
		return nil
	}
	index := map[valueKey][]*Schema{}
	for _, branch := range branches {
		for _, v := range branch.Flat().Enum {
			if key := keyOf(v); !slices.Contains(index[key], branch) {
				index[key] = append(index[key], branch)
			}
		}
	}
	return index
}
