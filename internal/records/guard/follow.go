package guard

import (
	"cmp"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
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
	if len(addresses) == 0 || r.Read == nil && r.List == nil || g.occupied(old) {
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

// recordAt returns what is at an address, by a read or else by the list.
func (g *Guard) recordAt(ref model.Ref) (stored any, found bool) {
	r := ref.Resource
	if back := g.ask(bookkeeping, r.Read, ref, nil); back != nil {
		return g.Graph.Envelope.Of(back), back.OK()
	}
	target, listed := listOf(r, ref.Parent())
	if !listed {
		return nil, false
	}
	stored, found = rowsByKey(r.List, target, g.rows(bookkeeping, r.List, target, thoroughPages).rows)[ref.Key()]
	return stored, found
}

func (g *Guard) occupied(ref model.Ref) bool {
	_, found := g.recordAt(ref)
	return found
}

// stands reports whether a record with these marks is at an address.
func (g *Guard) stands(ref model.Ref, marks map[string]string) bool {
	stored, found := g.recordAt(ref)
	return found && recognise(marks, g.RunID, stored) == sameRecord
}

// movedTo files a record under the address of a row, if the row is that record and its old address is empty.
// A row that merely has a similar name, or has another id, is someone's copy.
func (g *Guard) movedTo(e *entry, row any, sightings []model.Sighting) bool {
	now := g.snapshot(e)
	id, hasID := envelope.Field(row, "id")
	same := holdsMarkExactly(uniqueMarks(now.undo.Marks, g.RunID), row)
	if known := now.undo.Marks[markOfID]; hasID && known != "" && now.state != unconfirmed {
		same = known == envelope.Text(id)
	}
	if !same || !now.owned() || g.stands(now.ref, now.undo.Marks) {
		return false
	}
	i := slices.IndexFunc(sightings, func(s model.Sighting) bool { return g.stands(s.Ref, now.undo.Marks) })
	if i >= 0 {
		g.move(e, sightings[i].Ref)
	}
	return i >= 0
}

// renamed looks for a missing record under the names that the run has sent for it, and files it there.
// A rename may have been carried out although its answer never came.
func (g *Guard) renamed(e *entry) bool {
	now := g.snapshot(e)
	if now.ref.Resource == nil || !isUnique(now.ref.ID(), g.RunID) {
		return false
	}
	marks := uniqueMarks(now.undo.Marks, g.RunID)
	for _, name := range slices.Sorted(maps.Keys(marks)) {
		ref := now.ref.WithID(marks[name])
		if fieldOf(name) != name && naturalKey(fieldOf(name)) && !g.Made(ref) && g.stands(ref, marks) {
			g.move(e, ref)
			return true
		}
	}
	return false
}

// written returns what a write may put into a record. A name under a member that
// the record lacks, such as newName, may take the place of the names that it has.
func (g *Guard) written(e *entry, sent any) map[string]string {
	values := valuesOf(sent, g.RunID)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		for field := range uniqueMarks(e.undo.Marks, g.RunID) {
			if _, isSent := values[field]; !isSent && field == fieldOf(field) && renames(name, field) {
				values[field] = values[name]
			}
		}
	}
	return values
}

// renames reports an input that gives a member a new value: name or newName for name.
func renames(input, member string) bool {
	folded := words.Fold(member)
	return words.FoldsTo(input, folded) || words.FoldsTo(input, "new"+folded) || words.FoldsTo(input, "newname") && naturalKey(member)
}

// judgeRename keeps the run id in the address of a record. Under a plain name the
// record could replace someone else's, and after a kill nothing would show whose it is.
func (g *Guard) judgeRename(a resolvedRequest) *records.Held {
	if !g.owns(a.target) || a.deletes() || !isUnique(a.target.ID(), g.RunID) {
		return nil
	}
	member := g.kind(a.target.Resource).keyMember
	for name, value := range envelope.Fields(g.inputsOf(a)) {
		if text, _ := value.(string); text != "" && member != "" && renames(name, member) && !isUnique(text, g.RunID) {
			return hold("it would rename a record to a name that is not unique to the run", records.LiftByAll)
		}
	}
	return nil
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
		if key := envelope.Text(sent[name]); key != "" && (words.FoldsTo(name, member) || naturalKey(name)) {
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
	journalled := cmp.Or(e.journalledAs, g.masked(before).Address())
	if e.ref, e.undo, e.state = to, undo, live; e.journalledAs != "" {
		e.journalledAs = g.masked(undo).Address()
	}
	// The new address is journalled first, so that a kill in between loses nothing.
	if g.write(e, 0) == nil && before.Path != "" {
		_ = g.Journal.Removed(journalled)
	}
	children := map[*entry]model.Ref{}
	for _, child := range g.entries {
		if child.owned() && child.ref.Resource != nil && child.ref.Parent().Key() == from.Key() {
			children[child] = child.ref.Under(to)
		}
	}
	g.mu.Unlock()
	for child, ref := range children {
		g.move(child, ref)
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
