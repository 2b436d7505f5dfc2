package guard

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
)

// watchWrite journals an admitted write before it goes, and returns what books its outcome.
func (g *Guard) watchWrite(a resolvedRequest) (func(*client.Exchange), error) {
	g.mu.Lock()
	absent := g.absent[a.target.Key()] && !g.owns(a.target)
	touched := g.touched(a)
	g.mu.Unlock()
	switch {
	case a.op != nil && (a.op.Effect == model.Create):
		return g.intend(a, g.claim)
	case absent && a.onRecord() && !a.deletes():
		return g.intend(a, g.claimByID)
	case a.deletes():
		return func(x *client.Exchange) { g.bookDelete(a, touched, x) }, nil
	}
	// The values of an update that would wipe the runID from a record are journalled first.
	for _, record := range g.described(a) {
		marks, unique := marksOf(record, g.RunID)
		if unique {
			continue
		}
		if err := g.remember(touched, func(*entry) map[string]string { return marks }); err != nil {
			return nil, err
		}
	}
	return func(x *client.Exchange) {
		if x.OK() && a.onRecord() {
			// Should the journal fail, `clean` leaves the record alone and lists it.
			_ = g.remember(touched, func(e *entry) map[string]string { return substitutes(e.undo.Marks, g.RunID, g.Graph.Envelope.Of(x)) })
		}
		g.claimSideEffect(a, x)
	}, nil
}

// touched returns the own records that a write names, and uses up the leave for a second DELETE.
func (g *Guard) touched(a resolvedRequest) []*entry {
	refs := a.targets()
	if a.op != nil && a.op.ChangesListed() {
		refs, _ = g.batchRefs(a)
	}
	var found []*entry
	for _, ref := range refs {
		if e := g.own[ref.Key()]; e != nil {
			e.again = false
			found = append(found, e)
			continue
		}
		// Under the wrong parent, a DELETE may or may not reach the record.
		for _, e := range g.kind(ref.Resource).entries {
			if a.deletes() && e.ref.ID() == ref.ID() {
				e.doubtful = true
			}
		}
	}
	return found
}

// remember journals further values by which records can be recognised.
func (g *Guard) remember(entries []*entry, marksFor func(*entry) map[string]string) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range entries {
		more := marksFor(e)
		if len(more) == 0 || e.gone || e.undo.Path == "" {
			continue
		}
		e.undo.Marks = remark(e.ref.Resource, e.undo.Marks, more)
		if err := g.Journal.Created(0, e.undo); err != nil {
			return unjournalled(err)
		}
	}
	return nil
}

func unjournalled(err error) *records.Held {
	return hold(fmt.Sprintf("the journal cannot be written (%v)", err), "run from a folder that can be written to")
}

// pendingCreate is a create whose fate is not known.
type pendingCreate struct {
	resolvedRequest
	ticket int
	marks  map[string]string
	unique bool
	// why says what left it open.
	why string
	// entry is the record that it named, where that could not be read.
	entry *entry
}

func (d *pendingCreate) open() bool { return d.why != "" && (d.entry == nil || d.entry.unseen) }

// intend journals a create. claim returns why its fate stays open, or "".
func (g *Guard) intend(a resolvedRequest, claim func(caller, *pendingCreate, *client.Exchange) string) (func(*client.Exchange), error) {
	d := &pendingCreate{resolvedRequest: a}
	d.marks, d.unique = marksOf(g.Graph.Envelope.Unwrap(a.body()), g.RunID)
	name := a.Method + " " + a.Path
	if a.op != nil {
		name = a.op.Name()
	}
	ticket, err := g.Journal.Intend(journal.Intent{Operation: name, Path: a.Path, Marks: d.marks})
	if err != nil {
		return nil, unjournalled(err)
	}
	d.ticket = ticket
	g.count(a, 1)
	return func(x *client.Exchange) {
		refused := x.Status >= 300 && x.Status < 500 && x.Status != http.StatusSeeOther && x.Status != http.StatusFound
		switch {
		case refused, x.Failure == client.Unreachable:
			g.count(a, -1)
		case x.Status == 0 || x.MeantStatus() >= 500:
			d.why = "it " + x.Describe()
		default:
			d.why = claim(bookkeeping, d, x)
		}
		g.conclude(d)
	}, nil
}

// watchStray covers a safe method on a collection whose handler takes any method for a create.
func (g *Guard) watchStray(a resolvedRequest) func(*client.Exchange) {
	create := a.route.Operation(http.MethodPost)
	if create == nil || !create.CreatesOne() {
		return nil
	}
	return func(x *client.Exchange) {
		if x.Status != http.StatusCreated {
			return
		}
		a.op = create
		d := &pendingCreate{resolvedRequest: a}
		g.count(a, 1)
		d.why = g.claim(bookkeeping, d, x)
		g.conclude(d)
	}
}

// conclude keeps a create whose fate is open for the sweep.
func (g *Guard) conclude(d *pendingCreate) {
	if d.why == "" {
		g.settle(d)
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.pending = append(g.pending, d)
}

// settle closes a ticket. Should that fail, `clean` lists one create too many, which is harmless.
func (g *Guard) settle(d *pendingCreate) { _ = g.Journal.Settled(d.ticket) }

func (g *Guard) count(a resolvedRequest, n int) {
	if a.op == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.creates[a.op.Group()] += n
	if target, ok := listOf(a.op.Acts(), a.target); ok {
		g.kind(a.op.Acts()).scope(target).written = true
	}
}
