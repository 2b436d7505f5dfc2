package guard

import (
	"math/big"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/envelope"
	"github.com/apiconform/apiconform/internal/journal"
	"github.com/apiconform/apiconform/internal/resources"
)

// Record is a record of the service.
type Record struct {
	resources.Ref
	// Data is its row, or the payload that its create returned.
	Data any
	// Sent is the body that created it, for a record of the run's own.
	Sent any
	// Repeated is set where a create answered with a record that the run already had.
	Repeated bool
}

// entry is a record that the run created.
type entry struct {
	ref resources.Ref
	// undo is the request that removes it; its Path is empty where there is none.
	undo journal.Resource
	// level is above that of every own record that this one depends on.
	level int
	gone  bool
	// doubtful entries may be gone, and their id someone else's by now.
	doubtful bool
	// stubborn entries outlived a DELETE that reported success.
	stubborn bool
	// again admits one more DELETE of a record that is gone.
	again bool
}

// kind is what the run knows about one resource.
type kind struct {
	// listed holds the records that were there before the run wrote, by Ref.Key.
	listed map[string]bool
	// names holds their natural keys, as "field=value".
	names map[string]bool
	// given holds the ids that the user supplied.
	given map[string]bool
	// lowest and highest span the numeric ids that the service has given out, to the run too; numbered counts them.
	lowest, highest *big.Int
	numbered        int64
	// firstOwn is the first numeric id that the service gave to the run.
	firstOwn *big.Int
	// scopes are the lists to search for strays, by the Key of their target.
	scopes map[string]*scope
	// via is the source of ids that a read-back has confirmed.
	via string
	// readable is set once a GET has found a record, so that its 404 means something.
	readable bool
	// halted stops further creates.
	halted *Held
}

// scope is one list of a resource: that under one parent.
type scope struct {
	target   resources.Ref
	complete bool
	written  bool
}

func (g *Guard) kind(r *resources.Resource) *kind {
	k := g.kinds[r]
	if k == nil {
		k = &kind{
			listed: map[string]bool{}, names: map[string]bool{}, given: map[string]bool{},
			highest: new(big.Int), scopes: map[string]*scope{},
		}
		g.kinds[r] = k
	}
	return k
}

func (k *kind) scope(target resources.Ref) *scope {
	s := k.scopes[target.Key()]
	if s == nil {
		s = &scope{target: target}
		k.scopes[target.Key()] = s
	}
	return s
}

func (k *kind) raise(id string) {
	n, ok := new(big.Int).SetString(id, 10)
	if !ok {
		return
	}
	if k.numbered++; k.lowest == nil || n.Cmp(k.lowest) < 0 {
		k.lowest = n
	}
	if n.Cmp(k.highest) > 0 {
		k.highest = n
	}
}

// clear reports a number that the service's counter will not reach soon: it is
// well past the ids seen, or those are so far apart that they are drawn at random.
func (k *kind) clear(n *big.Int) bool {
	return new(big.Int).Sub(n, k.highest).Cmp(big.NewInt(margin)) > 0 || k.random() && n.Cmp(big.NewInt(margin)) > 0
}

func (k *kind) random() bool {
	return k.numbered > 2 && new(big.Int).Sub(k.highest, k.lowest).Cmp(big.NewInt(margin*k.numbered)) > 0
}

// Census notes the rows of a list, which are then known not to be the run's.
func (g *Guard) Census(list *resources.Operation, target resources.Ref, rows []any, complete bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(list.Subject)
	k.scope(target).complete = complete
	for _, row := range rows {
		sightings := list.Row(target, row)
		if len(sightings) > 0 && g.own[sightings[0].Ref.Key()] != nil || g.bearsToken(row) {
			continue
		}
		for _, s := range sightings {
			k.listed[s.Ref.Key()] = true
		}
		if len(sightings) > 0 {
			k.raise(sightings[0].Ref.ID())
		}
		for name, value := range envelope.Fields(row) {
			if naturalKeys.Ends(name) {
				k.names[naturalKey(name, value)] = true
			}
		}
	}
}

// Given notes a record that the user named. An operation that the user allowed may change it.
func (g *Guard) Given(ref resources.Ref) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(ref.Resource)
	k.given[ref.Key()] = true
	k.raise(ref.ID())
}

// Owns reports whether the run created the record, and has not deleted it.
func (g *Guard) Owns(ref resources.Ref) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.owns(ref)
}

// Made reports whether the run created the record, be it gone since or not.
func (g *Guard) Made(ref resources.Ref) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.own[ref.Key()] != nil
}

func (g *Guard) owns(ref resources.Ref) bool {
	e := g.own[ref.Key()]
	return e != nil && !e.gone
}

// mayChange widens owns to other paths of an own record. An id can mean
// another record under another parent, so that parent must be own or absent.
func (g *Guard) mayChange(ref resources.Ref) bool {
	if e := g.own[ref.Key()]; e != nil {
		return !e.gone || e.again
	}
	parent := ref.Parent()
	sheltered := parent.Resource != nil && (g.owns(parent) || g.absent[parent.Key()])
	lender := ref.Resource.Lender
	if !sheltered && (lender == nil || !g.unique(ref.ID())) {
		return false
	}
	for _, e := range g.entries {
		if !e.gone && (e.ref.Resource == ref.Resource || e.ref.Resource == lender) && e.ref.ID() == ref.ID() {
			return true
		}
	}
	return false
}

// unique reports an id that cannot name a second record anywhere.
func (g *Guard) unique(id string) bool {
	return strings.Contains(strings.ToLower(id), g.Token) || len(id) >= 20 && strings.ContainsAny(id, "0123456789")
}

// margin is how far past the live ids a number must be, so that nobody reaches it during a run.
const margin = 100_000

var (
	leadingNumber = regexp.MustCompile(`^\s*[-+]?0*([0-9]*)`)
	// wildcards are ids that services read as "every record" or "mine".
	wildcards = regexp.MustCompile(`(?i)[*%,]|^(all|_all|me|self|current|default|latest|first|last|any|true|null|undefined|-|_)$`)
)

// far reports an id that is not, and will not soon be, a live record's. A
// service may read 12abc or 12.5 as 12, and some read 0 as no condition at all.
func (g *Guard) far(ref resources.Ref) bool {
	k, id := g.kind(ref.Resource), ref.ID()
	if k.listed[ref.Key()] || k.given[ref.Key()] || wildcards.MatchString(id) {
		return false
	}
	groups := leadingNumber.FindStringSubmatch(id)
	if !strings.ContainsAny(groups[0], "0123456789") || k.highest.Sign() == 0 && len(id)-len(groups[0]) >= 4 {
		return true
	}
	n, ok := new(big.Int).SetString(groups[1], 10)
	return ok && k.clear(n)
}

// Halt stops further creates of a resource.
func (g *Guard) Halt(r *resources.Resource, why *Held) {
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
		if e.gone {
			removed++
		}
	}
	created = len(g.entries)
	for _, left := range g.leftovers {
		created += left.anonymous
	}
	return created, removed
}
