package guard

import (
	"math/big"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
)

// entry is a record that the run created.
type entry struct {
	ref model.Ref
	// undo is the request that removes it; its Path is empty where there is none.
	undo journal.Resource
	// level is above that of every own record that this one depends on.
	level int
	gone  bool
	// doubtful entries may be gone, and their id someone else's by now.
	doubtful bool
	// unseen entries have not been found where their create said that they are.
	unseen bool
	// stubborn entries outlived a DELETE that reported success.
	stubborn bool
	// The sweep found attested entries in their list, and another record under the id of usurped ones.
	attested, usurped bool
	// again admits one more DELETE of a record that is gone.
	again bool
	// failure says why the clean-up has not removed it.
	failure string
}

// stands reports a record that is still there, as far as the run knows.
func (e *entry) stands() bool { return !e.gone || e.stubborn }

// kind is what the run knows about one resource.
type kind struct {
	entries []*entry
	// listed holds the records that were there before the run wrote, by Ref.Key.
	listed map[string]bool
	// values counts them by the members through which a create could find one: by folded name, then by value.
	values map[string]map[string]int
	// given holds the ids that the user supplied, and the operations that each was named in full for.
	given map[string][]*model.Operation
	// lowest and highest span the numeric ids that the service has given out, to the run too; numbered counts them.
	lowest, highest *big.Int
	numbered        int64
	// firstOwn is the first numeric id that the service gave to the run.
	firstOwn *big.Int
	// scopes are the lists to search for strays, by the Key of their target.
	scopes map[string]*scope
	// via is the source of ids that a read-back has confirmed.
	via string
	// awaited is set once the run has waited long for a new record to appear; lags, if one came late.
	awaited, lags bool
	// readable is set once a GET has found a record, so that its 404 means something.
	readable bool
	// marked is set once a create has carried a value unique to the run.
	marked bool
	// halted stops further creates.
	halted *records.Held
}

// scope is one list of a resource: that under one parent.
type scope struct {
	target   model.Ref
	complete bool
	written  bool
	// pending are the creates of unknown fate that would show in it. The sweep files them.
	pending []*pendingCreate
}

func (g *Guard) kind(r *model.Resource) *kind {
	k := g.kinds[r]
	if k == nil {
		k = &kind{
			listed: map[string]bool{}, values: map[string]map[string]int{}, given: map[string][]*model.Operation{},
			highest: new(big.Int), scopes: map[string]*scope{},
		}
		g.kinds[r] = k
	}
	return k
}

func (k *kind) scope(target model.Ref) *scope {
	s := k.scopes[target.Key()]
	if s == nil {
		s = &scope{target: target}
		k.scopes[target.Key()] = s
	}
	return s
}

// Census notes the rows of a list, which are then known not to be the run's.
func (g *Guard) Census(list *model.Operation, target model.Ref, rows []any, complete bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(list.Resource)
	k.scope(target).complete = complete
	for _, row := range rows {
		sightings := list.Row(target, row)
		if len(sightings) > 0 && g.own[sightings[0].Ref.Key()] != nil || g.bearsToken(row) {
			continue
		}
		if len(sightings) == 0 || !k.listed[sightings[0].Ref.Key()] {
			k.tally(list.Resource, row)
		}
		for _, s := range sightings {
			k.listed[s.Ref.Key()] = true
		}
		if len(sightings) > 0 {
			k.raise(sightings[0].Ref.ID())
		}
	}
}

// censused reports that the census saw the whole list to which a create at a target adds.
func (g *Guard) censused(r *model.Resource, target model.Ref) bool {
	target, ok := listOf(r, target)
	return ok && g.kind(r).scope(target).complete
}

// Given notes a record whose id comes from the config. consenting is the
// operation for which the user named its whole path, or nil: if allowed, it may change the record.
func (g *Guard) Given(ref model.Ref, consenting *model.Operation) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(ref.Resource)
	ops, known := k.given[ref.Key()]
	if !known {
		k.raise(ref.ID())
	}
	if !slices.Contains(ops, consenting) {
		k.given[ref.Key()] = append(ops, consenting)
	}
}

// foreign reports a record that was there before the run wrote.
func (k *kind) foreign(ref model.Ref) bool {
	return k.listed[ref.Key()] || k.given[ref.Key()] != nil
}

// Owns reports whether the run created the record, and has not deleted it.
func (g *Guard) Owns(ref model.Ref) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.owns(ref)
}

// Made reports whether the run created the record, be it gone since or not.
func (g *Guard) Made(ref model.Ref) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.own[ref.Key()] != nil
}

func (g *Guard) owns(ref model.Ref) bool {
	e := g.own[ref.Key()]
	return e != nil && !e.gone
}

// mayChange widens owns to other paths of an own record. An id can mean
// another record under another parent, so that parent must be own or absent.
func (g *Guard) mayChange(ref model.Ref) bool {
	if e := g.own[ref.Key()]; e != nil {
		return !e.gone || e.again
	}
	parent := ref.Parent()
	sheltered := parent.Resource != nil && (g.owns(parent) || g.absent[parent.Key()])
	source := ref.Resource.IDSource
	if !sheltered && (source == nil || !g.unique(ref.ID())) {
		return false
	}
	same := func(e *entry) bool { return !e.gone && e.ref.ID() == ref.ID() }
	return slices.ContainsFunc(g.kind(ref.Resource).entries, same) || source != nil && slices.ContainsFunc(g.kind(source).entries, same)
}

// Halt stops further creates of a resource.
func (g *Guard) Halt(r *model.Resource, why *records.Held) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if k := g.kind(r); k.halted == nil {
		k.halted = why
	}
}

// Counts says how many records the run has created, and how many of them are gone again.
func (g *Guard) Counts() (created, removed int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range g.entries {
		if !e.stands() {
			removed++
		}
	}
	created = len(g.entries)
	for _, left := range g.leftovers {
		created += left.anonymous
	}
	return created, removed
}
