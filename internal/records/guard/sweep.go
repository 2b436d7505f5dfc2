package guard

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// sweep reads the lists that the run wrote to. It finds the records that the
// run made unawares, and shows which of those in the ledger are still the run's.
func (g *Guard) sweep(by caller, workers int) {
	g.mu.Lock()
	for _, d := range g.pending {
		if d.op == nil {
			continue
		}
		if target, ok := listOf(d.op.Acts(), d.target); ok {
			s := g.kind(d.op.Acts()).scope(target)
			s.pending = append(s.pending, d)
		}
	}
	var tasks []func()
	for r, k := range g.kinds {
		for _, s := range k.scopes {
			// Under a parent that is not there, only a create that went wrong is worth a look.
			old := g.own[s.target.Key()]
			parentless := g.absent[s.target.Key()] || old != nil && old.gone
			if s.written && g.Policy.Undoable(r) && (!parentless || len(s.pending) > 0) {
				tasks = append(tasks, func() { g.sweepList(by, r, s) })
			}
		}
	}
	g.mu.Unlock()
	parallel.Each(len(tasks), workers, func(i int) { tasks[i]() })
}

func (g *Guard) sweepList(by caller, r *model.Resource, s *scope) {
	pages := routinePages
	if len(s.pending) > 0 || r.Read == nil {
		pages = thoroughPages
	}
	rows, complete := g.rows(by, r.List, s.target, pages)
	strangers := 0
	for _, row := range rows {
		adopted := g.wrote(r, row) && g.adopt(by, &pendingCreate{resolvedRequest: resolvedRequest{target: s.target}}, r.List, s.target, row)
		if !adopted && g.stranger(r.List, s.target, row) {
			strangers++
		}
	}
	g.audit(rowsByKey(r.List, s.target, rows))
	for _, d := range s.pending {
		i := slices.IndexFunc(rows, func(row any) bool { return d.unique && bears(d.marks, row) })
		traced := i >= 0 && slices.ContainsFunc(r.List.Row(s.target, rows[i]), func(s model.Sighting) bool { return g.Made(s.Ref) })
		madeNothing := i < 0 && complete && (d.unique || strangers == 0)
		if traced || madeNothing {
			d.why = ""
			g.settle(d)
		}
	}
}

// audit holds the ledger against the rows of a list, since others delete too, and ids are given out again.
func (g *Guard) audit(rows map[string]any) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for key, row := range rows {
		if e := g.own[key]; e != nil && !e.gone {
			e.attested = recognises(e.undo.Marks, g.RunID, row)
			e.usurped = !e.attested
		}
	}
}

// wrote reports a row with the runID in a field that the run writes. Elsewhere,
// the runID may be a mention of an own record by someone else's.
func (g *Guard) wrote(r *model.Resource, row any) bool {
	body := g.bodySchema(r.Create)
	for name, value := range envelope.Fields(row) {
		if !strings.Contains(comparedAs(value), g.RunID) {
			continue
		}
		if p := body.Property(name); p != nil && !p.Flat().ReadOnly {
			return true
		}
	}
	return false
}
