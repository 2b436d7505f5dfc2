package guard

import (
	"context"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
)

// MayRepeat reports whether a write that failed in doubt can be sent again, with new values, and leave no more behind than it has.
// That is so if it cannot have made a record, if the clean-up would find one that it made, or if its list shows that it made none.
func (g *Guard) MayRepeat(ctx context.Context, x *client.Exchange) bool {
	if x.TurnedAway() {
		return true
	}
	return !slices.ContainsFunc(g.unsettledBy(x.Request), func(p *pendingCreate) bool { return !g.traceable(ctx, p) })
}

// unsettledBy returns the records that a request may have made, and that the user has not agreed to be left with.
func (g *Guard) unsettledBy(req *client.Request) (open []*pendingCreate) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, k := range g.kinds {
		for _, p := range k.creates {
			if p.Request == req && p.open() && (p.op == nil || !g.Policy.Consents(p.op)) {
				open = append(open, p)
			}
		}
	}
	return open
}

func (g *Guard) traceable(ctx context.Context, p *pendingCreate) bool {
	target, listed := listOf(p.resource, p.target)
	g.mu.Lock()
	late, listable := p.late, g.kind(p.resource).listable
	// A request that repeats the values of an own record makes one that nothing tells from it.
	distinct := p.unique && !slices.ContainsFunc(slices.Collect(maps.Values(p.marks)), func(mark string) bool { return g.marks[mark] })
	g.mu.Unlock()
	switch {
	case !listed || late:
		return false
	case distinct && listable:
		return true
	}
	list := g.rows(caller{ctx: ctx}, p.resource.List, target, routinePages)
	return list.complete && (distinct || !slices.ContainsFunc(list.rows, func(row any) bool {
		return (!g.holdsRunID(row) || p.unique && bears(p.marks, row)) && g.stranger(p.resource.List, target, row)
	}))
}
