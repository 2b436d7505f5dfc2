package guard

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/envelope"
	"github.com/apiconform/apiconform/internal/journal"
	"github.com/apiconform/apiconform/internal/resources"
)

// watchWrite journals an admitted write before it goes, and returns what books its outcome.
func (g *Guard) watchWrite(a aim) (func(*client.Exchange), error) {
	g.mu.Lock()
	absent := g.absent[a.target.Key()] && !g.owns(a.target)
	touched := g.touched(a)
	g.mu.Unlock()
	switch {
	case a.op != nil && (a.op.Role == resources.Create || a.op.Role == resources.BatchCreate):
		return g.intend(a, g.claim)
	case absent && a.route.IsItem() && a.Method != http.MethodDelete:
		return g.intend(a, g.claimByID)
	case a.op != nil && a.op.Removes() || a.op == nil && a.Method == http.MethodDelete:
		return func(x *client.Exchange) { g.bookDelete(a, touched, x) }, nil
	}
	if err := g.remember(a, touched); err != nil {
		return nil, err
	}
	return func(x *client.Exchange) { g.claimSideEffect(a, x) }, nil
}

// touched returns the own records that a write names, and uses up the leave for a second DELETE.
func (g *Guard) touched(a aim) []*entry {
	var refs []resources.Ref
	if a.op != nil && a.op.Role == resources.Batch {
		refs, _ = g.batchRefs(a)
	} else if a.target.Resource != nil {
		for id := range strings.SplitSeq(a.target.ID(), ",") {
			refs = append(refs, a.target.WithID(id))
		}
	}
	var found []*entry
	for _, ref := range refs {
		if e := g.own[ref.Key()]; e != nil {
			e.again = false
			found = append(found, e)
			continue
		}
		// Under the wrong parent, a DELETE may or may not reach the record.
		for _, e := range g.entries {
			if a.Method == http.MethodDelete && e.ref.Resource == ref.Resource && e.ref.ID() == ref.ID() {
				e.doubtful = true
			}
		}
	}
	return found
}

// remember journals the values of an update that would wipe the token from a record.
func (g *Guard) remember(a aim, touched []*entry) error {
	marks, unique := marksOf(g.Graph.Envelope.Unwrap(a.body()), g.Token)
	if unique || len(marks) == 0 {
		return nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range touched {
		e.undo.Marks = remark(e.undo.Marks, marks)
		if e.undo.Path == "" {
			continue
		}
		if err := g.Journal.Created(0, e.undo); err != nil {
			return unjournalled(err)
		}
	}
	return nil
}

func unjournalled(err error) *Held {
	return &Held{fmt.Sprintf("the journal cannot be written (%v)", err), "run from a folder that can be written to"}
}

// doubt is a create whose fate is not known.
type doubt struct {
	aim
	ticket int
	marks  map[string]string
	unique bool
	// why says what left it open.
	why string
}

// intend journals a create. claim returns why its fate stays open, or "".
func (g *Guard) intend(a aim, claim func(context.Context, *doubt, *client.Exchange) string) (func(*client.Exchange), error) {
	d := &doubt{aim: a}
	d.marks, d.unique = marksOf(g.Graph.Envelope.Unwrap(a.body()), g.Token)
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
		case x.Status == 0 || x.Status >= 500:
			d.why = "it " + x.Describe()
		default:
			d.why = claim(context.Background(), d, x)
		}
		if d.why == "" {
			g.settle(d)
			return
		}
		g.mu.Lock()
		defer g.mu.Unlock()
		g.doubts = append(g.doubts, d)
	}, nil
}

// settle closes a ticket. Should that fail, `clean` lists one create too many, which is harmless.
func (g *Guard) settle(d *doubt) { _ = g.Journal.Settled(d.ticket) }

func (g *Guard) count(a aim, n int) {
	if a.op == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.creates[a.op.Group()] += n
	if r := a.op.Acts(); r != nil && r.List != nil {
		if target := g.listTarget(r, a.target); target.Resource == r.List.Route.Resource {
			g.kind(r).scope(target).written = true
		}
	}
}

