package guard

import (
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// follow finds a record again that a write may have renamed or moved.
func (g *Guard) follow(e *entry, a resolvedRequest, x *client.Exchange) {
	g.mu.Lock()
	old, marks := e.ref, e.undo.Marks
	g.mu.Unlock()
	r := old.Resource
	addresses := slices.DeleteFunc(g.newAddresses(old, a, x), func(ref model.Ref) bool { return ref.Key() == old.Key() })
	if len(addresses) == 0 || r.Read == nil {
		return
	}
	if back := g.ask(bookkeeping, r.Read, old, nil); back == nil || back.OK() {
		return
	}
	for _, ref := range addresses {
		g.mu.Lock()
		taken := g.owns(ref) || g.kind(r).foreign(ref)
		g.mu.Unlock()
		if !taken && g.stands(ref, marks) {
			g.move(e, ref)
			return
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	e.doubt()
}

// stands reports whether a read finds a record with these marks at an address.
func (g *Guard) stands(ref model.Ref, marks map[string]string) bool {
	back := g.ask(bookkeeping, ref.Resource.Read, ref, nil)
	return back != nil && back.OK() && recognise(marks, g.RunID, g.Graph.Envelope.Of(back)) == sameRecord
}

// newAddresses lists where a write may have put a record: by its answer, or by a name that it sent.
func (g *Guard) newAddresses(old model.Ref, a resolvedRequest, x *client.Exchange) []model.Ref {
	r, member := old.Resource, g.KeyMember(old.Resource)
	if member == "" || model.IsID(member) && r.Parent == nil && len(r.Variables) == 1 {
		return nil
	}
	var found []model.Ref
	for _, known := range [][]string{nil, old.Values} {
		for _, s := range r.Locate(known, g.Graph.Envelope.Of(x)) {
			if s.Via == member {
				found = append(found, s.Ref)
			}
		}
	}
	if len(found) > 0 || model.IsID(member) {
		return found
	}
	sent := envelope.Fields(g.inputsOf(a))
	for _, name := range schema.Names(sent) {
		if key := envelope.Text(sent[name]); key != "" && (words.FoldsTo(name, member) || !a.onRecord() && naturalKey(name)) {
			found = append(found, old.WithID(key))
		}
	}
	return found
}

// move files a record, and the own ones below it, under a new address.
func (g *Guard) move(e *entry, to model.Ref) {
	undo := g.undoOf(to)
	g.mu.Lock()
	from, before := e.ref, e.undo
	delete(g.own, from.Key())
	delete(g.moved, to.Key())
	g.own[to.Key()], g.moved[from.Key()] = e, e
	undo.Marks = before.Marks
	e.ref, e.undo, e.state = to, undo, live
	// The new address is journalled first, so that a kill in between loses nothing.
	if g.write(e, 0) == nil && before.Path != "" {
		_ = g.Journal.Removed(g.masked(before).Address())
	}
	children := slices.DeleteFunc(slices.Clone(e.dependents), func(child *entry) bool {
		return !child.owned() || child.ref.Parent().Key() != from.Key()
	})
	g.mu.Unlock()
	for _, child := range children {
		g.move(child, child.ref.Under(to))
	}
}

// Current returns where a record of the run's own is now, after any renaming. Other refs stay as they are.
func (g *Guard) Current(ref model.Ref) model.Ref {
	g.mu.Lock()
	defer g.mu.Unlock()
	if e := g.moved[ref.Key()]; e != nil {
		return e.ref
	}
	return ref
}

// KeyMember is the folded name of the member that addresses a resource's records, or "" while that is not known.
func (g *Guard) KeyMember(r *model.Resource) string {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.kind(r).keyMember
}
