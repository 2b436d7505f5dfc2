package guard

import (
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// Survival shows that the first delete of a kind reported success, and left its record in place.
// It is taken before any check gets the record, so no later write can blur it.
type Survival struct {
	Delete *client.Exchange
	// Read is the record's GET after that, or nil where only a list shows the record.
	Read *client.Exchange
	// Stored is the record as it was then.
	Stored any
}

// Survival returns nil unless Prove has seen a record of the resource stay.
func (g *Guard) Survival(r *model.Resource) *Survival {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.kind(r).survival
}

func (g *Guard) noteSurvival(ref model.Ref) {
	r, s := ref.Resource, &Survival{}
	if s.Read = g.ask(bookkeeping, r.Read, ref, nil); s.Read != nil {
		s.Stored = g.Graph.Envelope.Of(s.Read)
	} else if target, ok := listOf(r, ref.Parent()); ok {
		s.Stored = rowsByKey(r.List, target, g.rows(bookkeeping, r.List, target, thoroughPages).rows)[ref.Key()]
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if s.Delete = g.kind(r).lastDelete; s.Delete != nil {
		g.kind(r).survival = s
	}
}

// LaterSurvivor returns a delete that reported success and left its record, of a kind whose first record did go; or nil.
// stays is false where all such records have gone since, as they may with their parents.
func (g *Guard) LaterSurvivor(r *model.Resource) (deletion *client.Exchange, stays bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(r)
	for _, e := range k.entries {
		if k.proven && e.outlived != nil && !stays {
			deletion, stays = e.outlived, e.state == survived
		}
	}
	return deletion, stays
}
