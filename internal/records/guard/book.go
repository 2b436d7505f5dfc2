package guard

import (
	"bytes"
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// enter puts a record into the ledger and the journal. stored is the record as it was read back, or nil.
func (g *Guard) enter(p *pendingCreate, record records.Record, stored any) *entry {
	if stored == nil {
		stored = record.Data
	}
	e := &entry{ref: record.Ref, undo: g.undoOf(record.Ref)}
	if e.undo.Query = p.scoped(e.undo.Query, record.Resource); e.undo.Read != nil {
		e.undo.Read.Query = p.scoped(e.undo.Read.Query, record.Resource)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	e.undo.Marks = g.marksFor(record, stored)
	g.link(e, p, record)
	k := g.kind(record.Resource)
	// An id that the run chose itself says nothing about where the live ones are.
	if !p.chose(record.Ref) {
		if k.raise(record.ID()); k.firstOwn == nil {
			k.firstOwn, _ = number(record.ID())
		}
	}
	for _, s := range record.Resource.Locate(record.Values, stored) {
		if s.Ref.Key() == record.Key() && k.keyMember == "" && s.Via != "value" {
			k.keyMember = s.Via
		}
	}
	record.KeyMember = k.keyMember
	p.entry, p.made = e, append(p.made, record)
	if old := g.own[record.Key()]; old != nil && old.state != replaced {
		g.strike(old)
	}
	g.add(e)
	if err := g.write(e, p.ticket); err != nil {
		k.halted = unjournalled(err)
	}
	return e
}

func (g *Guard) add(e *entry) {
	k, key := g.kind(e.ref.Resource), e.ref.Key()
	delete(g.absent, key)
	delete(g.moved, key)
	g.own[key] = e
	g.entries, k.entries = append(g.entries, e), append(k.entries, e)
	for _, mark := range e.undo.Marks {
		if isUnique(mark, g.RunID) {
			g.marks[mark] = true
		}
	}
}

// scoped gives the ids in a query, such as that of an author, the values that they had in the query of the create.
// A service may find the record only under those.
func (p *pendingCreate) scoped(query string, r *model.Resource) string {
	if p.Request == nil || p.Query == "" || query == "" {
		return query
	}
	values, _ := url.ParseQuery(query)
	sent, _ := url.ParseQuery(p.Query)
	for name := range values {
		if sent.Has(name) && model.IsID(name) && !r.IsKey(words.Noun(name)) {
			values[name] = sent[name]
		}
	}
	return values.Encode()
}

// chose reports a record whose id the create itself supplied, in its path or its body.
func (p *pendingCreate) chose(ref model.Ref) bool {
	const tooLongForChance = 7
	if p.Request == nil {
		return false
	}
	return p.target.Key() == ref.Key() || len(ref.ID()) >= tooLongForChance && bytes.Contains(p.Body, []byte(ref.ID()))
}

// marksFor returns the values by which a new record is recognised later.
func (g *Guard) marksFor(record records.Record, stored any) map[string]string {
	r := record.Resource
	marks, unique := marksOf(record.Sent, g.RunID)
	if !unique {
		// What the service says it has stored counts, since it may round or trim what it was sent.
		for name := range marks {
			if value, ok := envelope.Field(stored, name); ok {
				marks[name] = shorten(envelope.Text(value))
			}
		}
		maps.DeleteFunc(marks, func(name, mark string) bool { return r.IsKey(name) || mark == "" })
	}
	// The unique value of another record is a reference, and others may hold it too.
	if others := func(_, mark string) bool { return g.marks[mark] }; unique && slices.ContainsFunc(slices.Collect(maps.Values(marks)), func(mark string) bool { return !g.marks[mark] }) {
		maps.DeleteFunc(marks, others)
	}
	marks = g.remark(r, marks, substitutes(marks, g.RunID, stored))
	for name, value := range envelope.Fields(stored) {
		if vocabulary.Records.Created.Has(name) && envelope.Text(value) != "" && !unique {
			marks[name] = envelope.Text(value)
		}
	}
	if id, ok := envelope.Field(stored, "id"); ok {
		marks[markOfID] = envelope.Text(id)
	}
	if r.Read == nil {
		marks[markOfUnread] = "true"
	}
	return marks
}

// undoOf says how a record is read and, where the run may, how it is deleted.
func (g *Guard) undoOf(ref model.Ref) journal.Resource {
	undo := journal.Resource{Read: g.stored(ref.Resource.Read, ref)}
	if remove := g.stored(ref.Resource.Delete, ref); remove != nil && g.Policy.Undoable(ref.Resource) {
		undo.Operation, undo.Path, undo.Query, undo.Header, undo.Body = remove.Operation, remove.Path, remove.Query, remove.Header, remove.Body
	}
	return undo
}

// stored builds a request for the journal. It returns nil where op is nil or excluded, or no request can be built.
func (g *Guard) stored(op *model.Operation, ref model.Ref) *journal.Request {
	if op == nil || g.Policy.Permits(op) != nil {
		return nil
	}
	req, err := g.build(op, ref, nil)
	if err != nil {
		return nil
	}
	// Many services read a DELETE's key from the query, whatever their spec says about a body.
	if key := op.Key; op.Method == http.MethodDelete && key != nil && key.Param == nil && len(key.Path) == 1 && !key.Many() {
		req.Query = strings.TrimPrefix(req.Query+"&"+url.Values{key.Name: {ref.ID()}}.Encode(), "&")
	}
	stored := &journal.Request{Operation: op.Name(), Path: req.Path, Query: req.Query, Header: map[string]string{}, Body: string(req.Body)}
	for name := range req.Header {
		stored.Header[name] = req.Header.Get(name)
	}
	return stored
}

// link makes a record a dependent of its parent, and of the own records whose ids it holds.
func (g *Guard) link(e *entry, p *pendingCreate, record records.Record) {
	needs := func(ref model.Ref) {
		if other := g.own[ref.Key()]; other != nil && ref.Key() != record.Key() && !slices.Contains(other.dependents, e) {
			e.level, other.dependents = max(e.level, other.level+1), append(other.dependents, e)
		}
	}
	needs(record.Parent())
	needs(p.target)
	if p.op == nil || p.aside {
		return
	}
	refers := func(name string, s *schema.Schema, id string) {
		if ref, ok := g.Graph.Reference(p.op, []string{name}, s); ok {
			needs(model.Ref{Resource: ref.Resource, Values: []string{id}})
		}
	}
	for name, value := range envelope.Fields(record.Sent) {
		refers(name, g.bodySchema(p.op).Property(name), envelope.Text(value))
	}
	if p.Request != nil {
		query, _ := url.ParseQuery(p.Query)
		for _, param := range p.op.Parameters {
			refers(param.Name, param.Schema, query.Get(param.Name))
		}
	}
}

// write journals a record that the run can delete.
func (g *Guard) write(e *entry, ticket int) error {
	if e.undo.Path == "" {
		return nil
	}
	return g.Journal.Created(ticket, g.masked(e.undo))
}

// strike books a record as gone.
func (g *Guard) strike(e *entry) { g.forget(e, gone) }

// forget takes a record out of the journal. Should that fail, `clean` looks at it once more, which is harmless.
func (g *Guard) forget(e *entry, final state) {
	if e.state != gone && e.state != replaced && e.undo.Path != "" {
		_ = g.Journal.Removed(cmp.Or(e.journalledAs, g.masked(e.undo).Address()))
	}
	e.state = final
}

// masked is a record as the journal may hold it: without the secrets that its requests carry.
func (g *Guard) masked(undo journal.Resource) journal.Resource {
	hidden := false
	mask := func(text string) string {
		masked := g.Secrets.Mask(text)
		hidden = hidden || masked != text
		return masked
	}
	request := func(r journal.Request) journal.Request {
		r.Path, r.Query, r.Body, r.Header = mask(r.Path), mask(r.Query), mask(r.Body), maps.Clone(r.Header)
		for name, value := range r.Header {
			r.Header[name] = mask(value)
		}
		return r
	}
	remove := request(deletion(undo))
	undo.Path, undo.Query, undo.Body, undo.Header, undo.Marks = remove.Path, remove.Query, remove.Body, remove.Header, g.journalled(undo.Marks)
	if undo.Read != nil {
		undo.Read = new(request(*undo.Read))
	}
	if hidden {
		undo.Marks[markOfMasked] = "true"
	}
	return undo
}

// journalled returns a copy of some marks, without those that hold a secret.
func (g *Guard) journalled(marks map[string]string) map[string]string {
	kept := map[string]string{}
	for name, mark := range marks {
		if g.Secrets.Mask(mark) == mark {
			kept[name] = mark
		}
	}
	return kept
}

func deletion(undo journal.Resource) journal.Request {
	return journal.Request{Operation: undo.Operation, Path: undo.Path, Query: undo.Query, Header: undo.Header, Body: undo.Body}
}
