package guard

import (
	"bytes"
	"maps"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
)

// enter puts a record into the ledger and the journal.
func (g *Guard) enter(d *pendingCreate, record records.Record) *entry {
	e := &entry{ref: record.Ref, undo: g.undoOf(record)}
	g.mu.Lock()
	defer g.mu.Unlock()
	e.level = g.level(d, record)
	k := g.kind(record.Resource)
	delete(g.absent, record.Key())
	// An id that the run chose itself says nothing about where the live ones are.
	if !d.chose(record.Ref) {
		if k.raise(record.ID()); k.firstOwn == nil {
			k.firstOwn, _ = number(record.ID())
		}
	}
	if old := g.own[record.Key()]; old != nil {
		old.gone, old.stubborn = true, false
	}
	g.own[record.Key()] = e
	g.entries, k.entries = append(g.entries, e), append(k.entries, e)
	if d.Request != nil {
		g.claims[d.Request] = append(g.claims[d.Request], record)
	}
	if e.undo.Path == "" {
		return e
	}
	if err := g.Journal.Created(d.ticket, e.undo); err != nil {
		k.halted = unjournalled(err)
	}
	return e
}

// chose reports a record whose id the create itself supplied, in its path or its body.
func (d *pendingCreate) chose(ref model.Ref) bool {
	const tooLongForChance = 7
	if d.Request == nil {
		return false
	}
	return d.target.Key() == ref.Key() || len(ref.ID()) >= tooLongForChance && bytes.Contains(d.Body, []byte(ref.ID()))
}

// undoOf says how a record is recognised and, where the run may, how it is deleted.
func (g *Guard) undoOf(record records.Record) journal.Resource {
	r := record.Resource
	marks, unique := marksOf(record.Sent, g.RunID)
	if !unique {
		maps.DeleteFunc(marks, func(name, _ string) bool { return r.IsKey(name) })
	}
	marks = remark(r, marks, substitutes(marks, g.RunID, record.Data))
	if id, ok := envelope.Field(record.Data, "id"); ok {
		marks[markOfID] = envelope.Text(id)
	}
	undo := journal.Resource{Marks: marks}
	if undo.Read = g.stored(r.Read, record.Ref); undo.Read == nil {
		marks[markOfUnread] = "true"
	}
	if remove := g.stored(r.Delete, record.Ref); remove != nil && g.Policy.Undoable(r) {
		undo.Operation, undo.Path, undo.Query, undo.Header, undo.Body = remove.Operation, remove.Path, remove.Query, remove.Header, remove.Body
	}
	return undo
}

// stored builds a request for the journal. It returns nil where op is nil, or no request can be built.
func (g *Guard) stored(op *model.Operation, ref model.Ref) *journal.Request {
	if op == nil {
		return nil
	}
	req, err := g.build(op, ref, nil)
	if err != nil {
		return nil
	}
	stored := &journal.Request{Operation: op.Name(), Path: req.Path, Query: req.Query, Header: map[string]string{}, Body: string(req.Body)}
	for name := range req.Header {
		stored.Header[name] = req.Header.Get(name)
	}
	return stored
}

// bookDelete takes records off the ledger. What hangs below them may have gone too.
func (g *Guard) bookDelete(a resolvedRequest, touched []*entry, x *client.Exchange) {
	if x.Status >= 300 && x.Status < 500 {
		return
	}
	// A batch or an undocumented route may answer 2xx and delete nothing.
	sure := a.op != nil && a.op.Effect == model.Delete && x.OK()
	g.mu.Lock()
	defer g.mu.Unlock()
	g.deferred = g.deferred || x.Status == http.StatusAccepted
	for _, e := range touched {
		if e.doubtful = true; sure {
			e.unseen = false
			g.strike(e)
		}
		g.doubtBelow(e.ref, e.ref.Resource)
	}
}

// doubtBelow marks the own records that are nested in a deleted one, starting with the children of r.
func (g *Guard) doubtBelow(deleted model.Ref, r *model.Resource) {
	for _, child := range r.Children {
		for _, e := range g.kind(child).entries {
			e.doubtful = e.doubtful || slices.Equal(e.ref.Values[:len(deleted.Values)], deleted.Values)
		}
		g.doubtBelow(deleted, child)
	}
}

// level puts a record above its parent and above the own records whose ids it holds.
func (g *Guard) level(d *pendingCreate, record records.Record) int {
	level := 0
	above := func(ref model.Ref) {
		if e := g.own[ref.Key()]; e != nil && ref.Key() != record.Key() {
			level = max(level, e.level+1)
		}
	}
	above(record.Parent())
	above(d.target)
	body := g.bodySchema(d.op)
	if body == nil {
		return level
	}
	for name, value := range envelope.Fields(record.Sent) {
		if ref, ok := g.Graph.Reference(d.op, []string{name}, body.Property(name)); ok {
			above(model.Ref{Resource: ref.Resource, Values: []string{envelope.Text(value)}})
		}
	}
	return level
}

// strike books a record as gone. Should the journal fail, `clean` finds the record missing, which is harmless.
func (g *Guard) strike(e *entry) {
	if !e.gone && e.undo.Path != "" {
		_ = g.Journal.Removed(e.undo.Address())
	}
	e.gone = true
}

// Survived puts back a record that is still there after its DELETE succeeded.
func (g *Guard) Survived(ref model.Ref) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if e := g.own[ref.Key()]; e != nil && e.gone {
		e.gone, e.stubborn = false, true
	}
}
