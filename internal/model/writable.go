package model

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// WritableSchema describes the record that a PATCH changes: as a PUT or the create takes it, or else as it is read. It may be nil.
func (g *Graph) WritableSchema(op *Operation) *schema.Schema {
	writes := []*Operation{op.Route.Operation(http.MethodPut)}
	if op.OnRecord() {
		writes = append(writes, op.Target.Create)
	}
	var candidates []*schema.Schema
	for _, write := range writes {
		if write != nil && write.Body.Data() != nil {
			candidates = append(candidates, g.Envelope.UnwrapSchema(write.Body.Data().Schema))
		}
	}
	if read := op.Route.Operation(http.MethodGet); read != nil && read.List == nil {
		candidates = append(candidates, g.recordSchema(read))
	}
	for _, s := range append(candidates, g.recordSchema(op)) {
		if len(s.Flat().Properties) > 0 {
			return s
		}
	}
	return nil
}
