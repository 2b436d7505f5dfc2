package compat

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var inputTypes = newCheck(ruleInputTypes, takesInput,
	"No parameter or request property is retyped. It may take more than it did: a number for an integer, null, or a further variant.")

var responseTypes = newCheck(ruleResponseTypes, answers,
	"No response property is retyped. It may give less than it did, as an integer for a number; int64 for int32 is more.")

func takesInput(old *spec.Operation) bool { return len(old.Parameters) > 0 || old.Body != nil }

// typesOf leaves null out, and is empty where the schema does not say.
func typesOf(s *schema.Schema) []string {
	types := slices.DeleteFunc(slices.Clone(s.Flat().Types), func(t string) bool { return t == schema.Null })
	if kind := s.Kind(); len(types) == 0 && kind != "" {
		return []string{kind}
	}
	return types
}

func admits(types []string, t string) bool {
	return len(types) == 0 || slices.Contains(types, t) || t == schema.Integer && slices.Contains(types, schema.Number)
}

// ordered returns the schema whose values must all fit the other, and then that other.
func (p *pair) ordered() (narrow, wide *schema.Schema) {
	if p.travel == inResponse {
		return p.is, p.was
	}
	return p.was, p.is
}

// retyped notes another type or format, after which the rest cannot be compared.
func (p *pair) retyped() bool {
	narrow, wide := p.ordered()
	ch := change{rule: p.travel.pick(ruleInputTypes, ruleResponseTypes)}
	switch {
	case slices.ContainsFunc(typesOf(narrow), func(t string) bool { return !admits(typesOf(wide), t) }):
		ch.what, ch.was, ch.is = "has another type", strings.Join(typesOf(p.was), " or "), strings.Join(typesOf(p.is), " or ")
	case p.was.Kind() == p.is.Kind() && !formatFits(narrow.Format, wide.Format):
		ch.what, ch.was, ch.is = "has another format", p.was.Format, p.is.Format
	default:
		return false
	}
	p.note(ch)
	return true
}

// distinctFormats differ on the wire. Of others, such as password, that is not known.
var distinctFormats = []string{"int32", "int64", "date", "date-time", "time", "duration", "uuid", "email", "uri", "ipv4", "ipv6", "byte", "binary"}

func formatFits(narrow, wide string) bool {
	return narrow == wide || narrow == "int32" && wide == "int64" || !slices.Contains(distinctFormats, narrow) || !slices.Contains(distinctFormats, wide)
}

func (p *pair) compareNull() {
	narrow, wide := p.ordered()
	if p.travel == inParameter || !narrow.Has(schema.Null) || wide.Has(schema.Null) || wide.Kind() == "" {
		return
	}
	if p.travel == inResponse {
		p.note(change{rule: ruleResponseGuarantees, what: "may be null"})
		return
	}
	p.note(change{rule: ruleInputTypes, what: "no longer takes null"})
}
