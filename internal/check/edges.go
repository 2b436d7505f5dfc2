package check

import (
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
)

// Edges lists the values that the schema of a request for a record allows, and that code often forgets.
func (r Requests) Edges(target records.Target) []generate.Edge {
	return r.c.supply().Finder().Draft(r.c.Op, target, "edges").Edges()
}
