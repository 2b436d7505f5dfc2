package guard

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/envelope"
	"github.com/apiconform/apiconform/internal/resources"
	"github.com/apiconform/apiconform/internal/wire"
)

// How many pages are read in search of records: as a matter of course, and where one is known to be missing.
const (
	routinePages  = 5
	thoroughPages = 50
)

// Rows walks a resource's list under one target. A list that is not found is complete, and empty.
func (g *Guard) Rows(ctx context.Context, list *resources.Operation, target resources.Ref, pages int) (rows []any, complete bool) {
	asked, missing := 0, false
	rows, complete = list.List.Walk(pages, func(edit func(*wire.Input)) *client.Exchange {
		x := g.ask(ctx, list, target, edit)
		if asked++; x == nil || !g.Graph.Envelope.Succeeded(x) {
			missing = asked == 1 && x != nil && Missing(x) && target.Resource != nil
			return nil
		}
		return x
	})
	return rows, complete || missing
}

// search looks through the list for the record of one create.
func (g *Guard) search(ctx context.Context, d *doubt) (found, complete bool) {
	r := d.op.Acts()
	target := g.listTarget(r, d.target)
	if r.List == nil || !d.unique || target.Resource != r.List.Route.Resource {
		return false, false
	}
	rows, complete := g.Rows(ctx, r.List, target, thoroughPages)
	for _, row := range rows {
		if bears(d.marks, row) && g.adopt(ctx, d, r.List, target, row) {
			return true, complete
		}
	}
	return false, complete
}

// Recover searches the lists for the creates that a dead run had in flight, and
// journals the records that it finds. The guard must have that run's token and journal.
func (g *Guard) Recover(ctx context.Context) {
	for _, t := range g.Journal.InFlight() {
		method, _, _ := strings.Cut(t.Operation, " ")
		d := &doubt{aim: g.resolve(&client.Request{Method: method, Path: t.Path, Header: http.Header{}}), ticket: t.Number, marks: t.Marks}
		d.unique = describeMarks(t.Marks, g.Token) != ""
		if d.op == nil || !g.Policy.Undoable(d.op.Acts()) {
			continue
		}
		if found, _ := g.search(ctx, d); found {
			g.settle(d)
		}
	}
}

// adopt enters a listed row that holds the run's token, unless it is known already.
func (g *Guard) adopt(ctx context.Context, d *doubt, list *resources.Operation, target resources.Ref, row any) bool {
	for _, s := range list.Row(target, row) {
		g.mu.Lock()
		k, e := g.kind(list.Subject), g.own[s.Ref.Key()]
		known := k.listed[s.Ref.Key()] || k.given[s.Ref.Key()] || e != nil && (!e.gone || bears(e.undo.Marks, row) || resources.MarkedDeleted(row))
		g.mu.Unlock()
		if known {
			return false
		}
		back := g.ask(ctx, list.Subject.Read, s.Ref, nil)
		if back == nil || back.Failure == client.Held || back.OK() && g.bearsToken(g.Graph.Envelope.Of(back)) {
			sent := row
			if d.Request != nil && len(d.Body) > 0 {
				sent = g.Graph.Envelope.Unwrap(d.body())
			}
			g.enter(d, Record{Ref: s.Ref, Data: row, Sent: sent}, false)
			return true
		}
	}
	return false
}

// sweep searches the lists that the run wrote to for records that it made
// unawares: by a create that crashed or was refused, or by an action.
func (g *Guard) sweep(ctx context.Context, workers int) {
	var group errgroup.Group
	group.SetLimit(workers)
	g.mu.Lock()
	doubts := slices.Clone(g.doubts)
	var tasks []func()
	for r, k := range g.kinds {
		for _, s := range k.scopes {
			if s.written && g.Policy.Undoable(r) {
				tasks = append(tasks, func() { g.sweepList(ctx, r, s.target, doubts) })
			}
		}
	}
	g.mu.Unlock()
	for _, task := range tasks {
		group.Go(func() error { task(); return nil })
	}
	_ = group.Wait() // No task returns an error.
}

func (g *Guard) sweepList(ctx context.Context, r *resources.Resource, target resources.Ref, doubts []*doubt) {
	doubts = slices.DeleteFunc(slices.Clone(doubts), func(d *doubt) bool {
		return d.op == nil || d.op.Acts() != r || g.listTarget(r, d.target).Key() != target.Key()
	})
	pages := routinePages
	if len(doubts) > 0 {
		pages = thoroughPages
	}
	rows, complete := g.Rows(ctx, r.List, target, pages)
	strangers := 0
	for _, row := range rows {
		if g.wrote(r, row) {
			g.adopt(ctx, &doubt{aim: aim{target: target}}, r.List, target, row)
		} else if g.stranger(r.List, target, row) {
			strangers++
		}
	}
	for _, d := range doubts {
		i := slices.IndexFunc(rows, func(row any) bool { return d.unique && bears(d.marks, row) })
		if i >= 0 && g.inLedger(r.List, target, rows[i]) || i < 0 && complete && (d.unique || strangers == 0) {
			g.mu.Lock()
			d.why = ""
			g.mu.Unlock()
			g.settle(d)
		}
	}
}

// wrote reports a row with the token in a field that the run writes. Elsewhere,
// the token may be a mention of an own record by someone else's.
func (g *Guard) wrote(r *resources.Resource, row any) bool {
	for name, value := range envelope.Fields(row) {
		if !strings.Contains(strings.ToLower(envelope.Text(value)), g.Token) || r.Create == nil || r.Create.Body == nil {
			continue
		}
		if p := g.Graph.Envelope.UnwrapSchema(r.Create.Body.Content[0].Schema).Property(name); p != nil && !p.Flat().ReadOnly {
			return true
		}
	}
	return false
}

func (g *Guard) inLedger(list *resources.Operation, target resources.Ref, row any) bool {
	return slices.ContainsFunc(list.Row(target, row), func(s resources.Sighting) bool { return g.Made(s.Ref) })
}

// stranger reports a row that was not there before and is not known as the run's.
func (g *Guard) stranger(list *resources.Operation, target resources.Ref, row any) bool {
	sightings := list.Row(target, row)
	g.mu.Lock()
	defer g.mu.Unlock()
	return !slices.ContainsFunc(sightings, func(s resources.Sighting) bool {
		return g.own[s.Ref.Key()] != nil || g.kind(list.Subject).listed[s.Ref.Key()]
	})
}
