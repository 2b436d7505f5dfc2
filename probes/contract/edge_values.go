package contract

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var edgeValues = check.Check{
	ID:     "contract/edge-values",
	Source: "RFC 9110, 15.6",
	Doc: `Values that the schema allows and code often forgets do not crash the service: empty text, text of 300 characters, 0, -1, a number past 32 bits, a sort field that does not exist, and each example in the spec.

The service may refuse any of them. A write gets them only on a record of the run's own, and never in a reference, in a name that is the record's address, or in the last text that marks the record as the run's.`,
	Requires: check.Needs{absence.Record, variation.Edges},
	Applies: func(c *check.Case) bool {
		varies := func(p *spec.Parameter) bool {
			return p.In != spec.InPath || c.Op.Effect == model.Read && p.Schema.Kind() != schema.String
		}
		return !c.Op.Deletes() && c.Op.Effect != model.Bulk && (c.Op.Body != nil || slices.ContainsFunc(c.Op.Parameters, varies))
	},
	Unseen: "no input allows an edge value that is harmless",
	Run:    checkEdgeValues,
}

// mostEdgeRequests bounds the requests for one operation.
const mostEdgeRequests = 30

func checkEdgeValues(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	s := edgeSender{Case: c}
	var apart []generate.Change
	for _, pack := range edgePacks(variation.Edges.Result(c)) {
		if pack = slices.DeleteFunc(pack, s.hasCrashed); len(pack) == 1 {
			s.alone(pack[0])
		} else if len(pack) > 1 {
			apart = append(apart, s.together(pack)...)
		}
	}
	for _, change := range apart {
		s.alone(change)
	}
}

// edgePacks groups values of one sort. The text that marks a record travels apart, since the others rely on it.
func edgePacks(edges []generate.Edge) [][]generate.Change {
	var packs [][]generate.Change
	for _, keyword := range []string{
		generate.EdgeUnknown, generate.EdgeLong, generate.EdgeEmpty, generate.EdgeZero, generate.EdgeNegative, generate.EdgeLarge, generate.EdgeExample,
	} {
		var alike []generate.Change
		for _, e := range edges {
			switch {
			case e.Keyword != keyword:
			case e.Marking, !e.Kind.Valid():
				packs = append(packs, []generate.Change{e.Change})
			default:
				alike = append(alike, e.Change)
			}
		}
		packs = append(packs, generate.Pack(alike)...)
	}
	return packs
}

// edgeSender tries edge values, and reports one crash for each input at most.
type edgeSender struct {
	*check.Case
	sent    int
	crashed []string
}

func (s *edgeSender) hasCrashed(change generate.Change) bool {
	return change.Keyword != generate.EdgeExample && slices.Contains(s.crashed, change.Where)
}

func (s *edgeSender) send(a check.Attempt) *check.Probe {
	// An odd value that a write stores may come back in its answer, which is no fault of the service's.
	if s.sent++; s.Op.Effect != model.Read {
		a.Intent = check.Invalid
	}
	return s.Send(a)
}

// together sends several values at once. It returns those that are still to be tried alone, since one's refusal may hide another's crash.
func (s *edgeSender) together(pack []generate.Change) []generate.Change {
	crashed := false
	suspects := variation.Sift(s.Case, pack, func(some []generate.Change) *check.Probe {
		p := s.send(check.Attempt{Changes: some})
		if crashed = crashed || p.Crashed(); p.Succeeded() && !p.Crashed() {
			s.Pass()
		}
		return p
	})
	if !crashed {
		return suspects
	}
	for _, change := range suspects {
		s.alone(change)
	}
	return nil
}

func (s *edgeSender) alone(change generate.Change) {
	if s.hasCrashed(change) {
		return
	}
	if s.sent >= mostEdgeRequests {
		s.Omit("it has more edge values than are tried for one operation", check.NothingToDo)
		return
	}
	p := s.send(check.Attempt{Changes: []generate.Change{change}})
	if p.Crashed() {
		s.crashed = append(s.crashed, change.Where)
		if s.crashesAnyway(change) {
			s.Omit("an input crashed the service with an ordinary value too", "a service that does not crash on that")
			return
		}
	}
	if s.Answered(p, change.Where+" "+change.What) {
		s.Pass()
	}
}

// crashesAnyway reports a crash that comes from sending the input at all, or from any absent id. Other checks report those.
func (s *edgeSender) crashesAnyway(change generate.Change) bool {
	if p := change.Slot.Param; p != nil && p.In == spec.InPath {
		return absence.NamesRecord(s.Op, s.Op.Target) && absence.Record.Result(s.Case).Crashed()
	}
	return !s.Requests().Unsure(change.Slot) && s.send(check.Attempt{ControlOf: &change}).Crashed()
}
