package draft

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// value pins the inputs that must be real.
func (d *Draft) value(slot generate.Slot) (any, bool) {
	if i := slices.Index(d.Op.Variables, slot.Param); i >= 0 && i < len(d.Target.Values) && (!d.Target.Guessed || !hasParts(slot.Schema)) {
		return model.Typed(slot.Schema, d.Target.Values[i]), true
	}
	if d.holdsKey(slot) && d.Target.Resource != nil {
		return model.Typed(slot.Schema, d.Target.ID()), true
	}
	if d.Op.OnRecord() && d.isKey(slot) && len(d.Target.Values) > 0 {
		if own, ok := envelope.Field(d.Target.Data, slot.Name); ok && envelope.Text(own) != "" {
			return own, true
		}
		return model.Typed(slot.Schema, d.Target.ID()), true
	}
	if value, ok := d.configured(slot); ok {
		return d.finder.expand(value, d.salt), true
	}
	if s, ok := d.safeguard(slot); ok {
		return s.Value, true
	}
	if d.Op.OnRecord() && d.Op.Effect != model.Read && len(slot.Path) == 1 && slot.Param == nil && words.FoldsTo(slot.Name, d.Target.KeyMember) && d.Target.KeyMember != "" {
		// Another value would rename the record.
		return model.Typed(slot.Schema, d.Target.ID()), true
	}
	if slot.Param != nil && words.Fold(slot.Name) == "ifmatch" {
		return d.entityTag(), true
	}
	if value, ok := d.ownRecordName(slot); ok {
		return value, true
	}
	if value, ok := d.fixed(slot); ok {
		return value, true
	}
	if slot.Required && d.Op.List.Turns(slot.Name) {
		return d.Op.List.Start(slot.Name)
	}
	if r := d.batched(slot); r != nil {
		return d.refer(slot, model.Reference{Resource: r})
	}
	if reference, ok := d.reference(slot); ok {
		return d.refer(slot, reference)
	}
	if d.namesUnknownRecord(slot) || d.mayBeID(slot) {
		return d.referToNone(slot, nil)
	}
	if value, ok := d.freeCode(slot); ok {
		return value, true
	}
	if value, ok := d.example(slot); ok {
		return value, true
	}
	return d.freeChoice(slot)
}

// configured goes by the dotted path in the body first. A general value for
// `id` is meant for paths, not for the id of what is being created.
func (d *Draft) configured(slot generate.Slot) (any, bool) {
	if len(slot.Path) > 0 && slot.Path[len(slot.Path)-1] == "0" {
		return nil, false
	}
	if slot.Param == nil && len(slot.Path) > 1 {
		if value, ok := d.finder.configured(d.Op, strings.Join(slot.Path, ".")); ok {
			return value, true
		}
	}
	if _, own := d.Op.Config.Values[slot.Name]; !own && d.Op.Effect != model.Read && d.isKey(slot) {
		return nil, false
	}
	return d.finder.configured(d.Op, slot.Name)
}

// holdsKey reports the input by which the operation is addressed to its target.
func (d *Draft) holdsKey(slot generate.Slot) bool {
	key := d.Op.Key
	return key != nil && leadsTo(slot, key.Input) && len(slot.Path) >= len(key.Path)
}

// leadsTo reports a slot that is an input, an object around it, or an item in it.
func leadsTo(slot generate.Slot, in *paging.Input) bool {
	shared := min(len(slot.Path), len(in.Path))
	return slot.Param == in.Param && slices.Equal(slot.Path[:shared], in.Path[:shared])
}

func (d *Draft) safeguard(slot generate.Slot) (model.Safeguard, bool) {
	i := slices.IndexFunc(d.safeguards, func(s model.Safeguard) bool { return slot.Param == s.Param && slices.Equal(slot.Path, s.Path) })
	if i < 0 {
		return model.Safeguard{}, false
	}
	return d.safeguards[i], true
}

// embedsRecord reports a member that holds whole records of another kind, or children of its own. Many services
// create or overwrite those along with the one that is meant, where the run may never find them again.
func (d *Draft) embedsRecord(slot generate.Slot) bool {
	wraps := len(slot.Path) == 1 && vocabulary.Records.Wrapper.Has(slot.Name)
	return slot.Param == nil && !d.Op.Batch && !wraps &&
		(model.WholeRecordIn(slot.Schema) != nil || d.finder.Graph.NewRecordIn(d.Op, slot.Name, slot.Schema) != nil)
}

