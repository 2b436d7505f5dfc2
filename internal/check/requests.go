package check

import (
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
)

// Requests tells a case how requests to its operation are built. It sends none of them.
type Requests struct{ c *Case }

// Requests returns what builds requests to the case's operation.
func (c *Case) Requests() Requests { return Requests{c} }

// Minimal builds the least valid request for a record, for a check to turn into one for SendRaw.
func (r Requests) Minimal(target records.Target) (*client.Request, error) {
	return r.c.service.Builder.Build(r.c.Op, target, nil)
}

// Changes lists the one-change variations of the request for a record. A nil media is the default one.
func (r Requests) Changes(target records.Target, media *spec.Media) []generate.Change {
	draft := r.c.supply().Finder().Draft(r.c.Op, target, "changes")
	draft.Media = media
	return draft.Changes()
}

// Recipe says how all probes depart from the minimal request, where the service refused that.
func (r Requests) Recipe() repair.Recipe {
	recipe, _ := r.c.service.Builder.Repairs.Recipe(r.c.Op)
	return recipe
}

// StartFull reports that the service refused the minimal request, so that all probes start from the full one.
func (r Requests) StartFull() bool { return r.Recipe().Full }

// Unsure reports an input whose schema does not tell which values the service takes.
func (r Requests) Unsure(slot generate.Slot) bool {
	return r.Recipe().Constrains(slot) || r.c.supply().Finder().Draft(r.c.Op, records.Target{}, "").Unsure(slot)
}

// UniqueValue makes up a value for a parameter that no other request of the run has.
func (r Requests) UniqueValue(p *spec.Parameter) (any, error) {
	return r.c.service.Builder.Generator.Value(p.Schema, p.Name, generate.Options{Salt: r.c.salt(), Unique: true})
}
