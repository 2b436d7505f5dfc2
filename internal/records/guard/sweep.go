package guard

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// sweep reads the lists that the run wrote to. It finds the records that the run made or moved unawares, and shows
// which of those in the ledger are there. It reports false if a list that was needed could not be had for the moment.
func (g *Guard) sweep(workers int) bool {
	g.mu.Lock()
	var tasks []func() bool
	for r, k := range g.kinds {
		creates := map[string][]*pendingCreate{}
		for _, p := range k.creates {
			if target, ok := listOf(r, p.target); ok {
				creates[target.Key()] = append(creates[target.Key()], p)
			}
		}
		for key, s := range k.scopes {
			// Under a parent that is not there, only a create that went wrong is worth a look.
			parent := cmp.Or(g.moved[key], g.own[key])
			parentless := g.absent[key] || parent != nil && !parent.owned()
			if s.written && (!parentless || slices.ContainsFunc(creates[key], func(p *pendingCreate) bool { return p.ticket != 0 })) {
				tasks = append(tasks, func() bool { return g.sweepList(r, g.Current(s.target), creates[key]) })
			}
		}
	}
	g.mu.Unlock()
	var missed atomic.Bool
	parallel.Each(len(tasks), workers, func(i int) {
		if !tasks[i]() {
			missed.Store(true)
		}
	})
	return !missed.Load()
}

func (g *Guard) sweepList(r *model.Resource, target model.Ref, creates []*pendingCreate) bool {
	pages, sought := routinePages, slices.ContainsFunc(creates, func(p *pendingCreate) bool { return p.ticket != 0 })
	if sought || r.Read == nil {
		pages = thoroughPages
	}
	list := g.rows(bookkeeping, r.List, target, pages)
	strangers := 0
	for _, row := range list.rows {
		if !g.explain(r, target, row, creates) && g.stranger(r.List, target, row) {
			strangers++
		}
	}
	g.compare(r, target, list)
	for _, p := range creates {
		g.mu.Lock()
		borne := p.unique && slices.ContainsFunc(list.rows, func(row any) bool { return p.ticket != 0 && bears(p.marks, row) })
		found := p.entry != nil && p.entry.state != unconfirmed && (p.op == nil || !p.op.Batch || list.complete)
		madeNothing := !borne && list.complete && (p.unique || strangers == 0) && !p.late
		if p.ticket != 0 && (found || madeNothing || p.aside && list.complete) {
			if p.why = ""; p.entry != nil && p.entry.state == unconfirmed {
				g.strike(p.entry)
			}
			g.settle(p)
		}
		g.mu.Unlock()
	}
	return !list.away || !sought
}

// explain deals with a row that holds the run id. It is the run's only if a request accounts for it: others copy
// names, and refer to the run's records. It reports whether the row is now in the ledger.
func (g *Guard) explain(r *model.Resource, target model.Ref, row any, creates []*pendingCreate) bool {
	sightings := g.knownKeyFirst(r, r.List.Row(target, row))
	if !g.holdsRunID(row) || len(sightings) == 0 {
		return false
	}
	ref := sightings[0].Ref
	g.mu.Lock()
	foreign := g.kind(r).foreign(ref) && g.own[ref.Key()] == nil
	create := slices.IndexFunc(creates, func(p *pendingCreate) bool {
		return p.unique && (p.entry == nil || p.open()) && (holdsMarkInPlace(p.marks, row) || p.ticket != 0 && !p.aside && bears(p.marks, row) || p.aside && isNamedBy(p.marks, row))
	})
	var twin *entry
	for _, e := range g.kind(r).entries {
		if holdsMarkInPlace(uniqueMarks(e.undo.Marks, g.RunID), row) && (twin == nil || e.copied || e.owned() && !twin.copied) {
			twin = e
		}
	}
	g.mu.Unlock()
	switch {
	case foreign && create >= 0 && creates[create].op != nil && !g.Policy.Consents(creates[create].op):
		g.overwrote(ref, creates[create].op, false)
	case !g.stranger(r.List, target, row):
	case create >= 0:
		return g.adopt(creates[create], r.List, target, row)
	case twin != nil:
		return g.explainTwin(twin, r.List, target, row, sightings)
	}
	return false
}

// explainTwin covers a row with the values of an own record, under another address.
func (g *Guard) explainTwin(e *entry, list *model.Operation, target model.Ref, row any, sightings []model.Sighting) bool {
	now := g.snapshot(e)
	if now.copied {
		return g.adopt(&pendingCreate{resolvedRequest: resolvedRequest{target: target}, marks: now.undo.Marks}, list, target, row)
	}
	if now.owned() && now.ref.Resource.Read != nil && !g.stands(now.ref, now.undo.Marks) {
		for _, s := range sightings {
			if g.stands(s.Ref, now.undo.Marks) {
				g.move(e, s.Ref)
				return true
			}
		}
	}
	// A list may lag behind a delete, or name its records otherwise than their paths do.
	if g.stands(sightings[0].Ref, now.undo.Marks) || now.ref.Resource.Read == nil {
		g.leave(Leftover{
			Resource: g.name(sightings[0].Ref), Possible: true,
			Reason: "it has the values of a record of the run's, but no request is known to have made it, so it was left alone",
		})
	}
	return false
}

// compare holds the ledger against a list, since others delete too, and ids are given out again.
func (g *Guard) compare(r *model.Resource, target model.Ref, list listing) {
	rows := rowsByKey(r.List, target, list.rows)
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(r)
	for _, e := range k.entries {
		row, listed := rows[e.ref.Key()]
		under, _ := listOf(r, e.ref.Parent())
		verdict := recognise(e.undo.Marks, g.RunID, row)
		e.listed = listed && verdict == sameRecord || e.listed && under.Key() != target.Key()
		k.listsOwn = k.listsOwn || e.listed
		missing := !listed && list.complete && under.Key() == target.Key()
		switch {
		case g.own[e.ref.Key()] != e:
		case e.listed && e.state == unconfirmed:
			e.state = uncertain
		// Some services refuse to read or delete an absent record, but do not say why.
		case missing && k.listsOwn && e.state == uncertain && e.failure.reason != "" && !e.failure.passing:
			g.strike(e)
		case r.Read != nil:
		// Without a read, only the list shows what became of a record.
		case listed && e.owned() && verdict == otherRecord:
			g.forget(e, replaced)
		case listed && e.state == gone && e.isIn(row, g.RunID) && !model.MarkedDeleted(row) && !e.slow:
			e.state, e.failure = survived, failure{reason: stillThere}
			_ = g.write(e, 0) // It is reported either way.
		case missing && (e.state == survived || e.state == uncertain && e.journalledAs != ""):
			g.strike(e)
		}
	}
}

// stillListed reports a deleted record that its list still shows after a second, and books it so.
func (g *Guard) stillListed(e *entry) bool {
	now := g.snapshot(e)
	target, ok := listOf(now.ref.Resource, now.ref.Parent())
	if !ok || now.slow {
		return false
	}
	for _, pause := range []time.Duration{0, 100 * time.Millisecond, 900 * time.Millisecond} {
		time.Sleep(pause)
		list := now.ref.Resource.List
		row := rowsByKey(list, target, g.rows(bookkeeping, list, target, thoroughPages).rows)[now.ref.Key()]
		if row == nil || !now.isIn(row, g.RunID) || model.MarkedDeleted(row) {
			return false
		}
	}
	g.change(e, func(e *entry) {
		e.state, e.failure = survived, failure{reason: stillThere}
		_ = g.write(e, 0) // It is reported either way.
	})
	return true
}