// createsByName reports a member such as queueName, where the service has queues: many make one of that name if there is none.
func (d *Draft) createsByName(slot generate.Slot) bool {
	r := d.finder.Graph.Named(d.Op, slot.Name)
	if r == nil || r == d.Op.Acts() || r.Create == nil || slot.Schema.Kind() != schema.String || !strings.HasSuffix(words.Fold(slot.Name), "name") {
		return false
	}
	_, refers := d.reference(slot)
	return !refers
}

// takesAnything reports a member of a body whose schema admits every value. No value of it can be wrong,
// and the spec does not say what the service makes of one.
func takesAnything(slot generate.Slot) bool {
	return slot.Param == nil && slot.Schema.Kind() == "" && !slices.ContainsFunc([]any{"text", json.Number("1.5"), true, []any{}, map[string]any{}}, func(value any) bool {
		return len(slot.Schema.Validate(value, schema.Request)) > 0
	})
}

// mayBeID reports a whole number in a write that is not bounded, and could be an id though its name does
// not say so: an item of a list, an input such as parent or duplicateOf, one described as an id or answered as a record,
// or any input of a merge or a move.
func (d *Draft) mayBeID(slot generate.Slot) bool {
	if d.Op.Effect == model.Read || slot.Schema.Kind() != schema.Integer || len(slot.Schema.Flat().Enum) > 0 || slot.Param != nil && slot.Param.In != spec.InQuery {
		return false
	}
	isItem := len(slot.Path) > 0 && strings.Trim(slot.Path[len(slot.Path)-1], "0123456789") == ""
	return (isItem || d.Op.Relates() || vocabulary.Inputs.Relation.Ends(slot.Name) || describedAsID(slot) || d.shownAsRecord(slot)) &&
		len(slot.Schema.Validate(json.Number(strconv.Itoa(10*farID)), schema.Request)) == 0
}

// isKey reports the input that holds the id of the very record that the operation is about.
func (d *Draft) isKey(slot generate.Slot) bool {
	r := d.Op.Acts()
	if r == nil || slot.Param != nil || !r.IsKey(slot.Name) || !scalar(slot.Schema) {
		return false
	}
	path := slices.DeleteFunc(slices.Clone(slot.Path), func(name string) bool {
		return name == "0" || name == "data" || name == "attributes" || name == "metadata" || words.Noun(name) == r.Noun
	})
	return len(path) == 1 || len(slot.Path) == 1
}

func scalar(s *schema.Schema) bool { return s.Kind() != schema.Array && s.Kind() != schema.Object }

// batched returns the resource whose ids a slot lists, or nil.
func (d *Draft) batched(slot generate.Slot) *model.Resource {
	r := d.Op.Resource
	nested := len(slices.DeleteFunc(slices.Clone(slot.Path), func(name string) bool { return name == "0" })) > 1
	if d.Op.ChangesAll() && !nested {
		r = d.Op.Handles()
	} else if !d.Op.ChangesListed() && d.Op.Effect != model.Read {
		return nil
	}
	if r == nil || !scalar(slot.Schema) {
		return nil
	}
	if name := words.Noun(slot.Name); slot.Name == "" && len(slot.Path) > 0 || model.IsID(slot.Name) && r.IsKey(name) {
		return r
	}
	return nil
}

func (d *Draft) reference(slot generate.Slot) (model.Reference, bool) {
	names := slot.Path
	if slot.Param != nil {
		names = slices.Concat([]string{slot.Param.Name}, names)
	}
	if d.isKey(slot) || slot.Param != nil && (slot.Param.In == spec.InCookie || slot.Param.In == spec.InPath) {
		return model.Reference{}, false
	}
	return d.finder.Graph.Reference(d.Op, names, slot.Schema)
}

// namesUnknownRecord spots ownerId and the like, where the spec has no owners.
func (d *Draft) namesUnknownRecord(slot generate.Slot) bool {
	return model.IsID(slot.Name) && !d.isKey(slot) && scalar(slot.Schema) && len(slot.Schema.Flat().Enum) == 0 &&
		(slot.Param == nil || slot.Param.In == spec.InQuery) && !vocabulary.Inputs.Idempotency.Has(slot.Name)
}

