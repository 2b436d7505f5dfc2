package guard

import (
	"maps"
	"math/big"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
)

// attribute picks the rows of a list that a create with a unique value may have made.
// Others copy names, so it picks none where there are more such rows than requests that could have made them.
func (g *Guard) attribute(p *pendingCreate, target model.Ref, rows []any) []any {
	list := p.resource.List
	rows = slices.DeleteFunc(slices.Clone(rows), func(row any) bool { return !g.fits(p, row) || !g.stranger(list, target, row) })
	if len(rows) == 0 || p.op != nil && p.op.Batch {
		return rows
	}
	exact := slices.DeleteFunc(slices.Clone(rows), func(row any) bool { return !holdsMarkExactly(p.marks, row) })
	if len(exact) > 0 && !p.copies {
		rows = exact
	}
	requests, repeated := g.alike(p)
	ids := g.countedIDs(list, target, rows)
	if ids != nil && repeated {
		// Those that are older than the request are copies of the earlier record.
		rows = slices.DeleteFunc(rows, func(row any) bool { return ids(row).Cmp(p.after) < 0 })
	}
	switch {
	case len(rows) <= requests:
		return rows
	case ids != nil && !repeated && !g.restored:
		// A copy comes after its original. A journal cannot tell whether an earlier record had these values, and was copied too.
		slices.SortFunc(rows, func(a, b any) int { return ids(a).Cmp(ids(b)) })
		return rows[:requests]
	}
	return nil
}

// fits reports a row with the unique value of a create. Once the create's fate is settled, the value must be where it was sent.
func (g *Guard) fits(p *pendingCreate, row any) bool {
	g.mu.Lock()
	unsettled := p.ticket != 0
	g.mu.Unlock()
	if p.aside {
		return holdsMarkExactly(p.marks, row) || isNamedBy(p.marks, row)
	}
	return unsettled && bears(p.marks, row) || holdsMarkInPlace(p.marks, row)
}

// alike counts the creates with the marks of p that have no record yet. repeated reports that a known
// record has these marks too, which others may have seen and copied. Then a create that failed does not count.
func (g *Guard) alike(p *pendingCreate) (requests int, repeated bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(p.resource)
	repeated = p.copies || slices.ContainsFunc(k.entries, func(e *entry) bool { return e != p.entry && sameMarks(e, uniqueMarks(p.marks, g.RunID)) })
	for _, other := range k.creates {
		if (other == p || other.entry == nil && maps.Equal(other.marks, p.marks)) && (!other.failed || p.failed && !repeated) {
			requests++
		}
	}
	return requests, repeated
}

// countedIDs returns what reads the id of each of some rows, or nil if their ids do not come from a counter.
func (g *Guard) countedIDs(list *model.Operation, target model.Ref, rows []any) func(row any) *big.Int {
	id := func(row any) (n *big.Int) {
		if sightings := g.knownKeyFirst(list.Resource, list.Row(target, row)); len(sightings) > 0 {
			n, _ = number(sightings[0].Ref.ID())
		}
		return n
	}
	g.mu.Lock()
	random := g.kind(list.Resource).random()
	g.mu.Unlock()
	if random || slices.ContainsFunc(rows, func(row any) bool { return id(row) == nil }) {
		return nil
	}
	return id
}
