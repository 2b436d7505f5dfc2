// Package guard decides which requests may be sent, keeps the ledger of what
// the run created, and removes it again.
package guard

import (
	"cmp"
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/records/journal"
)

// Options are what a Guard works with.
type Options struct {
	Policy  records.Policy
	Graph   *model.Graph
	Client  *client.Client
	Journal *journal.Journal
	Builder *draft.Builder
	// RunID is in every value that the run makes up for a write.
	RunID string
	// MaxCreates caps the records of one kind.
	MaxCreates int
}

// Guard judges every request by its method, path and body alone, so that no
// check can forget it or talk its way past.
type Guard struct {
	Options

	mu      sync.Mutex
	own     map[string]*entry
	entries []*entry
	absent  map[string]bool
	kinds   map[*model.Resource]*kind
	// creates counts by operation name, for those that belong to no resource too.
	creates   map[string]int
	claims    map[*client.Request][]records.Record
	pending   []*pendingCreate
	leftovers []Leftover
	// deferred is set once a DELETE has been answered with 202.
	deferred bool
}

// New returns a guard with an empty ledger.
func New(o Options) *Guard {
	return &Guard{
		Options: o, own: map[string]*entry{}, absent: map[string]bool{}, kinds: map[*model.Resource]*kind{},
		creates: map[string]int{}, claims: map[*client.Request][]records.Record{},
	}
}

func (g *Guard) judge(a resolvedRequest) *records.Held {
	if a.op == nil {
		return g.judgeUndocumented(a)
	}
	if held := g.Policy.Permits(a.op); held != nil || a.op.Effect == model.Read {
		return held
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	switch {
	case a.op.Effect == model.Create:
		return g.judgeCreate(a)
	case a.op.ChangesListed():
		return g.judgeBatch(a)
	default:
		return g.judgeChange(a)
	}
}

var notOwn = hold("it could change a record that the run did not create", records.LiftByAll)

// judgeChange admits a write to a record that is the run's own, or is not there, or that the user gave up.
func (g *Guard) judgeChange(a resolvedRequest) *records.Held {
	r := a.target.Resource
	switch {
	case g.Policy.Mode == records.All:
		return nil
	case r == nil, !slices.ContainsFunc(a.targets(), func(ref model.Ref) bool { return !g.mayChange(ref) }), g.consented(a.op, a.target):
		return g.judgeBodyKey(a)
	case !g.absent[a.target.Key()]:
		return notOwn
	}
	mayCreate := !a.deletes() && a.onRecord()
	if mayCreate && !g.Policy.Undoable(r) && !a.op.Config.Allow {
		return hold("it could create a record that no DELETE would undo", records.LiftByConsentOrAll)
	}
	if a.op == r.Create {
		return cmp.Or(g.judgeRoom(a.op, r), g.judgeBodyKey(a))
	}
	return g.judgeBodyKey(a)
}

// judgeUndocumented covers wrong methods and unknown paths. A handler may
// ignore the method, so where a route has no read, a safe method is no safer
// than the route's own.
func (g *Guard) judgeUndocumented(a resolvedRequest) *records.Held {
	if g.Policy.ExcludedMethod(a.Method) {
		return hold(a.Method+" is excluded", "drop the exclusion from the flags or apiconform.yaml")
	}
	safe := client.SafeMethod(a.Method)
	switch {
	case safe && (a.route == nil || g.hasRead(a.route)):
		return nil
	case a.route == nil:
		return notOwn
	}
	for _, op := range a.route.Operations {
		// Without a body, a create has nothing to make a record of.
		harmless := safe && op.CreatesOne() && !op.Sensitive && !g.Policy.Excluded(op)
		if held := g.Policy.Permits(op); held != nil && !harmless {
			return held
		}
	}
	namesRecord := a.target.Resource != nil && (!a.route.Collection || writeKey(a.route) != nil)
	if g.Policy.Mode == records.All || safe && !namesRecord {
		return nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.Policy.Mode == records.None || !namesRecord || !g.mayChange(a.target) {
		return notOwn
	}
	return nil
}

func (g *Guard) hasRead(route *model.Route) bool {
	return slices.ContainsFunc(route.Operations, func(op *model.Operation) bool {
		return op.Effect == model.Read && g.Policy.Permits(op) == nil
	})
}

// hold is a refusal by the guard.
func hold(reason, remedy string) *records.Held { return &records.Held{Reason: reason, Remedy: remedy} }
