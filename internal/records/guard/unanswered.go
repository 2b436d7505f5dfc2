package guard

import (
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/records"
)

// This file finds out what became of creates that crashed, or that got no answer.

// lookAtAddresses reads the address of each such create that chose its own. Its kind may have no list for the sweep.
func (g *Guard) lookAtAddresses() {
	g.mu.Lock()
	var open []*pendingCreate
	for r, k := range g.kinds {
		for _, p := range k.creates {
			if r != nil && r.Read != nil && p.target.Resource == r && p.open() && p.entry == nil && p.failed && !p.aside && !p.copies && p.onRecord() {
				open = append(open, p)
			}
		}
	}
	g.mu.Unlock()
	for _, p := range open {
		back := g.ask(bookkeeping, p.resource.Read, p.target, nil)
		g.mu.Lock()
		// A later request may have made a record there.
		known, readable := g.owns(p.target), g.kind(p.resource).readable
		g.mu.Unlock()
		switch {
		case back == nil:
			continue
		case back.OK() && !known && g.unique(p.target.ID()) && g.shows(back, p):
			stored := g.Graph.Envelope.Of(back)
			g.enter(p, records.Record{Ref: p.target, Data: stored, Sent: stored}, nil)
		case p.late, !known && (!records.Missing(back) || !readable || !g.healthy(p.target)):
			continue
		}
		g.mu.Lock()
		p.why = ""
		g.settle(p)
		g.mu.Unlock()
	}
}

// mayHaveMade reports a row that a create without a unique value could account for. It is false for a row that says it is
// older than the request, where new records of its kind have shown that such times agree with the service's clock.
func (g *Guard) mayHaveMade(p *pendingCreate, row any) bool {
	const leeway = 5 * time.Second
	born, dated := createdAt(row)
	return !dated || !born.Before(p.began.Add(-leeway)) ||
		!slices.ContainsFunc(g.kind(p.resource).creates, func(other *pendingCreate) bool { return other.onTime })
}
