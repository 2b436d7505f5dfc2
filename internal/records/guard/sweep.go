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
func (g *Guard) sweep(workers int) bool { return g.sweepSince(nil, workers) }

// sweepSince is sweep, for the lists that have had a create since their kind had so many. With nil, it is for all.
func (g *Guard) sweepSince(earlier map[*model.Resource]int, workers int) bool {
	g.mu.Lock()
	var tasks []func() bool
	for r, k := range g.kinds {
		creates := map[string][]*pendingCreate{}
		for _, p := range k.creates[earlier[r]:] {
			if target, ok := listOf(r, p.target); ok {
				creates[target.Key()] = append(creates[target.Key()], p)
			}
		}
		for key, s := range k.scopes {
			// Under a parent that is not there, only a create that went wrong is worth a look.
			parent := cmp.Or(g.moved[key], g.own[key])
			parentless := g.absent[key] || parent != nil && !parent.owned()
			if s.written && (earlier == nil || creates[key] != nil) && (!parentless || slices.ContainsFunc(creates[key], func(p *pendingCreate) bool { return p.ticket != 0 })) {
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
	// All rows are attributed first, since each that enters the ledger makes a later one look like its copy.
	made := make([][]any, len(creates))
	for i, p := range creates {
		if g.lacksRecord(p) {
			made[i] = g.attribute(p, target, list.rows)
		}
	}
	for i, p := range creates {
		for _, row := range made[i] {
			if g.lacksRecord(p) && g.stranger(r.List, target, row) {
				g.adopt(p, r.List, target, row)
			}
		}
	}
	var strangers []any
	for _, row := range list.rows {
		if g.explain(r, target, row, creates); g.stranger(r.List, target, row) {
			strangers = append(strangers, row)
		}
	}
	g.compare(r, target, list)
	for _, p := range creates {
		g.mu.Lock()
		borne := p.unique && p.ticket != 0 && slices.ContainsFunc(strangers, func(row any) bool { return bears(p.marks, row) })
		if p.aside && p.ticket != 0 {
			if p.why = ""; list.away {
				p.why = "it may have made a record that it embeds, and the list of those cannot be read"
			}
		}
		found := p.entry != nil && p.entry.state != unconfirmed && (p.op == nil || !p.op.Batch || list.complete)
		unexplained := !p.unique && slices.ContainsFunc(strangers, func(row any) bool { return g.mayHaveMade(p, row) })
		madeNothing := !borne && list.complete && !unexplained && !p.late && !p.unlisted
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

func (g *Guard) lacksRecord(p *pendingCreate) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return p.unique && (p.entry == nil || p.open())
}

// explain deals with a row that holds the run id, and that no create made: it was overwritten, or has moved, or is someone's copy.
func (g *Guard) explain(r *model.Resource, target model.Ref, row any, creates []*pendingCreate) {
	sightings := g.knownKeyFirst(r, r.List.Row(target, row))
	if !g.holdsRunID(row) || len(sightings) == 0 {
		return
	}
	ref := sightings[0].Ref
	g.mu.Lock()
	foreign := g.kind(r).foreign(ref) && g.own[ref.Key()] == nil
	twins := slices.DeleteFunc(slices.Clone(g.kind(r).entries), func(e *entry) bool { return !holdsMarkInPlace(uniqueMarks(e.undo.Marks, g.RunID), row) })
	g.mu.Unlock()
	if foreign {
		i := slices.IndexFunc(creates, func(p *pendingCreate) bool { return g.lacksRecord(p) && !p.copies && g.fits(p, row) })
		if i >= 0 && creates[i].op != nil && !g.Policy.Consents(creates[i].op) {
			g.overwrote(ref, creates[i].op, g.mayHavePassedOn(ref))
		}
		return
	}
	if len(twins) == 0 || !g.stranger(r.List, target, row) || slices.ContainsFunc(twins, func(e *entry) bool { return g.movedTo(e, row, sightings) }) {
		return
	}
	// A list may lag behind a delete, or name its records otherwise than their paths do.
	if r.Read == nil || g.stands(ref, g.snapshot(twins[0]).undo.Marks) {
		g.leave(Leftover{
			Resource: g.name(ref), Possible: true, under: g.entryAt(ref.Parent()),
			Reason: "it has the values of a record of the run's, but no request is known to have made it, so it was left alone",
		})
	}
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
