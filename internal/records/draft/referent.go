package draft

import (
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// refer returns the id of a real record for a foreign key.
func (d *Draft) refer(slot generate.Slot, reference model.Reference) (any, bool) {
	id, found := d.scopeOfTarget(slot)
	if !found {
		target, ok := d.referent(reference, slot)
		if !ok {
			d.Guessed = true
			return nil, false
		}
		id = idOf(target, reference)
	}
	typed := model.Typed(slot.Schema, id)
	if len(slot.Schema.Validate(typed, schema.Request)) > 0 {
		d.Guessed = true
		return nil, false
	}
	return typed, true
}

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
// may change what it refers to, and someone else's only where it must.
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
	for target := range f.Existing(d.Op, reference.Resource) {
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
