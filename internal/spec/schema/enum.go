package schema

import (
	"encoding/json"
	"slices"
)

// fewValues is the length up to which a scan is as quick as an index.
const fewValues = 8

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
type valueSet struct {
	values []any
	// byKey is nil for few values.
	byKey map[valueKey]struct{}
}

func newValueSet(values []any) *valueSet {
	set := &valueSet{values: values}
	if len(values) > fewValues {
		set.byKey = make(map[valueKey]struct{}, len(values))
		for _, v := range values {
			set.byKey[keyOf(v)] = struct{}{}
		}
	}
	return set
}

func (set *valueSet) has(v any) bool {
	if set.byKey != nil {
		key := keyOf(v)
		if _, ok := set.byKey[key]; !ok || key.typ != Object && key.typ != Array {
			return ok
		}
	}
	return slices.ContainsFunc(set.values, func(member any) bool { return Equal(v, member) })
}

// lists reports whether v is in the enum that s itself states. The index
// stays with s, however many schemas extend it.
func (s *Schema) lists(v any) bool {
	if len(s.Enum) <= fewValues {
		return (&valueSet{values: s.Enum}).has(v)
	}
	w := s.view()
	if w.enum.Load() == nil {
		w.enum.Store(newValueSet(s.Enum))
	}
	return w.enum.Load().has(v)
}

// constants indexes a union whose every branch is an enum, which is how
// OpenAPI 3.1 gives each value of an enum a description.
type constants struct {
	values   []any
	branches map[valueKey][]*Schema
}

// indexConstants is nil for any other union.
func indexConstants(branches []*Schema) *constants {
	if slices.ContainsFunc(branches, func(branch *Schema) bool { return len(branch.Flat().Enum) == 0 || branch.Has(Null) }) {
		return nil
	}
	index := &constants{branches: map[valueKey][]*Schema{}}
	for _, branch := range branches {
		for _, v := range branch.Flat().Enum {
			index.values = append(index.values, v)
			if key := keyOf(v); !slices.Contains(index.branches[key], branch) {
				index.branches[key] = append(index.branches[key], branch)
			}
		}
	}
	return index
}