// entityTag is the current tag of the target, for an operation that requires If-Match.
func (d *Draft) entityTag() string {
	if d.Target.Resource == nil || d.survey {
		return "*"
	}
	if x := d.stored(); x != nil {
		return cmp.Or(x.Header.Get("ETag"), "*")
	}
	return "*"
}

// risky reports optional inputs that are never sent unless the config gives a value.
func (d *Draft) risky(slot generate.Slot) bool {
	if d.Op.Key != nil && (d.holdsKey(slot) || d.Op.Removes() || d.Op.Effect == model.Bulk && leadsTo(slot, d.Op.Key.Input)) {
		// The key is always sent, and beside it a delete could take any other input for a filter.
		return true
	}
	if _, ok := d.configured(slot); ok {
		return false
	}
	reads := d.Op.Effect == model.Read
	flag := slot.Schema.Kind() == schema.Boolean
	switch {
	case slot.Param != nil && (vocabulary.Inputs.Condition.Has(slot.Name) || vocabulary.Inputs.Detour.Has(slot.Name) || slot.Name == "_method" || d.finder.supplied(slot.Param)):
		return true
	case reads:
		return d.asksForChange(slot)
	case vocabulary.Inputs.DryRun.Has(slot.Name), d.isKey(slot) && model.IsID(slot.Name) && !d.Op.ChangesListed():
		return true
	case d.finder.Policy.Mode == records.All:
		return false
	}
	if d.embedsRecord(slot) || d.createsByName(slot) || takesAnything(slot) {
		return true
	}
	if s, ok := d.safeguard(slot); ok && (s.Needed || flag) {
		return true
	}
	return (flag || slot.Param != nil) && vocabulary.Inputs.Widening.In(slot.Name) || flag && vocabulary.Inputs.Exclusive.Has(slot.Name)
}

// asksForChange reports an input by which a read could be made to write: ?ack=1, ?op=delete.
func (d *Draft) asksForChange(slot generate.Slot) bool {
	choices := slot.Schema.Flat().Enum
	if vocabulary.Operations.Command.Has(slot.Name) {
		return slices.ContainsFunc(choices, func(value any) bool { return d.finder.Graph.Writes(envelope.Text(value)) })
	}
	return (slot.Schema.Kind() == schema.Boolean || len(choices) == 1 || len(choices) == 2) && d.finder.Graph.Writes(slot.Name)
}

// Unsure reports an input whose schema does not tell which values the service
// takes: a refusal of a generated one shows nothing.
func (d *Draft) Unsure(slot generate.Slot) bool {
	if _, ok := d.configured(slot); ok {
		return false
	}
	if d.Op.List.Turns(slot.Name) {
		return true
	}
	s := slot.Schema
	if s.Kind() == schema.Array {
		s = s.Flat().Items
		slot.Schema, slot.Path = s, append(slices.Clone(slot.Path), "0")
	}
	if d.batched(slot) != nil && d.Op.Effect != model.Read {
		return false
	}
	if reference, ok := d.reference(slot); ok {
		return !d.resolvable(reference.Resource)
	}
	if (d.namesUnknownRecord(slot) || d.mayBeID(slot)) && d.batched(slot) == nil || slot.Param != nil && vocabulary.Inputs.Idempotency.Has(slot.Name) && slot.Param.In == spec.InQuery {
		return true
	}
	expression := vocabulary.Inputs.Expression.Ends(slot.Name) || d.Op.List != nil && vocabulary.Queries.SortKey.In(slot.Name)
	return s.Kind() == schema.String && len(s.Flat().Enum) == 0 && expression && (slot.Param != nil || d.Op.Effect == model.Read)
}

// resolvable reports whether an optional reference can be filled.
func (d *Draft) resolvable(r *model.Resource) bool {
	if d.finder.purpose == Supplying && !d.Recipe.Full || d.Recipe.Full && r == d.Op.Resource {
		return false
	}
	if d.Op.Effect == model.Read {
		return r.List != nil
	}
	return d.finder.Policy.Creates(r) == nil
}
