package lifecycle

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var duplicate = check.Check{
	ID:     "lifecycle/duplicate",
	Source: "RFC 9110, 15.5.10 and 15.6",
	Doc: `A create or an update that repeats the values of another record does not crash the service, as it does where a unique index is the only check.

It may be refused with any 4xx, or be accepted. Both records are the run's own.`,
	Requires: check.Needs{variation.Changes, variation.Full},
	Applies: func(c *check.Case) bool {
		r := c.Op.Acts()
		return r != nil && r.Create != nil && (c.Op.CreatesOne() || c.Op.Effect == model.Update && c.Op.Body != nil && c.Op.OnRecord())
	},
	Unseen:   "its request has no text that is unique to a record",
	Sequence: true,
	Run:      checkDuplicate,
}

// mostRepeatedAlone bounds the values that are repeated one at a time.
const mostRepeatedAlone = 4

// repeated is a value of another record, and its place in a request.
type repeated struct {
	slot  generate.Slot
	value any
}

func checkDuplicate(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	own, ok := variation.OwnRecord(c)
	if !ok {
		c.Omit("the run has no record of its own whose values it could repeat", nameTheID)
		return
	}
	first := variation.Full.Result(c)
	if !first.Succeeded() {
		first = c.ControlProbe()
	}
	if c.Op.CreatesOne() {
		repeatInCreate(c, own, first)
		return
	}
	// A record that is addressed by its name could take the other's place.
	if variation.NamedByText(c, own) {
		return
	}
	other, err := c.Records().Shared(own.Resource)
	if err != nil {
		c.OmitFor(err)
		return
	}
	repeatEach(c, check.Attempt{Intent: check.Negotiated}, nil, valuesForUpdate(c, first.Input, other.Sent))
}

// repeatInCreate keeps one text fresh where it can. Should the service store the record and fail all the same, only that tells it from a copy by another client.
func repeatInCreate(c *check.Case, own records.Record, first *check.Probe) {
	a := check.Attempt{Intent: check.Invalid, Full: first != c.ControlProbe()}
	var marks, others []repeated
	for _, r := range valuesOfCreate(first.Input) {
		if unique(c, r.value) && showsMember(own, r.slot.Name) {
			marks = append(marks, r)
		} else {
			others = append(others, r)
		}
	}
	if len(marks) == 0 {
		marks = slices.DeleteFunc(slices.Clone(others), func(r repeated) bool { return !unique(c, r.value) })
	}
	if len(marks) < 2 || !showsMember(own, marks[0].slot.Name) {
		for _, change := range variation.Changes.Result(c, nil) {
			if !a.Full && change.Kind == generate.NonASCII && change.Optional && change.Slot.Param == nil && showsMember(own, change.Slot.Name) {
				a.ControlOf = &change
			}
		}
		repeatEach(c, a, others, marks)
		return
	}
	fresh := slices.IndexFunc(marks, func(r repeated) bool { return r.slot.IsProse() })
	if fresh < 0 {
		fresh = len(marks) - 1
		repeatEach(c, a, others, marks[fresh:])
	}
	repeatEach(c, a, others, slices.Delete(marks, fresh, fresh+1))
}

// showsMember reports a member by which a record can be recognised in its list or, without one, in the answer to its create.
func showsMember(own records.Record, name string) bool {
	if list := own.Resource.List; list != nil && len(list.List.Row.Flat().Properties) > 0 {
		return list.List.Row.Property(name) != nil && !oneWay(list.List.Row.Property(name)) && !secret.Sensitive(name)
	}
	return holds(own.Data, name) && !secret.Sensitive(name)
}

// repeatEach repeats some unique values at once, beside the others. After a refusal it repeats
// each alone, since a service may look out for one value and leave another to its database.
func repeatEach(c *check.Case, a check.Attempt, others, marks []repeated) {
	if len(marks) == 0 || !refusesRepeated(c, a, others, marks) || len(marks) == 1 {
		return
	}
	for i := range min(len(marks), mostRepeatedAlone) {
		refusesRepeated(c, a, others, marks[i:i+1])
	}
}

// valuesOfCreate are those in the query and the body. A header, such as Idempotency-Key, stays fresh.
func valuesOfCreate(in wire.Input) []repeated {
	var values []repeated
	for p, value := range in.Params {
		if p.In == spec.InQuery && in.Media == nil {
			values = append(values, repeated{generate.Slot{Param: p, Name: p.Name}, value})
		}
	}
	slices.SortFunc(values, func(a, b repeated) int { return strings.Compare(a.slot.Name, b.slot.Name) })
	return append(values, leaves(in.Body, nil)...)
}

// valuesForUpdate finds the members of an update for which the create of another record had a value.
func valuesForUpdate(c *check.Case, update wire.Input, created any) []repeated {
	var values []repeated
	for _, leaf := range leaves(update.Body, nil) {
		value, ok := envelope.Field(created, leaf.slot.Name)
		if ok && unique(c, value) && unique(c, leaf.value) && !c.Op.Target.IsKey(leaf.slot.Name) && schema.TypeOf(value) == schema.String {
			values = append(values, repeated{leaf.slot, value})
		}
	}
	return values
}

// leaves lists the members of a body that are no objects, at any depth.
func leaves(body any, path []string) []repeated {
	members, _ := body.(map[string]any)
	var found []repeated
	for _, name := range names(body) {
		below := append(slices.Clip(path), name)
		if schema.TypeOf(members[name]) == schema.Object {
			found = append(found, leaves(members[name], below)...)
		} else {
			found = append(found, repeated{generate.Slot{Name: name, Path: below}, members[name]})
		}
	}
	return found
}

// refusesRepeated sends the values of another record, and reports a proper refusal.
func refusesRepeated(c *check.Case, a check.Attempt, others, marks []repeated) bool {
	var which []string
	for _, r := range marks {
		which = append(which, r.slot.Name)
	}
	a.Sent = "the " + strings.Join(which, ", ") + " of another record"
	a.Input = func(in *wire.Input) {
		for _, r := range slices.Concat(others, marks) {
			r.slot.Set(in, schema.Clone(r.value))
		}
	}
	p := c.Send(a)
	if !c.Answered(p, "a repeated value") {
		return false
	}
	c.Pass()
	return !p.Succeeded()
}
