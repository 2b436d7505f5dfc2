package schema

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Equal compares JSON values. Numbers are equal by value: 1 equals 1.0.
func Equal(a, b any) bool {
	switch a := a.(type) {
	case json.Number:
		b, ok := b.(json.Number)
		return ok && (a == b || parseDecimal(a) == parseDecimal(b))
	case []any:
		b, ok := b.([]any)
		return ok && slices.EqualFunc(a, b, Equal)
	case map[string]any:
		b, ok := b.(map[string]any)
		return ok && maps.EqualFunc(a, b, Equal)
	case nil, bool, string:
		return a == b
	}
	return false
}

// Clone returns a copy of v that shares no array or object with it.
func Clone(v any) any { return mapScalars(v, func(scalar any) any { return scalar }) }

func mapScalars(v any, f func(any) any) any {
	switch v := v.(type) {
	case []any:
		out := make([]any, len(v))
		for i, item := range v {
			out[i] = mapScalars(item, f)
		}
		return out
	case map[string]any:
		out := make(map[string]any, len(v))
		for name, member := range v {
			out[name] = mapScalars(member, f)
		}
		return out
	}
	return f(v)
}

// TypeOf names the type of a JSON value. A number without a fraction is an
// Integer, 1.0 too. What is not a JSON value gives "".
func TypeOf(v any) string {
	switch v := v.(type) {
	case nil:
		return Null
	case bool:
		return Boolean
	case string:
		return String
	case []any:
		return Array
	case map[string]any:
		return Object
	case json.Number:
		if !strings.ContainsAny(string(v), ".eE") || parseDecimal(v).exponent >= 0 {
			return Integer
		}
		return Number
	}
	return ""
}

// MemberPath extends a path such as "$.author" by the name of a member.
func MemberPath(path, name string) string {
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-$@", r)
	}
	if name == "" || strings.ContainsFunc(name, odd) {
		return path + "[" + strconv.Quote(name) + "]"
	}
	return path + "." + name
}

// ItemPath extends a path by the index of an item.
func ItemPath(path string, index int) string { return path + "[" + strconv.Itoa(index) + "]" }

// Names returns the names of an object's members, sorted.
func Names(object map[string]any) []string {
	return slices.Sorted(maps.Keys(object))
}
