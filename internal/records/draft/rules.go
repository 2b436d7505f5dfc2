package draft

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// This file says what a repair may put into a request: a Draft is the repair.Rules of its operation.

// Repair looks for a recipe that the service accepts, after the draft's own was refused. It has the builder learn what it finds.
func (d *Draft) Repair(first repair.Try, supplies bool, send func(repair.Recipe) repair.Try) bool {
	if d.Op.Sensitive {
		// A second try could end the login, or lock the account.
		return false
	}
	recipe, found := repair.Search{Op: d.Op, Rules: d, Book: &d.finder.Repairs, Supplies: supplies, Send: send}.Run(d.Recipe, first)
	if found {
		d.finder.Repairs.Learn(d.Op, recipe)
	}
	return found
}

// Configured implements repair.Rules.
func (d *Draft) Configured(inputs []repair.Input) (slots []generate.Slot) {
	for _, in := range inputs {
		if _, given := d.configured(in.Slot); given && d.MayAdd(in.Slot) {
			slots = append(slots, in.Slot)
		}
	}
	media := d.Op.Body.JSON()
	for _, name := range slices.Sorted(maps.Keys(d.Op.Config.Values)) {
		if media == nil || !strings.Contains(name, ".") || slices.ContainsFunc(inputs, func(in repair.Input) bool { return in.Dotted() == name }) {
			continue
		}
		slot := generate.Slot{Schema: media.Schema}
		for step := range strings.SplitSeq(name, ".") {
			slot = slot.Member(step)
		}
		if media.Schema.Property(slot.Path[0]) != nil && d.MayAdd(slot) {
			slots = append(slots, slot)
		}
	}
	return slots
}

// userWrote reports an input in a body that the config gives whole.
func (d *Draft) userWrote(slot generate.Slot) bool {
	return slot.Param == nil && d.Op.Config.Body != nil
}

// MayAdd implements repair.Rules. Two kinds of input that the full request leaves out may be needed:
// the record's id, which for a create is one that no record has; and a member that the spec says nothing about, which gets a text of the run's own.
func (d *Draft) MayAdd(slot generate.Slot) bool {
	if d.userWrote(slot) || slot.Schema.Flat().Never || slot.Param != nil && vocabulary.Inputs.Idempotency.Has(slot.Name) && d.Unsure(slot) {
		return false
	}
	if takesAnything(slot) {
		slot.Schema = &schema.Schema{Types: []string{schema.String}}
	}
	return !d.risky(slot) || d.isKey(slot) && (d.Op.CreatesOne() || d.Op.OnRecord() && d.Op.Effect == model.Update)
}

// MayChange implements repair.Rules. The user's values, keys, references and safeguards stay as they are.
func (d *Draft) MayChange(slot generate.Slot) bool {
	_, given := d.configured(slot)
	_, guarded := d.safeguard(slot)
	if given || guarded || d.userWrote(slot) || d.holdsKey(slot) || d.isKey(slot) && (d.Op.OnRecord() || model.IsID(slot.Name)) {
		return false
	}
	if slot.Schema.Kind() == schema.Array {
		slot = slot.Item()
	}
	_, refers := d.reference(slot)
	return d.Op.Effect == model.Read || !refers && d.batched(slot) == nil && !d.namesUnknownRecord(slot) && !d.mayBeID(slot)
}

// MayLengthen implements repair.Rules. The items of a batch each stand for a record, and the user's list stays as it is.
func (d *Draft) MayLengthen(slot generate.Slot) bool {
	_, given := d.configured(slot)
	return !given && !d.userWrote(slot) && !d.holdsKey(slot) && !d.Op.Batch && d.batched(slot.Item()) == nil && !d.embedsRecord(slot)
}

// MaySet implements repair.Rules. A write gets no value that could name someone else's record or reach a real
// address, and no request gets a word that asks for more than the operation does.
func (d *Draft) MaySet(slot generate.Slot, value any) bool {
	if items, ok := value.([]any); ok {
		return !slices.ContainsFunc(items, func(item any) bool { return !d.MaySet(slot.Item(), item) })
	}
	v, text := &vocabulary.Inputs, envelope.Text(value)
	widens := func(word string) bool { return v.Widening.In(word) || v.Destructive.Has(word) || v.Erasing.In(word) }
	switch {
	case text == "" && value != "":
		return false
	case d.Op.Effect != model.Read && runid.In(text, d.finder.RunID):
		return true
	case generate.Reserved(text) != text, strings.Contains(text, "://"):
		return false
	case d.Op.Effect == model.Read:
		return !d.asksForChange(slot) && (!vocabulary.Operations.Command.Has(slot.Name) || !d.finder.Graph.Writes(text))
	case d.finder.Policy.Mode == records.All:
		return !slot.MustBeOwn() || len(slot.Schema.Flat().Enum) > 0
	case v.Truth.Has(text) && widens(slot.Name), !strings.Contains(text, " ") && widens(text), text == "*", v.Consequence.Ends(slot.Name) && len(slot.Schema.Flat().Enum) == 0:
		return false
	case len(slot.Schema.Flat().Enum) > 0, slot.Schema.Kind() == schema.Boolean:
		return true
	}
	_, isText := value.(string)
	return !d.couldName(slot) && (!isText || !d.finder.Repairs.Shown.IsKey(text))
}

