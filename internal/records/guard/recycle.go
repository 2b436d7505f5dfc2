package guard

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// Recycler lets a part of a run make records for any length of time. It deletes those that were made since it began,
// and takes them out of the ledger, so that they count neither against --max-creates nor as memory.
type Recycler struct {
	g *Guard
	// entries and creates are the lengths of each kind's lists at the beginning.
	entries, creates map[*model.Resource]int
	// counts is what --max-creates had counted by then.
	counts map[string]int
	// rounds counts the calls of Recycle, and strays the records made on the side that the first one saw.
	rounds, strays int
	// litters is set once more of those have piled up.
	litters bool
}

// NewRecycler begins such a part. Until End, --max-creates caps the records that it has at once.
func (g *Guard) NewRecycler() *Recycler {
	g.mu.Lock()
	defer g.mu.Unlock()
	c := &Recycler{g: g, entries: map[*model.Resource]int{}, creates: map[*model.Resource]int{}, counts: g.creates}
	for r, k := range g.kinds {
		c.entries[r], c.creates[r] = len(k.entries), len(k.creates)
	}
	g.creates = map[string]int{}
	return c
}

// End gives the rest of the run the count that it had.
func (c *Recycler) End() {
	c.g.mu.Lock()
	defer c.g.mu.Unlock()
	c.g.creates = c.counts
}

// Recycle does for the new records what the clean-up does for all. No request may be under way. It returns the
// resources of which a record stays, or may: the caller must make no more of those.
func (c *Recycler) Recycle(workers int) (stuck map[*model.Resource]bool) {
	c.remove(workers)
	// The lists show what a crashed or refused create has made, and what a delete has left.
	c.g.sweepSince(c.creates, workers)
	c.remove(workers)
	c.watchStrays(workers)
	c.g.mu.Lock()
	defer c.g.mu.Unlock()
	stuck = c.forget()
	c.g.creates = map[string]int{}
	for r, k := range c.g.kinds {
		if r != nil && r.Create != nil {
			// A crashed create that is only watched has made nothing, as far as the list shows.
			watched := func(p *pendingCreate) bool { return p.ticket == 0 && p.entry == nil && !p.open() }
			c.g.creates[r.Create.Group()] += len(slices.DeleteFunc(slices.Clone(k.creates[c.creates[r]:]), watched))
		}
	}
	// Nothing shows which write makes the strays, so all have to end.
	for _, r := range c.g.Graph.Resources {
		stuck[r] = stuck[r] || c.litters
	}
	return stuck
}

// watchStrays notes when records that were made on the side pile up. That takes a read of every list, so it looks ever more rarely.
func (c *Recycler) watchStrays(workers int) {
	const tolerated = 10
	switch c.rounds++; {
	case c.rounds == 1:
		c.strays = len(c.g.strays(workers))
	case !c.litters && bits.OnesCount(uint(c.rounds)) == 1:
		c.litters = len(c.g.strays(workers)) > c.strays+tolerated
	}
}

// remove deletes the new records, but for those that all requests share and those that have refused to go.
func (c *Recycler) remove(workers int) {
	g := c.g
	g.mu.Lock()
	spent := map[*entry]bool{}
	for r, k := range g.kinds {
		for _, e := range k.entries[c.entries[r]:] {
			spent[e] = !c.isShared(e) && e.state != unconfirmed && (e.failure.reason == "" || e.failure.passing)
		}
	}
	g.mu.Unlock()
	for _, wave := range g.waves() {
		wave = slices.DeleteFunc(wave, func(e *entry) bool { return !spent[e] || slices.ContainsFunc(e.dependents, (*entry).owned) })
		parallel.Each(len(wave), workers, func(i int) { g.remove(wave[i]) })
	}
}

func (c *Recycler) isShared(e *entry) bool {
	shared, err := c.g.Builder.Known.Shared(e.ref.Resource)
	return err == nil && shared.Key() == e.ref.Key()
}

// forget drops what the ledger has about the new records that are gone, and about the creates whose fate is known.
func (c *Recycler) forget() (stuck map[*model.Resource]bool) {
	g, dropped := c.g, map[*entry]bool{}
	stuck = map[*model.Resource]bool{}
	for r, k := range g.kinds {
		for _, e := range k.entries[c.entries[r]:] {
			if e.state == gone && e.outlived == nil {
				dropped[e] = true
			} else if !c.isShared(e) && !slices.ContainsFunc(e.dependents, (*entry).owned) {
				stuck[r] = true
			}
		}
	}
	isDropped := func(e *entry) bool { return dropped[e] }
	for r, k := range g.kinds {
		k.entries = slices.DeleteFunc(k.entries, isDropped)
		watched := lastCrashes(k.creates[c.creates[r]:])
		open := slices.DeleteFunc(k.creates[c.creates[r]:], func(p *pendingCreate) bool {
			if p.aside && p.why == "" || p.entry != nil && !p.open() {
				g.settle(p)
			}
			return p.ticket == 0 && !p.open() && (p.entry == nil && !watched[p] || dropped[p.entry])
		})
		k.creates = k.creates[:c.creates[r]+len(open)]
		stuck[r] = stuck[r] || k.halted != nil || slices.ContainsFunc(open, (*pendingCreate).open)
		maps.DeleteFunc(k.scopes, func(key string, _ *scope) bool { return dropped[g.own[key]] || dropped[g.moved[key]] })
	}
	g.entries = slices.DeleteFunc(g.entries, isDropped)
	g.leftovers = slices.DeleteFunc(g.leftovers, func(left Leftover) bool { return dropped[left.under] })
	maps.DeleteFunc(g.own, func(_ string, e *entry) bool { return dropped[e] })
	maps.DeleteFunc(g.moved, func(_ string, e *entry) bool { return dropped[e] })
	// An id is shown absent anew before it is written to.
	clear(g.absent)
	clear(g.marks)
	for _, e := range g.entries {
		e.dependents = slices.DeleteFunc(e.dependents, isDropped)
		for _, mark := range uniqueMarks(e.undo.Marks, g.RunID) {
			g.marks[mark] = true
		}
	}
	for e := range dropped {
		if !e.phantom {
			g.recycled++
		}
	}
	return stuck
}

// lastCrashes picks the latest creates that crashed and have no record. They stay in the ledger, since a list that lags may show their records yet.
func lastCrashes(creates []*pendingCreate) map[*pendingCreate]bool {
	const most = 100
	last := map[*pendingCreate]bool{}
	for _, p := range slices.Backward(creates) {
		if p.crashed && p.entry == nil && len(last) < most {
			last[p] = true
		}
	}
	return last
}
