package guard

import (
	"context"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// How many pages are read in search of records: as a matter of course, and where one is known to be missing.
const (
	routinePages  = 5
	thoroughPages = 50
)

// listing is what a walk through a list saw.
type listing struct {
	rows     []any
	complete bool
	// away is set where the walk failed for a reason that may pass.
	away bool
}

// Rows walks a resource's list under one target. A list whose parent is not found is complete, and empty.
func (g *Guard) Rows(ctx context.Context, list *model.Operation, target model.Ref, pages int) (rows []any, complete bool) {
	l := g.rows(caller{ctx: ctx}, list, target, pages)
	return l.rows, l.complete
}

func (g *Guard) rows(by caller, list *model.Operation, target model.Ref, pages int) (l listing) {
	asked, missing := 0, false
	l.rows, l.complete = list.List.Walk(pages, func(edit func(*wire.Input)) *client.Exchange {
		if missing || l.away {
			return nil
		}
		x := g.ask(by, list, target, edit)
		if x != nil && asked == 0 && g.Builder.NeedsPaging(list, x) {
			x = g.ask(by, list, target, edit)
		}
		switch asked++; {
		case x == nil:
		case x.OK():
			return x
		default:
			missing, l.away = asked == 1 && records.Missing(x), x.Failure != client.Held && failed("", x).passing
		}
		return nil
	})
	l.rows = withDescendants(l.rows)
	g.mu.Lock()
	k := g.kind(list.Resource)
	worked := k.listable
	k.listable = worked || l.complete || len(l.rows) > 0
	g.mu.Unlock()
	switch {
	case !missing:
	case target.Resource == nil:
		l.away = worked
	case by.cleansUp && !g.healthy(target):
		l.away = true
	default:
		l.complete = true
	}
	return l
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
// complete is false where a record could have escaped the search.
func (g *Guard) search(p *pendingCreate) (found, complete bool) {
	r := p.resource
	target, _ := listOf(r, p.target)
	g.mu.Lock()
	searchable := g.searchable(p)
	g.mu.Unlock()
	if !searchable {
		return false, false
	}
	list := g.rows(bookkeeping, r.List, target, thoroughPages)
	rows := slices.DeleteFunc(list.rows, func(row any) bool {
		return p.unique && !bears(p.marks, row) || !p.unique && !agrees(p.marks, row) || !g.stranger(r.List, target, row)
	})
	// A create beside the walk pushes a row onto the next page, where it is seen again.
	rows = slices.CompactFunc(rows, schema.Equal)
	switch {
	case len(rows) == 0:
		return false, list.complete
	case p.unique:
		rows = g.attribute(p, target, rows)
	case len(rows) > 1 || !list.complete:
		return false, false
	}
	found = slices.ContainsFunc(rows, func(row any) bool { return g.adopt(p, r.List, target, row) })
	return found, found && list.complete
}

// searchAsDuplicate covers a create that repeats the values of another record of the run's, where
// the service has not kept those that were its own. It looks for the record by the repeated ones.
func (g *Guard) searchAsDuplicate(p *pendingCreate) bool {
	repeated, _ := marksOf(g.inputsOf(p.resolvedRequest), g.RunID)
	g.mu.Lock()
	maps.DeleteFunc(repeated, func(name, mark string) bool {
		return !isUnique(mark, g.RunID) || !slices.ContainsFunc(g.kind(p.resource).entries, func(e *entry) bool { return e.undo.Marks[name] == mark })
	})
	fresh := p.marks
	if len(repeated) == 0 || maps.Equal(repeated, fresh) {
		g.mu.Unlock()
		return false
	}
	p.marks = repeated
	g.mu.Unlock()
	found, _ := g.search(p)
	if !found {
		g.mu.Lock()
		defer g.mu.Unlock()
		p.marks = fresh
	}
	return found
}

func (g *Guard) searchable(p *pendingCreate) bool {
	_, listed := listOf(p.resource, p.target)
	return listed && (p.unique || len(p.marks) > 0 && g.counted(p.resolvedRequest))
}

// adopt enters a listed row that a request made, unless it is known already.
func (g *Guard) adopt(p *pendingCreate, list *model.Operation, target model.Ref, row any) bool {
	for _, s := range g.knownKeyFirst(list.Resource, list.Row(target, row)) {
		if g.accounts(s.Ref, row) {
			return false
		}
		back := g.ask(bookkeeping, list.Resource.Read, s.Ref, nil)
		// A read may hide some records, such as those that are switched off. The list is enough where the key is known.
		hidden := back != nil && back.Outcome().IsRefusal() && p.unique && g.isKey(list.Resource, s.Via)
		if back != nil && back.Failure != client.Held && !hidden && !g.shows(back, p) {
			continue
		}
		record := records.Record{Ref: s.Ref, Data: row, Sent: row}
		if p.Request != nil && p.body != nil && !p.aside && !p.copies && (p.op == nil || !p.op.Batch) && len(envelope.Fields(g.inputsOf(p.resolvedRequest))) > 0 {
			record.Sent = g.inputsOf(p.resolvedRequest)
		}
		named := p.entry
		e := g.enter(p, record, nil)
		g.change(e, func(e *entry) {
			// The id that the create answered with was wrong, so there never was a second record.
			if e.listed = true; named != nil && named.state == unconfirmed {
				g.strike(named)
				named.phantom = true
			}
		})
		return true
	}
	return false
}

// isKey reports the member of a row by which a read has found a record, or the id that a delete asks for by that name.
func (g *Guard) isKey(r *model.Resource, member string) bool {
	return member == g.KeyMember(r) || r.Delete != nil && r.Delete.Key != nil && model.IsID(member) && words.FoldsTo(r.Delete.Key.Leaf, member)
}

// shows reports a read that gave the record of a create.
func (g *Guard) shows(back *client.Exchange, p *pendingCreate) bool {
	stored := g.Graph.Envelope.Of(back)
	return back.OK() && (g.holdsRunID(stored) && recognise(p.marks, g.RunID, stored) != otherRecord || agrees(p.marks, stored))
}

// accounts reports a row that the ledger explains: someone else's, an own one, or one on its way out.
func (g *Guard) accounts(ref model.Ref, row any) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if e := g.own[ref.Key()]; e != nil {
		return e.owned() && e.state != unconfirmed || e.isIn(row, g.RunID) || model.MarkedDeleted(row)
	}
	return g.kind(ref.Resource).foreign(ref)
}

// stranger reports a row that was not there before and is not known as the run's.
func (g *Guard) stranger(list *model.Operation, target model.Ref, row any) bool {
	sightings := g.knownKeyFirst(list.Resource, list.Row(target, row))
	if g.KeyMember(list.Resource) != "" && len(sightings) > 0 && sightings[0].Via == g.KeyMember(list.Resource) {
		sightings = sightings[:1]
	}
	return !slices.ContainsFunc(sightings, func(s model.Sighting) bool { return g.accounts(s.Ref, row) })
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
