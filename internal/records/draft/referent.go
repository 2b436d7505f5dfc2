package draft

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// refer returns the id of a real record for a foreign key.
func (d *Draft) refer(slot generate.Slot, reference model.Reference) (any, bool) {
	if reference.Link != model.ByKey {
		return d.link(slot, reference)
	}
	id, found := d.scopeOfTarget(slot)
	if !found {
		target, ok := d.referent(reference, slot)
		if !ok {
			return d.referToNone(slot, reference.Resource)
		}
		id = idOf(target, reference)
	}
	typed := model.Typed(slot.Schema, id)
	if len(slot.Schema.Validate(typed, schema.Request)) > 0 {
		return d.referToNone(slot, nil)
	}
	return typed, true
}

// referToNone fills an input that could name a record, where the run has none to name. In a write it gets a value
// that no record has: a small number or the spec's example could be a real one's. r is the resource, if it is known.
func (d *Draft) referToNone(slot generate.Slot, r *model.Resource) (any, bool) {
	if root, ok := d.rootOfTree(slot); ok {
		return root, true
	}
	if d.Guessed = true; d.Op.Effect == model.Read || d.finder.Policy.Mode == records.All {
		return nil, false
	}
	if r != nil && slot.Required && !d.survey && !d.changesNamed() {
		for range d.finder.Existing(d.Op, r) {
			d.unusable = records.UnderOthers(r)
			break
		}
	}
	id, ok := d.finder.Generator.AbsentID(slot.Schema, nil, d.Op.Name()+d.salt+slot.Name)
	if !ok && slot.Required && d.unusable == nil {
		d.unusable = &records.Held{
			Reason: "any value of " + slot.Name + " could name someone else's record",
			Remedy: "one that may be used, under `values` in apiconform.yaml",
		}
	}
	return id, ok
}

// rootOfTree gives the parent of a new node the id 0, by which trees say that a node has none.
func (d *Draft) rootOfTree(slot generate.Slot) (any, bool) {
	const root = json.Number("0")
	if !d.Op.CreatesOne() || d.Op.Resource == nil || !vocabulary.Inputs.Parent.Has(slot.Name) || slot.Schema.Kind() != schema.Integer {
		return nil, false
	}
	for existing := range d.finder.Existing(d.Op, d.Op.Resource) {
		if existing.ID() == root.String() {
			return nil, false
		}
	}
	return root, len(slot.Schema.Validate(root, schema.Request)) == 0
}

// couldHitRecord reports an invalid value in a reference that a lenient service could read as a real id: true, 1.5.
func (d *Draft) couldHitRecord(c generate.Change, in wire.Input) bool {
	if d.Op.Effect == model.Read || d.finder.Policy.Mode == records.All || c.Kind.Valid() || !c.Pinned || d.isKey(c.Slot) || c.Slot.Param != nil && c.Slot.Param.In == spec.InPath {
		return false
	}
	if _, refers := d.reference(c.Slot); !refers && !d.namesUnknownRecord(c.Slot) && !d.mayBeID(c.Slot) {
		return false
	}
	value := in.Body
	if c.Slot.Param != nil {
		value = in.Params[c.Slot.Param]
	}
	if len(c.Slot.Path) > 0 {
		value, _ = envelope.At(value, strings.Join(c.Slot.Path, "."))
	}
	whole, _, _ := strings.Cut(envelope.Text(value), ".")
	n, err := strconv.Atoi(whole)
	own := slices.ContainsFunc(slices.Collect(maps.Values(d.referred)), func(t records.Target) bool { return t.ID() == whole })
	return value == true || err == nil && n > 0 && n < farID && !own
}

// farID is a number that the ids of few services reach.
const farID = 100_000

func idOf(target records.Target, reference model.Reference) string {
	if value, ok := envelope.Field(target.Data, reference.Field); ok && reference.Field != "" {
		return envelope.Text(value)
	}
	return target.ID()
}

