package generate

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// BadExamples describes the examples in an operation's request that violate
// their own schema, and that are therefore not used. It lists one for each place.
func BadExamples(op *spec.Operation) []string {
	e := exampleAudit{seen: map[*schema.Schema]bool{}}
	for _, param := range op.Parameters {
		e.judge(parameterName(param), param.Schema, param.Examples)
		e.descend(parameterName(param), param.Schema, 0)
	}
	if media, _ := MediaFor(op, Options{}); media != nil {
		if wire.SyntaxOf(media) == wire.JSON {
			e.judge("body", media.Schema, media.Examples)
		}
		e.descend("body", media.Schema, 0)
	}
	return e.found
}

type exampleAudit struct {
	seen  map[*schema.Schema]bool
	found []string
}

func (e *exampleAudit) judge(where string, s *schema.Schema, examples []any) {
	for _, example := range examples {
		if faults := faultsAt(where, s.Undisputed(example, schema.Request)); len(faults) > 0 {
			e.found = append(e.found, fmt.Sprintf("the example for %s %s", faults[0].where, faults[0].message))
			return
		}
	}
}

func (e *exampleAudit) descend(where string, s *schema.Schema, depth int) {
	if s == nil || e.seen[s] || depth > maxSiteDepth || len(e.seen) > maxSites {
		return
	}
	e.seen[s] = true
	flat := s.Flat()
	if flat.ReadOnly {
		return
	}
	e.judge(where, s, s.Examples)
	for _, p := range flat.Properties {
		e.descend(schema.MemberPath(where, p.Name), p.Schema, depth+1)
	}
	e.descend(schema.ItemPath(where, 0), flat.Items, depth+1)
	for _, branch := range flat.Branches() {
		e.descend(where, branch, depth+1)
	}
}