// couldName reports an input whose name suggests a record or a person.
func (d *Draft) couldName(slot generate.Slot) bool {
	return slot.MustBeOwn() || d.isKey(slot) || d.finder.Graph.Named(d.Op, slot.Name) != nil || secret.Sensitive(slot.Name) ||
		vocabulary.Inputs.Relation.Ends(words.Noun(slot.Name)) || vocabulary.Inputs.Relation.Ends(slot.Name)
}

// Echoed implements repair.Rules. A write to a record may send back whatever that has. A write
// under it may take a member such as its currency, but no name: that is the parent's own.
func (d *Draft) Echoed(slot generate.Slot) (any, bool) {
	_, given := d.configured(slot)
	_, guarded := d.safeguard(slot)
	switch {
	case d.Target.Resource == nil, given, guarded, d.userWrote(slot), !slot.Required && !d.MayAdd(slot):
		return nil, false
	case d.Op.Effect != model.Read && !d.Op.OnRecord() && (!d.MayChange(slot) || slot.MustBeOwn() || d.Target.Existing && d.couldName(slot)):
		return nil, false
	}
	sources := []any{d.Target.Data, d.Target.Sent}
	if !d.survey && d.Op.Effect != model.Read && d.Op.Effect != model.Create {
		if x := d.stored(); x != nil && x.OK() {
			sources = slices.Insert(sources, 0, d.finder.Graph.Envelope.Of(x))
		}
	}
	for _, record := range sources {
		if value, ok := memberFor(record, slot); ok && value != nil {
			if text := envelope.Text(value); text != "" && len(slot.Schema.Validate(value, schema.Request)) > 0 {
				value = model.Typed(slot.Schema, text)
			}
			return value, len(slot.Schema.Validate(value, schema.Request)) == 0
		}
	}
	return nil, false
}

// memberFor finds an input's counterpart in a record: at its path, by its name, or as version is to expectedVersion.
func memberFor(record any, slot generate.Slot) (any, bool) {
	if value, ok := envelope.At(record, slot.Dotted()); ok {
		return value, true
	}
	if len(slot.Path) > 1 && !vocabulary.Records.Wrapper.Has(slot.Path[0]) && !vocabulary.Records.Volatile.Ends(slot.Name) {
		return nil, false
	}
	if value, ok := envelope.Field(record, slot.Name); ok {
		return value, true
	}
	if parts := words.Split(slot.Name); len(parts) > 1 && vocabulary.Records.Volatile.Ends(slot.Name) {
		return envelope.Field(record, strings.Join(parts[1:], ""))
	}
	return nil, false
}

// Kinds implements repair.Rules. They are kinds of which the run can make a record, so that a write points at nobody else's.
func (d *Draft) Kinds(slot generate.Slot, about string) (kinds []*model.Resource) {
	_, given := d.configured(slot)
	kind := cmp.Or(slot.Schema.Flat().Items, slot.Schema).Kind()
	if given || d.userWrote(slot) || d.holdsKey(slot) || d.isKey(slot) || d.changesNamed() || len(slot.Schema.Flat().Enum) > 0 ||
		kind != schema.String && kind != "" && !model.IsID(slot.Name) && !d.mayBeID(slot) {
		return nil
	}
	parts := words.Split(slot.Name)
	names := slices.Concat([]string{slot.Name}, parts[max(len(parts)-1, 0):], words.Split(about))
	if vocabulary.Refusals.Person.Ends(slot.Name) {
		names = slices.Insert(names, 1, "user")
	}
	for _, name := range names {
		r := d.finder.Graph.Named(d.Op, name)
		if r != nil && r.Create == nil {
			r = d.finder.Graph.Creatable(r.Noun)
		}
		if r != nil && r != d.Op.Acts() && d.finder.Policy.Creates(r) == nil && !slices.Contains(kinds, r) {
			kinds = append(kinds, r)
		}
	}
	return kinds
}
