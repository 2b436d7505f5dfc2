package guard

import (
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// absence decides on a record that is not found, though no delete of the run's has removed it. A gateway that
// has lost its route answers 404 too, so a read that worked must still work, and the record be missing after that.
func (g *Guard) absence(e *entry, askAgain func() *client.Exchange) failure {
	now := g.snapshot(e)
	switch {
	case now.state == unconfirmed:
		return failure{reason: "it was never found under the id that its create answered with"}
	case !g.healthy(now.ref):
		return failure{nothingFound, true}
	}
	switch x := askAgain(); {
	case !records.Missing(x):
		return failure{"it is found at times, and at times not" + tryLater, true}
	case g.lacksSpec() && g.firstAbsence() == nil:
		return failure{reason: "it is not found, but without the spec nothing shows that the service itself says so; give `apiconform clean` the --spec"}
	case g.witnessNear(now.ref) == nil && !g.saysAbsentSo(x):
		return failure{"it is not found, but the answer is unlike the service's own" + tryLater, true}
	}
	g.change(e, g.strike)
	return failure{}
}

// saysAbsentSo stands in for a witness: it reports a "not found" of the media type that the service's own had, if any is known.
func (g *Guard) saysAbsentSo(x *client.Exchange) bool {
	first := g.firstAbsence()
	return first == nil || first.MediaType() == x.MediaType()
}

func (g *Guard) firstAbsence() *client.Exchange {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.firstAbsent
}

// healthy reports whether the service answers a read that is not about one record.
func (g *Guard) healthy(near model.Ref) bool {
	x := g.ask(bookkeeping, g.witnessNear(near), model.Ref{}, nil)
	return x == nil || x.Failure == client.Held || x.OK() || x.Outcome() == client.Invalid || x.Outcome() == client.Forbidden
}

// witnessNear prefers the list that is nearest to a record. It returns nil where there is no read to ask.
func (g *Guard) witnessNear(ref model.Ref) *model.Operation {
	g.mu.Lock()
	defer g.mu.Unlock()
	for r := ref.Resource; r != nil; r = r.Parent {
		if r.List != nil && r.List.Target == nil && (g.kind(r).listable || g.witness == nil) {
			return r.List
		}
	}
	return g.witness
}
