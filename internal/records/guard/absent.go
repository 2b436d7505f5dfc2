package guard

import (
	"context"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// prepare looks up the ids of a write that are not the run's own.
func (g *Guard) prepare(ctx context.Context, a resolvedRequest) {
	var refs []model.Ref
	if a.op.Effect != model.Create && a.target.Resource != nil {
		refs = append(refs, a.target)
	}
	g.mu.Lock()
	if r := a.op.Handles(); r != nil && g.Policy.Mode != records.All {
		refs = append(refs, slices.DeleteFunc(g.keysIn(a, r), g.fresh)...)
	}
	if a.op.ChangesListed() {
		batch, _ := g.batchRefs(a)
		refs = append(refs, batch...)
	}
	refs = slices.DeleteFunc(refs, g.mayChange)
	g.mu.Unlock()
	for _, ref := range refs {
		g.ShowAbsent(ctx, ref)
	}
	if a.op.Effect == model.Create {
		if !g.MayUse(ctx, a.target) {
			g.ShowAbsent(ctx, a.target)
		}
	} else if !g.Owns(a.target) && !a.deletes() {
		g.MayUse(ctx, a.target.Parent())
	}
}

// ShowAbsent reports whether an id is far from the live ones, and a GET finds nothing there.
func (g *Guard) ShowAbsent(ctx context.Context, ref model.Ref) bool {
	g.mu.Lock()
	known, old := g.absent[ref.Key()], g.own[ref.Key()]
	worthAsking := g.far(ref) || old != nil && !old.owned() && old.state != replaced && !g.mayBeReused(old)
	trusted := g.trustsMissing(ref)
	g.mu.Unlock()
	if known || !worthAsking || !trusted {
		return known
	}
	x := g.Fetch(ctx, ref)
	// Where nothing reads such a record, only a name that the run has just made up is surely nobody's.
	unread := ref.Resource.Read == nil && old == nil && ref.Resource.Create != nil && ref.Resource.Create.Target == ref.Resource && isUnique(ref.ID(), g.RunID)
	if x == nil && !unread {
		return false
	}
	missing := x == nil || records.Missing(x) || x.Outcome() == client.Invalid
	g.mu.Lock()
	defer g.mu.Unlock()
	if old != nil {
		old.again = missing || x.OK() && old.isIn(g.Graph.Envelope.Of(x), g.RunID)
		return missing
	}
	if missing {
		g.absent[ref.Key()] = true
	}
	return missing
}

// trustsMissing reports whether a 404 for an id would be about the id, and not about the route.
func (g *Guard) trustsMissing(ref model.Ref) bool {
	// A create by id has no record to be read before it.
	create := ref.Resource.Create
	return g.kind(ref.Resource).readable || create != nil && (create.OnRecord() || g.unique(ref.ID()))
}
