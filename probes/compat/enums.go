package compat

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

var inputEnums = newCheck(ruleInputEnums, takesInput,
	"An input takes every enum value that it took in the released spec, and one that took any value gets no enum.")

var responseEnums = newCheck(ruleResponseEnums, answers,
	"An enum in a response gains no value. Clients that are generated from the released spec may fail on one that they do not know.")

func (p *pair) compareEnums() { p.compareValues(p.was.Enum, p.is.Enum) }

func (p *pair) compareValues(was, is []any) {
	switch {
	case p.travel == inResponse:
		if extra := missing(is, was); len(was) > 0 && extra != "" {
			p.note(change{rule: ruleResponseEnums, what: "may also be " + extra})
		}
	case len(is) == 0:
	case len(was) > 0:
		p.noteLost(was, is)
	case p.was.Kind() != schema.Boolean || len(is) == 1:
		p.note(change{rule: ruleInputEnums, what: "is limited to an enum", is: missing(is, nil), unsure: true})
	}
}

// compareTaken tries each value of an enum on a union, since different variants may take different values.
func (p *pair) compareTaken(values []any) {
	taken := slices.DeleteFunc(slices.Clone(values), func(v any) bool { return len(p.is.Undisputed(v, schema.Request)) > 0 })
	p.noteLost(values, taken)
}

func (p *pair) noteLost(was, is []any) {
	if lost := missing(was, is); lost != "" {
		p.note(change{rule: ruleInputEnums, what: "no longer takes " + lost})
	}
}

// missing lists the values that others lacks. Null is left to the comparison of types.
func missing(values, others []any) string {
	var texts []string
	for _, v := range values {
		if v != nil && !slices.ContainsFunc(others, func(other any) bool { return schema.Equal(v, other) }) {
			texts = append(texts, string(schema.Encode(v)))
		}
	}
	slices.Sort(texts)
	return strings.Join(texts, ", ")
}
