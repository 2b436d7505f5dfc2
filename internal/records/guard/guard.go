package guard

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// Builder makes the least valid request to an operation, as edit changes it. edit may be nil.
type Builder func(op *model.Operation, target model.Ref, edit func(*wire.Input)) (*client.Request, error)

// Options are what a Guard works with.
type Options struct {
	Policy  records.Policy
	Graph   *model.Graph
	Client  *client.Client
	Journal *journal.Journal
	Build   Builder
	// Token is in every value that the run makes up for a write.
	Token string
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
	doubts    []*doubt
	leftovers []Leftover
	// sending spares Admit the reading of a request that Send has read.
	sending map[*client.Request]aim
	// deferred is set once a DELETE has been answered with 202.
	deferred bool
}

// New returns a guard with an empty ledger.
func New(o Options) *Guard {
	return &Guard{
		Options: o, own: map[string]*entry{}, absent: map[string]bool{}, kinds: map[*model.Resource]*kind{},
		creates: map[string]int{}, claims: map[*client.Request][]records.Record{}, sending: map[*client.Request]aim{},
	}
}

// aim is what a request would hit.
type aim struct {
	*client.Request
	route *model.Route
	// op is nil for a method or path that the spec does not have.
	op     *model.Operation
	target model.Ref
	// body gives what readBody makes of the request. Its callers share the value, and must not change it.
	body func() any
}

// resolve goes by the most literal template that has the method, as routers do.
func (g *Guard) resolve(req *client.Request) aim {
	a := aim{Request: req, body: sync.OnceValue(func() any { return readBody(req) })}
	matches := g.Graph.Match(req.Path)
	for _, m := range matches {
		op := m.Route.Operation(req.Method)
		if named := g.Graph.Of(req.Operation); named != nil && named.Route == m.Route && named.Method == req.Method {
			op = named
		}
		if op == nil && req.Method == http.MethodHead {
			op = m.Route.Operation(http.MethodGet)
		}
		if op != nil {
			a.route, a.op, a.target = m.Route, op, m.Ref
			return a
		}
	}
	if len(matches) > 0 {
		a.route, a.target = matches[0].Route, matches[0].Ref
	}
	return a
}

// Admit implements client.Guard.
func (g *Guard) Admit(req *client.Request) (func(*client.Exchange), error) {
	g.mu.Lock()
	a, resolved := g.sending[req]
	g.mu.Unlock()
	if !resolved {
		a = g.resolve(req)
	}
	if held := g.judge(a); held != nil {
		return nil, held
	}
	switch {
	case a.op != nil && a.op.Effect == model.Read:
		return g.watchRead(a), nil
	case a.op == nil && client.SafeMethod(a.Method):
		return g.watchStray(a), nil
	}
	return g.watchWrite(a)
}

// Allows reports whether a request would be admitted as things stand.
func (g *Guard) Allows(req *client.Request) bool { return g.judge(g.resolve(req)) == nil }

func (g *Guard) judge(a aim) *records.Held {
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
func (g *Guard) judgeChange(a aim) *records.Held {
	r := a.target.Resource
	switch {
	case g.Policy.Mode == records.All:
		return nil
	case r == nil, g.mayChangeAll(a.target), g.consented(a.op, a.target):
		return g.judgeBodyKey(a)
	case !g.absent[a.target.Key()]:
		return notOwn
	}
	mayCreate := a.Method != http.MethodDelete && a.route.IsItem()
	if mayCreate && !g.Policy.Undoable(r) && !a.op.Config.Allow {
		return hold("it could create a record that no DELETE would undo", records.LiftByConsentOrAll)
	}
	if a.op == r.Create {
		return cmp.Or(g.judgeRoom(a.op, r), g.judgeBodyKey(a))
	}
	return g.judgeBodyKey(a)
}

// mayChangeAll is mayChange for a path that may end in several ids, as in /books/1,2.
func (g *Guard) mayChangeAll(target model.Ref) bool {
	return !slices.ContainsFunc(strings.Split(target.ID(), ","), func(id string) bool { return !g.mayChange(target.WithID(id)) })
}

// judgeUndocumented covers wrong methods and unknown paths. A handler may
// ignore the method, so where a route has no read, a safe method is no safer
// than the route's own.
func (g *Guard) judgeUndocumented(a aim) *records.Held {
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
	namesRecord := !a.route.Collection && a.target.Resource != nil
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

// Send is Client.Do for a request that may create. It first tries to show
// that ids which are not the run's own are absent, and returns what was created.
func (g *Guard) Send(ctx context.Context, req *client.Request) (*client.Exchange, []records.Record) {
	a := g.resolve(req)
	if a.op != nil && a.op.Effect != model.Read && g.Policy.Permits(a.op) == nil {
		g.prepare(ctx, a)
	}
	g.mu.Lock()
	g.sending[req] = a
	g.mu.Unlock()
	x := g.Client.Do(ctx, req)
	g.mu.Lock()
	defer g.mu.Unlock()
	made := g.claims[req]
	delete(g.claims, req)
	delete(g.sending, req)
	return x, made
}

// ask sends a request of the guard's own. It returns nil where none can be built.
func (g *Guard) ask(ctx context.Context, op *model.Operation, target model.Ref, edit func(*wire.Input)) *client.Exchange {
	if op == nil {
		return nil
	}
	req, err := g.Build(op, target, edit)
	if err != nil {
		return nil
	}
	// Without a context that can end, this is bookkeeping, which outlives a stopped run.
	req.CleanUp = ctx.Done() == nil
	return g.Client.Do(ctx, req)
}

// hold is a refusal by the guard.
func hold(reason, remedy string) *records.Held { return &records.Held{Reason: reason, Remedy: remedy} }