// listTarget is the target under which a resource's list shows what is created at target.
func (g *Guard) listTarget(r *resources.Resource, target resources.Ref) resources.Ref {
	for r.List != nil && target.Resource != nil && target.Resource != r.List.Route.Resource {
		target = target.Parent()
	}
	return target
}

// enter puts a record into the ledger and the journal.
func (g *Guard) enter(d *doubt, record Record, doubtful bool) {
	marks, _ := marksOf(record.Sent, g.Token)
	if id, ok := envelope.Field(record.Data, "id"); ok {
		marks[markOfID] = envelope.Text(id)
	}
	e := &entry{ref: record.Ref, doubtful: doubtful, undo: journal.Resource{Marks: marks}}
	if g.Policy.Undoable(record.Resource) {
		if req, err := g.Build(record.Resource.Delete, record.Ref, nil); err == nil {
			e.undo = undoing(req, record.Resource.Delete.Name(), marks)
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	e.level = g.level(d, record)
	k := g.kind(record.Resource)
	delete(g.absent, record.Key())
	// An id that the run chose itself says nothing about where the live ones are.
	if d.Request == nil || d.target.Resource != record.Resource && !(len(record.ID()) > 6 && bytes.Contains(d.Body, []byte(record.ID()))) {
		if k.raise(record.ID()); k.firstOwn == nil {
			k.firstOwn, _ = new(big.Int).SetString(record.ID(), 10)
		}
	}
	if old := g.own[record.Key()]; old != nil {
		old.gone = true
	}
	g.own[record.Key()] = e
	g.entries = append(g.entries, e)
	if d.Request != nil {
		g.claims[d.Request] = append(g.claims[d.Request], record)
	}
	if e.undo.Path == "" {
		return
	}
	if err := g.Journal.Created(d.ticket, e.undo); err != nil {
		k.halted = unjournalled(err)
	}
}

func undoing(req *client.Request, operation string, marks map[string]string) journal.Resource {
	undo := journal.Resource{Path: req.Path, Query: req.Query, Operation: operation, Marks: marks, Header: map[string]string{}}
	for name := range req.Header {
		undo.Header[name] = req.Header.Get(name)
	}
	return undo
}

// level puts a record above its parent and above the own records whose ids it holds.
func (g *Guard) level(d *doubt, record Record) int {
	level := 0
	above := func(ref resources.Ref) {
		if e := g.own[ref.Key()]; e != nil && ref.Key() != record.Key() {
			level = max(level, e.level+1)
		}
	}
	above(record.Parent())
	above(d.target)
	if d.op == nil || d.op.Body == nil {
		return level
	}
	for name, value := range envelope.Fields(record.Sent) {
		if ref, ok := g.Graph.Reference(d.op, []string{name}, d.op.Body.Content[0].Schema.Property(name)); ok {
			above(resources.Ref{Resource: ref.Resource, Values: []string{envelope.Text(value)}})
		}
	}
	return level
}

// bookDelete takes records off the ledger. What hangs below them may have gone too.
func (g *Guard) bookDelete(a aim, touched []*entry, x *client.Exchange) {
	if x.Status >= 300 && x.Status < 500 {
		return
	}
	// A batch or an undocumented route may answer 2xx and delete nothing.
	sure := a.op != nil && a.op.Role == resources.Delete && g.Graph.Envelope.Succeeded(x)
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range touched {
		if e.doubtful = true; sure {
			g.strike(e)
		}
		if len(e.ref.Resource.Children) == 0 {
			continue
		}
		for _, other := range g.entries {
			for above := other.ref.Parent(); above.Resource != nil; above = above.Parent() {
				other.doubtful = other.doubtful || above.Key() == e.ref.Key()
			}
		}
	}
}

// strike books a record as gone. Should the journal fail, `clean` finds the record missing, which is harmless.
func (g *Guard) strike(e *entry) {
	if !e.gone && e.undo.Path != "" {
		_ = g.Journal.Removed(address(e.undo))
	}
	e.gone = true
}

// Survived puts back a record that is still there after its DELETE succeeded.
func (g *Guard) Survived(ref resources.Ref) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if e := g.own[ref.Key()]; e != nil && e.gone {
		e.gone, e.stubborn = false, true
	}
}
