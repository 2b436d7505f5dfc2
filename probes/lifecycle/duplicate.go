package lifecycle

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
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
	Requires: check.Needs{variation.Full},
	Applies: func(c *check.Case) bool {
		r := c.Op.Acts()
		return r != nil && r.Create != nil && (c.Op.CreatesOne() || c.Op.Effect == model.Update && c.Op.Body != nil && c.Op.OnRecord())
	},
	Unseen: "its request has no text that is unique to a record",
	Run:    checkDuplicate,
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
	base := check.Attempt{Full: first != c.ControlProbe()}
	var values []repeated
	if c.Op.CreatesOne() {
		base.Intent, values = check.Invalid, valuesOfCreate(first.Input)
	} else if other, err := c.Records().Shared(own.Resource); err != nil {
		c.OmitFor(err)
	} else if !variation.NamedByText(c, own) {
		// A record that is addressed by its name could take the other's place.
		base, values = check.Attempt{Intent: check.Negotiated}, valuesForUpdate(c, first.Input, other.Sent)
	}
	marked := slices.DeleteFunc(slices.Clone(values), func(r repeated) bool { return !unique(c, r.value) })
	if len(marked) == 0 || !refusesRepeated(c, base, values, marked) || len(marked) == 1 {
		return
	}
	// The service may look out for one value, and leave another to its database.
	for _, one := range marked[:min(len(marked), mostRepeatedAlone)] {
		refusesRepeated(c, base, []repeated{one}, []repeated{one})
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

// refusesRepeated sends the values, of which some are marked as unique, and reports a proper refusal.
func refusesRepeated(c *check.Case, a check.Attempt, values, marked []repeated) bool {
	var which []string
	for _, r := range marked {
		which = append(which, r.slot.Name)
	}
	a.Sent = "the " + strings.Join(which, ", ") + " of another record"
	a.Input = func(in *wire.Input) {
		for _, r := range values {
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
