package compat

import (
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var parameters = newCheck(ruleParameters, func(old *spec.Operation) bool { return len(old.Parameters) > 0 },
	"No parameter of the released spec is removed, renamed or moved to another location.")

var requiredInputs = newCheck(ruleRequiredInputs, always,
	"No input is required that the released spec did not require: no parameter, body or property. "+
		"An added optional object may have required properties.", allowDefault)

var allowDefault = profile.Param{Name: "allow-default", Kind: profile.Bool, Doc: "Whether an input that has a default may become required."}

func hasDefault(s *schema.Schema) bool { return s.Flat().Default != nil }

func always(*spec.Operation) bool { return true }

// input is a parameter under the name by which both specs know it.
type input struct {
	key string
	*spec.Parameter
}

func (in input) where() string { return string(in.In) + "." + in.Name }

// inputsOf knows path variables by their place and headers in any case, and
// spreads an object over the query as a request does.
func inputsOf(op *spec.Operation) []input {
	var inputs []input
	variables := variable.FindAllString(op.Path, -1)
	for _, p := range op.Parameters {
		switch {
		case p.Fixed:
		case p.In == spec.InPath:
			// Counting from the end allows for a variable that moved into the base path.
			inputs = append(inputs, input{"path " + strconv.Itoa(len(variables)-slices.Index(variables, "{"+p.Name+"}")), p})
		case p.In == spec.InHeader:
			inputs = append(inputs, input{"header " + strings.ToLower(p.Name), p})
		case p.In == spec.InQuery && p.Style == "form" && p.Explode && p.MediaType == "" && len(p.Schema.Flat().Properties) > 0:
			inputs = append(inputs, spread(p)...)
		default:
			inputs = append(inputs, input{string(p.In) + " " + p.Name, p})
		}
	}
	return inputs
}

func spread(p *spec.Parameter) []input {
	var inputs []input
	for _, property := range p.Schema.Flat().Properties {
		part := *p
		part.Name, part.Schema = property.Name, p.Schema.Property(property.Name)
		part.Required = p.Required && p.Schema.Requires(property.Name, schema.Request)
		inputs = append(inputs, input{"query " + part.Name, &part})
	}
	return inputs
}

func (k *comparison) compareParameters() {
	added := inputsOf(k.op)
	var removed []input
	for _, old := range inputsOf(k.old) {
		i := slices.IndexFunc(added, func(in input) bool { return in.key == old.key })
		if i < 0 {
			removed = append(removed, old)
			continue
		}
		k.compareParameter(old, added[i])
		added = slices.Delete(added, i, i+1)
	}
	// A parameter that could not be read may be any of the other spec's.
	unread := func(in input) bool { return in.Schema.Defect != "" && in.In != spec.InPath }
	if slices.ContainsFunc(slices.Concat(removed, added), unread) {
		return
	}
	for _, old := range removed {
		gone := change{rule: ruleParameters, where: old.where(), what: "is gone", at: old.Position}
		if i := slices.IndexFunc(added, func(in input) bool { return words.Fold(in.Name) == words.Fold(old.Name) }); i >= 0 {
			gone.was, gone.is = old.where(), added[i].where()
			added = slices.Delete(added, i, i+1)
		}
		if old.In != spec.InPath && !k.isCredential(old) {
			k.note(gone)
		}
	}
	for _, in := range added {
		if in.Required && in.In != spec.InPath {
			k.note(change{rule: ruleRequiredInputs, where: in.where(), what: "is added as required", at: in.Position, hasDefault: hasDefault(in.Schema)})
		}
	}
}

// isCredential spots a parameter that has become a security scheme.
func (k *comparison) isCredential(old input) bool {
	return slices.ContainsFunc(slices.Concat(k.op.Security...), func(s *spec.SecurityScheme) bool { return carries(s, old.Parameter) })
}

func (k *comparison) compareParameter(old, in input) {
	if in.Required && !old.Required {
		k.note(change{rule: ruleRequiredInputs, where: in.where(), what: "has become required", at: in.Position, hasDefault: hasDefault(in.Schema)})
	}
	was, is := old.Schema, in.Schema
	switch {
	case was.Kind() == schema.Array && is.Kind() == schema.Array && layout(old) != layout(in):
		k.note(change{rule: ruleInputTypes, where: in.where(), what: "is written in another style", was: layout(old), is: layout(in), at: in.Position})
	case was.Kind() != schema.Array && was.Kind() != schema.Object && is.Kind() == schema.Array && in.MediaType == "":
		// One value is a list of one.
		is = is.Flat().Items
	}
	k.follow(in.where(), was, is, inParameter)
}

// layout names the way that an array is written.
func layout(in input) string {
	if in.Explode && in.In == spec.InQuery {
		return "repeated"
	}
	return in.Style
}
