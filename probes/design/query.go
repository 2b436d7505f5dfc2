package design

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// queryOf returns the query parameters that a client chooses.
func queryOf(op *model.Operation) []*spec.Parameter {
	return slices.DeleteFunc(slices.Clone(op.Parameters), func(p *spec.Parameter) bool { return !inQuery(p) })
}

func inQuery(p *spec.Parameter) bool {
	return p.In == spec.InQuery && !p.Fixed && p.Schema.Defect == ""
}

func hasQuery(c *check.Case) bool { return slices.ContainsFunc(c.Op.Parameters, inQuery) }

// queryNames returns the names that a parameter puts into the URL: an exploded object puts those of its properties.
func queryNames(p *spec.Parameter) []string {
	if p.Style != "form" || !p.Explode || p.MediaType != "" || p.Schema.Kind() != schema.Object {
		return []string{p.Name}
	}
	var names []string
	for _, property := range p.Schema.Flat().Properties {
		names = append(names, property.Name)
	}
	return names
}
