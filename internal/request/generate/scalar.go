package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// firstValid returns the first candidate that is valid and can travel, or says what the first one lacks.
func firstValid(p place, flat *schema.Schema, candidates []any) (any, error) {
	for _, v := range candidates {
		if travels(p, v) && valid(flat, v) {
			return schema.Clone(v), nil
		}
	}
	for _, v := range candidates {
		if violations := flat.Validate(v, schema.Request); len(violations) > 0 {
			return nil, fmt.Errorf("found no valid value: the best try for %s %s", p.where, violations[0].Message)
		}
	}
	return nil, fmt.Errorf("no valid value for %s can be sent there", p.where)
}

// travels reports whether a value arrives as it was sent.
func travels(p place, v any) bool {
	text, isText := v.(string)
	switch {
	case !p.textual():
		return true
	case !isText:
		return v != nil
	case p.Param == nil || p.Param.In == spec.InQuery:
		return !p.splits(text)
	case p.Param.In == spec.InPath:
		return strings.Trim(text, "./ ") != "" && !strings.Contains(text, "..") && !p.splits(text)
	}
	unsafe := func(r rune) bool { return r < ' ' || r > '~' }
	return !strings.ContainsFunc(text, unsafe) && strings.TrimSpace(text) == text && !p.splits(text)
}

// splits reports whether text holds the delimiter of the list that it is part of.
func (p place) splits(text string) bool {
	if p.Param == nil || len(p.Path) == 0 {
		return false
	}
	switch p.Param.Style {
	case "label":
		return p.Param.Explode && strings.Contains(text, ".")
	case "spaceDelimited":
		return !p.Param.Explode && strings.Contains(text, " ")
	case "pipeDelimited":
		return !p.Param.Explode && strings.Contains(text, "|")
	}
	return p.Param.In == spec.InHeader && strings.Contains(text, ",")
}

// suggested returns the examples and the default, as the first choice only.
func suggested(p place, flat *schema.Schema, kind string) []any {
	if p.variant > 0 {
		return nil
	}
	return slices.DeleteFunc(p.examples(flat), func(v any) bool {
		typ := schema.TypeOf(v)
		return v == "" || typ != kind && (typ != schema.Integer || kind != schema.Number)
	})
}

func enumerated(p place, flat *schema.Schema) (any, error) {
	var meant, placeholders []any
	for _, v := range flat.Enum {
		if isPlaceholder(v) {
			placeholders = append(placeholders, v)
		} else {
			meant = append(meant, v)
		}
	}
	values := slices.Concat(meant, placeholders)
	start := p.variant % len(values)
	examples := slices.DeleteFunc(suggested(p, flat, flat.Kind()), isPlaceholder)
	return firstValid(p, flat, slices.Concat(examples, values[start:], values[:start]))
}

// isPlaceholder recognises enum values that stand for "not set", which services tend to refuse.
func isPlaceholder(v any) bool {
	text := strings.ToLower(wire.Text(v))
	return text == "" || strings.HasSuffix(text, "unspecified") || strings.HasSuffix(text, "unknown")
}

// boolean is false unless its name asks for consent: flags such as force and cascade stay off.
func boolean(p place, flat *schema.Schema) (any, error) {
	first := nameOf(p.Name).has("accept", "accepted", "agree", "agreed", "consent", "terms") != (p.variant%2 == 1)
	return firstValid(p, flat, append(suggested(p, flat, schema.Boolean), first, !first))
}
