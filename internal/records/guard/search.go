package guard

import (
	"context"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// How many pages are read in search of records: as a matter of course, and where one is known to be missing.
const (
	routinePages  = 5
	thoroughPages = 50
)

// Rows walks a resource's list under one target. A list that is not found is complete, and empty.
func (g *Guard) Rows(ctx context.Context, list *model.Operation, target model.Ref, pages int) (rows []any, complete bool) {
	return g.rows(caller{ctx: ctx}, list, target, pages)
}

func (g *Guard) rows(by caller, list *model.Operation, target model.Ref, pages int) (rows []any, complete bool) {
	asked, missing := 0, false
	rows, complete = list.List.Walk(pages, func(edit func(*wire.Input)) *client.Exchange {
		if missing {
			return nil
		}
		x := g.ask(by, list, target, edit)
		asked++
		if x != nil && x.OK() {
			return x
		}
		if asked == 1 {
			missing = x != nil && records.Missing(x) && target.Resource != nil
		}
		return nil
	})
	return rows, complete || missing
}

// listOf returns the target of the list that shows what is created at a target.
func listOf(r *model.Resource, target model.Ref) (model.Ref, bool) {
	if r == nil || r.List == nil {
		return model.Ref{}, false
	}
	for target.Resource != nil && target.Resource != r.List.Target {
		target = target.Parent()
	}
	return target, target.Resource == r.List.Target
}

// search looks through the list for the record of one create. Without a unique
// value to go by, that is the only record with its values that was not there before.
func (g *Guard) search(by caller, d *pendingCreate) (found, complete bool) {
	r := d.op.Acts()
	target, _ := listOf(r, d.target)
	g.mu.Lock()
	searchable := g.searchable(d)
	g.mu.Unlock()
	if !searchable {
		return false, false
	}
	rows, complete := g.rows(by, r.List, target, thoroughPages)
	rows = slices.DeleteFunc(rows, func(row any) bool {
		if d.unique {
			return !bears(d.marks, row)
		}
		return !agrees(d.marks, row) || !g.stranger(r.List, target, row)
	})
	if !d.unique && (len(rows) != 1 || !complete) {
		return false, complete
	}
	return slices.ContainsFunc(rows, func(row any) bool { return g.adopt(by, d, r.List, target, row) }), complete
}

func (g *Guard) searchable(d *pendingCreate) bool {
	_, listed := listOf(d.op.Acts(), d.target)
	return listed && (d.unique || len(d.marks) > 0 && g.counted(d.resolvedRequest))
}

// adopt enters a listed row that the run made, unless it is known already.
func (g *Guard) adopt(by caller, d *pendingCreate, list *model.Operation, target model.Ref, row any) bool {
	for _, s := range list.Row(target, row) {
		if g.accounts(s.Ref, row) {
			return false
		}
		if back := g.ask(by, list.Resource.Read, s.Ref, nil); back != nil && back.Failure != client.Held && !g.shows(back, d) {
			continue
		}
		sent := row
		if d.Request != nil && len(d.Body) > 0 {
			sent = g.Graph.Envelope.Unwrap(d.body())
		}
		g.enter(d, records.Record{Ref: s.Ref, Data: row, Sent: sent})
		return true
	}
	return false
}

// shows reports a read that gave a record of the run's, or one with the values of a create.
func (g *Guard) shows(back *client.Exchange, d *pendingCreate) bool {
	stored := g.Graph.Envelope.Of(back)
	return back.OK() && (g.bearsToken(stored) || agrees(d.marks, stored))
}

// accounts reports a row that the ledger explains: someone else's, an own one, or one on its way out.
func (g *Guard) accounts(ref model.Ref, row any) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	e := g.own[ref.Key()]
	return g.kind(ref.Resource).foreign(ref) || e != nil && (e.stands() || e.isIn(row, g.RunID) || model.MarkedDeleted(row))
}

// isIn reports whether a row is this very record, and not a later one that was given its id.
func (e *entry) isIn(row any, runID string) bool {
	if _, unique := uniqueMark(e.undo.Marks, runID); unique {
		return bears(e.undo.Marks, row)
	}
	return !holdsToken(row, runID) && recognises(e.undo.Marks, runID, row)
}

// stranger reports a row that was not there before and is not known as the run's.
func (g *Guard) stranger(list *model.Operation, target model.Ref, row any) bool {
	return !slices.ContainsFunc(list.Row(target, row), func(s model.Sighting) bool { return g.accounts(s.Ref, row) })
}

// rowsByKey files the rows of a list under every id that each may have.
func rowsByKey(list *model.Operation, target model.Ref, rows []any) map[string]any {
	byKey := map[string]any{}
	for _, row := range rows {
		for i, s := range list.Row(target, row) {
			if i == 0 || byKey[s.Ref.Key()] == nil {
				byKey[s.Ref.Key()] = row
			}
		}
	}
	return byKey
}

// Listed looks a record up in its list. It returns its row, or nil.
func (g *Guard) Listed(ctx context.Context, ref model.Ref) any {
	target, ok := listOf(ref.Resource, ref.Parent())
	if !ok {
		return nil
	}
	rows, _ := g.Rows(ctx, ref.Resource.List, target, thoroughPages)
	return rowsByKey(ref.Resource.List, target, rows)[ref.Key()]
}
