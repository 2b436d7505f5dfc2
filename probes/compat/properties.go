package compat

import (
	"slices"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var responseProperties = newCheck(ruleResponseProperties, answers,
	"No response property of the released spec is removed, renamed or made write-only. The same holds for the body and the headers of a success.")

var responseGuarantees = newCheck(ruleResponseGuarantees, answers,
	"What the released spec promised in a response is still promised: no required property becomes optional, and no value becomes nullable.")

func answers(old *spec.Operation) bool {
	return slices.ContainsFunc(old.Responses, func(r *spec.Response) bool { return len(r.Content)+len(r.Headers) > 0 })
}

// propertyNames lists the properties that travel this way.
func propertyNames(s *schema.Schema, t travel) []string {
	var names []string
	for _, p := range s.Properties {
		if flat := p.Schema.Flat(); !flat.Never && (t == inResponse && !flat.WriteOnly || t != inResponse && !flat.ReadOnly) {
			names = append(names, p.Name)
		}
	}
	return names
}

func (ps *pairs) compareProperties(p *pair) {
	before, after := propertyNames(p.was, p.travel), propertyNames(p.is, p.travel)
	if len(before) > 0 && len(p.is.Properties) == 0 && !isClosed(p.is) {
		if p.travel == inResponse {
			p.note(change{rule: ruleResponseProperties, what: "is no longer described", at: p.was.Position, unsure: true})
		}
		return
	}
	var removed []string
	for _, name := range before {
		if !slices.Contains(after, name) {
			removed = append(removed, name)
			continue
		}
		ps.link(p, "."+name, p.was.Property(name), p.is.Property(name))
		if p.travel == inResponse && p.was.Requires(name, schema.Response) && !p.is.Requires(name, schema.Response) {
			p.note(change{rule: ruleResponseGuarantees, where: "." + name, what: "has become optional", at: p.is.Property(name).Position})
		}
	}
	added := slices.DeleteFunc(after, func(name string) bool { return slices.Contains(before, name) })
	renamed := p.noteRemoved(removed, added)
	if p.travel != inResponse {
		p.noteRequired(renamed)
	}
}

// noteRemoved returns the added names that seem to replace removed ones.
func (p *pair) noteRemoved(removed, added []string) (renamed []string) {
	for _, name := range removed {
		gone := change{rule: p.travel.pick(ruleRequestProperties, ruleResponseProperties), where: "." + name, what: "is gone", at: p.was.Property(name).Position}
		if p.travel == inParameter {
			gone.rule = ruleParameters
		}
		if i := slices.IndexFunc(added, func(other string) bool { return words.Fold(other) == words.Fold(name) }); i >= 0 {
			gone.was, gone.is, renamed = name, added[i], append(renamed, added[i])
		}
		p.note(gone)
	}
	return renamed
}

func (p *pair) noteRequired(renamed []string) {
	for _, name := range p.is.Required {
		if p.is.Requires(name, schema.Request) && !p.was.Requires(name, schema.Request) && !slices.Contains(renamed, name) {
			required := change{rule: ruleRequiredInputs, where: "." + name, what: "has become required", at: p.is.Property(name).Flat().Position}
			required.hasDefault = hasDefault(p.is.Property(name))
			if p.was.Property(name) == nil {
				required.what, required.unsure = "is added as required", len(p.was.Properties) == 0
			}
			p.note(required)
		}
	}
}
