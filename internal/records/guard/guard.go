// Package guard decides which requests may be sent, keeps the ledger of what
// the run created, and removes it again.
package guard

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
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
	// OutageWait is how long the clean-up waits for a service that is away.
	OutageWait time.Duration
	// Secrets are kept out of the journal.
	Secrets *secret.Vault
}

// Guard judges every request by its method, path and body alone, so that no
// check can forget it or talk its way past.
type Guard struct {
	Options

	mu      sync.Mutex
	own     map[string]*entry
	entries []*entry
	// moved has own records by the addresses that they had before.
	moved map[string]*entry
	// marks has the unique values of all own records.
	marks  map[string]bool
	absent map[string]bool
	// used has the existing records that writes go under or point at.
	used  map[string]*usedRecord
	kinds map[*model.Resource]*kind
	// creates counts by operation name, for those that belong to no resource too.
	creates   map[string]int
	claims    map[*client.Request][]records.Record
	leftovers []Leftover
	// recycled counts the records that are gone, and no longer in the ledger.
	recycled int
	// witness is a read without a record that has worked, or nil.
	witness *model.Operation
	// firstAbsent is the answer by which the service first said that a record is absent, or nil.
	firstAbsent *client.Exchange

	askingCaller sync.Mutex
	// callerRecords has the answers of the reads that give the caller's own record.
	callerRecords map[*model.Operation]any

	// cleaning is set once the clean-up has begun. unanswered counts its last requests that got no answer.
	cleaning   atomic.Bool
	unanswered atomic.Int32
	// restored is set where the ledger comes from a journal, which has forgotten the records that are gone.
	restored bool
}

// New returns a guard with an empty ledger.
func New(o Options) *Guard {
	return &Guard{
		Options: o, own: map[string]*entry{}, absent: map[string]bool{}, moved: map[string]*entry{}, marks: map[string]bool{},
		used: map[string]*usedRecord{}, callerRecords: map[*model.Operation]any{}, kinds: map[*model.Resource]*kind{},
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
	if g.Policy.Mode != records.All {
		if held := cmp.Or(g.judgeSafeguards(a), g.judgeEmbedded(a), judgeLegible(a)); held != nil {
			return held
		}
	}
	switch {
	case a.op.Effect == model.Create:
		return cmp.Or(g.judgeParent(a.target), g.judgeCreate(a))
	case a.op.ChangesListed() && a.op.Key == nil:
		return g.judgeBatch(a)
	case a.op.Effect == model.Bulk && a.op.Key == nil && g.Policy.Mode != records.All:
		return g.judgeFilter(a)
	case g.Policy.Mode == records.All:
		return nil
	default:
		return cmp.Or(g.judgeChange(a), g.judgeRename(a))
	}
}

var notOwn = hold("it could change a record that the run did not create", records.LiftByAll)

// judgeChange admits a write to a record that is the run's own, or is not there, or that the user gave up.
func (g *Guard) judgeChange(a resolvedRequest) *records.Held {
	r := a.target.Resource
	switch {
	case r == nil && lacksKeys(a):
		return unfiltered
	case r == nil, g.consented(a.op, a.target):
		return g.judgeBodyKey(a)
	case !slices.ContainsFunc(a.targets(), func(ref model.Ref) bool { return !g.mayChange(ref) }):
		// An own user put into someone else's team changes that team.
		if r.IDSource != nil && !a.deletes() {
			return cmp.Or(g.judgeParent(a.target.Parent()), g.judgeBodyKey(a))
		}
		return g.judgeBodyKey(a)
	case !g.absent[a.target.Key()]:
		return notOwn
	}
	mayCreate := !a.deletes() && a.onRecord()
	if mayCreate && !g.Policy.Undoable(r) && !a.op.Config.Allow {
		return hold("it could create a record that no DELETE would undo", records.LiftByConsentOrAll)
	}
	if held := g.judgeParent(a.target.Parent()); mayCreate && held != nil {
		return held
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
