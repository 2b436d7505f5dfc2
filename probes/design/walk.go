package design

import (
	"math"
	"slices"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// walk visits schemas once each under a name, however they refer to each other.
type walk struct {
	seen map[named]bool
	// visit gets a flat schema with the name of the parameter or property that it describes, and says whether to go below it.
	visit func(name string, s *schema.Schema) bool
}

type named struct {
	name   string
	schema *schema.Schema
}

func newWalk(visit func(name string, s *schema.Schema) bool) *walk {
	return &walk{seen: map[named]bool{}, visit: visit}
}

// from follows properties down to a depth. Items and branches keep the name of what holds them.
func (w *walk) from(name string, s *schema.Schema, depth int) {
	if s == nil || depth < 0 || w.seen[named{name, s}] {
		return
	}
	w.seen[named{name, s}] = true
	flat := s.Flat()
	if !w.visit(name, flat) {
		return
	}
	for _, inner := range slices.Concat([]*schema.Schema{flat.Items, flat.AdditionalProperties}, flat.PrefixItems, flat.OneOf, flat.AnyOf) {
		w.from(name, inner, depth)
	}
	for _, p := range flat.Properties {
		w.from(p.Name, p.Schema, depth-1)
	}
}

// everything visits the schemas of all parameters and bodies, headers aside.
func (w *walk) everything(doc *spec.Document) {
	bodies := func(content []*spec.Media) {
		for _, media := range content {
			w.from("body", media.Schema, math.MaxInt)
		}
	}
	for _, op := range doc.Operations {
		for _, p := range op.Parameters {
			if p.In == spec.InQuery && !p.Fixed {
				w.from(p.Name, p.Schema, math.MaxInt)
			}
		}
		if op.Body != nil {
			bodies(op.Body.Content)
		}
		for _, response := range op.Responses {
			bodies(response.Content)
		}
	}
}
