package guard

import (
	"context"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// watchRead notes that a resource can be read, which gives its 404s their meaning, and that a late record has appeared.
func (g *Guard) watchRead(a resolvedRequest) func(*client.Exchange) {
	if !a.onRecord() || a.op != a.target.Resource.Read {
		return nil
	}
	return func(x *client.Exchange) {
		if !x.OK() {
			return
		}
		g.mu.Lock()
		defer g.mu.Unlock()
		g.kind(a.target.Resource).readable = true
		if e := g.own[a.target.Key()]; e != nil && e.unseen && bears(e.undo.Marks, g.Graph.Envelope.Of(x)) {
			e.unseen = false
		}
	}
}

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
}

// ShowAbsent reports whether an id is far from the live ones, and a GET finds nothing there.
func (g *Guard) ShowAbsent(ctx context.Context, ref model.Ref) bool {
	g.mu.Lock()
	known, old := g.absent[ref.Key()], g.own[ref.Key()]
	worthAsking := g.far(ref) || old != nil && old.gone && !g.mayBeReused(old)
	trusted := g.trustsMissing(ref)
	g.mu.Unlock()
	if known || !worthAsking || !trusted {
		return known
	}
	x := g.Fetch(ctx, ref)
	if x == nil {
		return false
	}
	missing := records.Missing(x) || x.Status == http.StatusBadRequest || x.Status == http.StatusUnprocessableEntity
	g.mu.Lock()
	defer g.mu.Unlock()
	if old != nil {
		old.again = missing || x.OK() && recognises(old.undo.Marks, g.RunID, g.Graph.Envelope.Of(x))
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
