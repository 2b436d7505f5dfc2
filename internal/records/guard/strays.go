package guard

import (
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// auditStrays reports the strays. It deletes none, since the run id alone does not show whose a record is.
func (g *Guard) auditStrays(workers int) {
	for _, ref := range g.strays(workers) {
		g.leave(Leftover{
			Resource: g.name(ref), Possible: true,
			Reason: "it holds the run id " + g.RunID + "; a write to another kind may have made it on the side, so it was left alone",
		})
	}
}

// strays finds the records that a write made on the side, in a way that the spec does not show.
// It reads the top-level lists that the run has read before.
func (g *Guard) strays(workers int) []model.Ref {
	g.mu.Lock()
	var kinds []*model.Resource
	for r, k := range g.kinds {
		if r != nil && r.Create != nil && r.List != nil && r.List.Target == nil && (k.listable || len(k.listed) > 0) {
			kinds = append(kinds, r)
		}
	}
	// After a kill, the ledger lacks the records that were deleted, which a list may still show.
	wrote := len(g.entries) > 0 && !g.restored
	g.mu.Unlock()
	if !wrote {
		return nil
	}
	found := make([][]model.Ref, len(kinds))
	parallel.Each(len(kinds), workers, func(i int) {
		r := kinds[i]
		for _, row := range g.rows(bookkeeping, r.List, model.Ref{}, routinePages).rows {
			if g.stray(r, row) {
				found[i] = append(found[i], g.knownKeyFirst(r, r.List.Row(model.Ref{}, row))[0].Ref)
			}
		}
		// A list may lag behind the delete that took them along.
		if len(found[i]) > 0 && !g.occupied(found[i][0]) {
			found[i] = nil
		}
	})
	return slices.Concat(found...)
}

// stray reports a new row that holds the run id, and none of the values of a create of its own kind.
func (g *Guard) stray(r *model.Resource, row any) bool {
	if !g.holdsRunID(row) || model.MarkedDeleted(row) || len(r.List.Row(model.Ref{}, row)) == 0 || !g.stranger(r.List, model.Ref{}, row) {
		return false
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(r)
	return !slices.ContainsFunc(k.creates, func(p *pendingCreate) bool { return p.unique && bears(p.marks, row) }) &&
		!slices.ContainsFunc(k.entries, func(e *entry) bool { return bears(uniqueMarks(e.undo.Marks, g.RunID), row) })
}
