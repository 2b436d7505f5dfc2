package guard

import (
	"math/big"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/runid"
)

// state is what the run knows about a record that it created.
type state int

const (
	live state = iota
	// unconfirmed records have not been found where their create said that they are.
	unconfirmed
	// uncertain records may be gone, and their id someone else's by now.
	uncertain
	// deleted records had a delete that reported success, and have not been seen gone yet.
	deleted
	// survived records were still there after that.
	survived
	// replaced records have another at their address.
	replaced
	gone
)

// entry is a record that the run created.
type entry struct {
	ref   model.Ref
	state state
	// undo reads and removes it; its Path is empty where the run cannot remove it.
	undo journal.Resource
	// journalledAs is its address in the journal of a dead run. It is empty in the run that made the record.
	journalledAs string
	// dependents are the own records that stand under it or refer to it. Its level is below theirs.
	dependents []*entry
	level      int
	// actions are those that the run took on it and that have an undo, or that set its links.
	actions []*model.Operation
	// listed is set where the last sweep found it in its list.
	listed bool
	// erased is set once the delete from its journal entry has reported success.
	erased bool
	// outlived is that delete, where the record was still there after it.
	outlived *client.Exchange
	// deleting counts its deletes that are under way. Its id may pass to a new record before their answers come.
	deleting int
	// slow is set where its delete was answered with 202.
	slow bool
	// phantom is set where the id that its create answered with turned out to name no record.
	phantom bool
	// again admits one more delete of a record that is gone.
	again   bool
	failure failure
}

// owned reports a record that is there, as far as the run knows.
func (e *entry) owned() bool { return e.state != deleted && e.state != replaced && e.state != gone }

func (e *entry) doubt() {
	if e.state == live {
		e.state = uncertain
	}
	e.listed = false
}

// isIn reports whether stored data is that of this very record, and not of a later one that was given its id.
func (e *entry) isIn(stored any, runID string) bool {
	if unique := uniqueMarks(e.undo.Marks, runID); len(unique) > 0 && runid.In(stored, runID) {
		return bears(unique, stored)
	}
	return recognise(e.undo.Marks, runID, stored) != otherRecord
}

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
	// creates are the requests that may have made such a record.
	creates []*pendingCreate
	// via is the source of ids that a read-back has confirmed, and confirmed has the creates for which it has.
	via       string
	confirmed map[*model.Operation]bool
	// keyMember is the folded name of the member that addresses a record.
	keyMember string
	// stranded counts the records that refused to go in mid-run.
	stranded int
	// awaited is set once the run has waited long for a new record to appear; lags, if one came late.
	awaited, lags bool
	// readable is set once a GET has found a record, so that its 404 means something.
	readable bool
	// listable is set once its list has been read, and listsOwn once that has shown a record of the run's.
	listable, listsOwn bool
	// keyless is set where no row of its list has a member that is known to be a key.
	keyless bool
	// marked is set once a create has carried a value unique to the run.
	marked bool
	// lastDelete is the latest delete of the guard's own that reported success.
	lastDelete *client.Exchange
	survival   *Survival
	// proven is set once the first record has been deleted, and seen gone.
	proven bool
	// halted stops further creates.
	halted *records.Held
}

// scope is one list of a resource: that under one parent.
type scope struct {
	target   model.Ref
	complete bool
	written  bool
	// rows counts those that the census saw.
	rows int
}

func (g *Guard) kind(r *model.Resource) *kind {
	k := g.kinds[r]
	if k == nil {
		k = &kind{
			listed: map[string]bool{}, values: map[string]map[string]int{}, given: map[string][]*model.Operation{},
			highest: new(big.Int), scopes: map[string]*scope{}, confirmed: map[*model.Operation]bool{},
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
	s := k.scope(target)
	s.complete, s.rows = complete, len(rows)
	if len(rows) > 0 {
		k.keyless = !slices.ContainsFunc(rows, func(row any) bool { return len(list.Row(target, row)) > 0 })
	}
	for _, row := range rows {
		sightings := list.Row(target, row)
		if len(sightings) > 0 && g.own[sightings[0].Ref.Key()] != nil || g.holdsRunID(row) {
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
	return g.own[ref.Key()] != nil || g.moved[ref.Key()] != nil
}

func (g *Guard) owns(ref model.Ref) bool {
	e := g.own[ref.Key()]
	return e != nil && e.owned()
}

// mayChange widens owns to other paths of an own record. An id can mean
// another record under another parent, so that parent must be own or absent.
func (g *Guard) mayChange(ref model.Ref) bool {
	if e := g.own[ref.Key()]; e != nil {
		return e.owned() || e.again
	}
	parent := ref.Parent()
	sheltered := parent.Resource != nil && (g.owns(parent) || g.absent[parent.Key()])
	source := ref.Resource.IDSource
	if !sheltered && (source == nil || !g.unique(ref.ID())) {
		return false
	}
	same := func(e *entry) bool { return e.owned() && e.ref.ID() == ref.ID() }
	return slices.ContainsFunc(g.kind(ref.Resource).entries, same) || len(g.lenders(ref)) > 0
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
		if e.phantom {
			continue
		}
		if created++; e.state == gone {
			removed++
		}
	}
	for _, left := range g.leftovers {
		created += left.anonymous
	}
	return created + g.recycled, removed + g.recycled
}

// Standing counts the run's records of a resource that are there.
func (g *Guard) Standing(r *model.Resource) (n int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range g.kind(r).entries {
		if e.owned() {
			n++
		}
	}
	return n
}