// scopeOfTarget covers GET /books/7?authorId=, which must name the author that the book has.
func (d *Draft) scopeOfTarget(slot generate.Slot) (string, bool) {
	if slot.Param == nil || !d.Op.OnRecord() || d.Op.Effect != model.Read {
		return "", false
	}
	value, _ := envelope.Field(d.Target.Data, slot.Name)
	return envelope.Text(value), envelope.Text(value) != ""
}

// referent picks the record that a request refers to, once for each resource.
func (d *Draft) referent(reference model.Reference, slot generate.Slot) (records.Target, bool) {
	r := reference.Resource
	if target, ok := d.referred[r]; ok {
		return target, true
	}
	target, ok := d.pick(reference, slot)
	if ok {
		d.referred[r] = target
	}
	return target, ok
}

// pick gives a read an existing record. A write gets the run's own, since it
// may change what it refers to, and someone else's only where it must and may.
func (d *Draft) pick(reference model.Reference, slot generate.Slot) (records.Target, bool) {
	f, r := d.finder, reference.Resource
	for above := d.Target.Ref; above.Resource != nil; above = above.Parent() {
		if above.Resource == r && r != d.Op.Acts() {
			return records.Target{Record: records.Record{Ref: above}}, true
		}
	}
	if own, err := f.Known.Shared(r); err == nil && d.followsCreates() {
		return own, true
	}
	if own, ok := f.standIn(d.Op, r); ok {
		return own, true
	}
	if d.Op.Effect == model.Read {
		if existing, ok := d.existing(reference, slot); ok || !slot.Required {
			return existing, ok
		}
	}
	handled := d.changesNamed() && r == d.Op.Handles()
	if !d.survey && (d.exclusive || handled) {
		if own, err := f.source.Make(r, d.salt); err == nil {
			return own, true
		}
		if handled {
			return d.existing(reference, slot)
		}
	}
	if own, err := f.source.Shared(r); err == nil {
		return own, true
	}
	if !slot.Required {
		return records.Target{}, false
	}
	return d.existing(reference, slot)
}

// followsCreates reports a request about the run's own records, which must refer to what their creates did.
func (d *Draft) followsCreates() bool {
	bookkeeping := d.finder.purpose == Bookkeeping
	if d.Op.OnRecord() && d.Target.Resource != nil {
		return (bookkeeping || d.Op.Effect == model.Read) && !d.Target.Existing
	}
	return bookkeeping
}

// changesNamed reports a write whose inputs, rather than its path, say which records it changes.
func (d *Draft) changesNamed() bool {
	switch d.Op.Effect {
	case model.Bulk:
		return true
	case model.Update, model.Delete:
		return d.Op.Target == nil
	default:
		return false
	}
}

// existing picks someone else's record. One that the request could change must
// be the user's choice, and a create gets one that it cannot be an upsert by.
func (d *Draft) existing(reference model.Reference, slot generate.Slot) (first records.Target, found bool) {
	f := d.finder
	if d.changesNamed() && (f.Policy.Mode != records.All || d.Op.ChangesListed() && reference.Resource == d.Op.Resource) {
		return f.Given(d.Op, reference.Resource)
	}
	taken := d.taken(slot)
	candidates := f.Usable
	if d.Op.Effect == model.Read {
		candidates = f.Existing
	}
	for target := range candidates(d.Op, reference.Resource) {
		if taken == nil || !taken(idOf(target, reference)) {
			return target, true
		}
		if !found {
			first, found = target, true
		}
	}
	return first, found
}

// taken is the guard's test for values that could make a create overwrite a record, or nil.
func (d *Draft) taken(slot generate.Slot) func(any) bool {
	if slot.Param != nil || !slot.Required {
		return nil
	}
	return d.finder.source.Taken(d.Op, slot.Name)
}

// freeChoice returns a value of an enum that no existing record has, where a create could be an upsert by it.
func (d *Draft) freeChoice(slot generate.Slot) (any, bool) {
	choices := slot.Schema.Flat().Enum
	if len(choices) == 0 {
		return nil, false
	}
	taken := d.taken(slot)
	for _, choice := range choices {
		if taken != nil && !taken(choice) {
			return choice, true
		}
	}
	return nil, false
}
