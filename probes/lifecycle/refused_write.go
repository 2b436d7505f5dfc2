package lifecycle

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var refusedWrite = check.Check{
	ID:     "lifecycle/refused-write",
	Source: "RFC 9110, 15.5; RFC 5789, 2",
	Doc: `A write that is refused as invalid changes nothing: an update stores none of its values, and a create adds no row to the list.

The request has one invalid member among valid ones, which a service that checks while it writes may have stored already.`,
	Requires: check.Needs{scratch, variation.Changes, variation.Invalid},
	Applies: func(c *check.Case) bool {
		r := c.Op.Resource
		return updatesReadable(c) || c.Op.CreatesOne() && c.Op.Body != nil && r != nil && r.List != nil
	},
	Unseen:   "no invalid request was refused that has a value to look for",
	Sequence: true,
	Run:      checkRefusedWrite,
}

func checkRefusedWrite(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	flaws := lateFlaws(c)
	switch {
	case len(flaws) == 0:
	case c.Op.Effect == model.Update:
		withScratch(c, func(target records.Target, before *check.Probe) { judgeRefusedUpdate(c, target, before, flaws) })
	default:
		judgeRefusedCreate(c, flaws)
	}
}

// lateFlaws are those that a service is likely to notice last: the last broken rule of a body, and its last wrong type.
func lateFlaws(c *check.Case) []generate.Change {
	var flaws []generate.Change
	for _, kind := range []generate.Kind{generate.Constraint, generate.WrongType} {
		for _, change := range slices.Backward(variation.Changes.Result(c, nil)) {
			if change.Kind == kind && change.Slot.Param == nil && len(change.Slot.Path) > 0 && !change.Pinned && !change.Coercible {
				flaws = append(flaws, change)
				break
			}
		}
	}
	return flaws
}

func refusedAsInvalid(p *check.Probe) bool {
	return p.Outcome().IsRefusal() && !records.Missing(p.Exchange)
}

func judgeRefusedUpdate(c *check.Case, target records.Target, before *check.Probe, flaws []generate.Change) {
	var refused []*check.Probe
	for _, flaw := range flaws {
		// The request family judges the answer, on its own record.
		if !refusedAsInvalid(variation.Invalid.Result(c, variation.Flaw{Change: flaw})) {
			continue
		}
		p := c.Send(check.Attempt{Intent: check.Negotiated, Target: &target, Changes: []generate.Change{flaw}})
		if !refusedAsInvalid(p) {
			return
		}
		refused = append(refused, p)
	}
	if len(refused) == 0 {
		return
	}
	after := fetch(c, target)
	if !shown(c, after) {
		return
	}
	c.Pass()
	for _, p := range refused {
		var stored []member
		for _, leaf := range leaves(p.Input.Body, nil) {
			old, now := storedIn(before, leaf.slot.Name), storedIn(after, leaf.slot.Name)
			// An earlier update may show only now, so a value counts only if it is this request's alone, or is the invalid one.
			telling := unique(c, leaf.value) || len(c.Op.Body.Content[0].Schema.Property(leaf.slot.Name).Validate(leaf.value, schema.Request)) > 0
			if telling && now != nil && schema.Equal(now, leaf.value) && !schema.Equal(old, now) {
				stored = append(stored, member{path: leaf.slot.Name, sent: old, stored: now})
			}
		}
		if len(stored) > 0 {
			c.Report(differing("stored though refused", p.Describe()+", but stored %s as sent", stored, p))
		}
	}
}

func judgeRefusedCreate(c *check.Case, flaws []generate.Change) {
	var refused []*check.Probe
	for _, flaw := range flaws {
		if p := variation.Invalid.Result(c, variation.Flaw{Change: flaw}); refusedAsInvalid(p) && len(ownTexts(c, p)) > 0 {
			refused = append(refused, p)
		}
	}
	list := c.Op.Resource.List
	under, ok := listedUnder(list, c.ControlProbe().Target.Ref)
	if len(refused) == 0 || !ok {
		return
	}
	rows, complete := c.Records().Rows(list, under, mostListPages)
	for _, p := range refused {
		texts := ownTexts(c, p)
		i := slices.IndexFunc(rows, func(row any) bool {
			return slices.ContainsFunc(texts, func(text repeated) bool {
				value, _ := envelope.Field(row, text.slot.Name)
				return schema.Equal(value, text.value)
			})
		})
		switch {
		case i >= 0:
			c.Report(check.Finding{
				Cause: "stored though refused", Message: p.Describe() + ", but " + list.Name() + " shows a record with the values that were sent",
				Expected: "no new record", Actual: string(schema.Encode(rows[i])), Probe: p,
			})
		case complete, len(rows) > 0 && !tooLong(list, rows, complete):
			c.Pass()
		default:
			omitLongList(c)
		}
	}
}

// ownTexts are the values of a create that no other request has. One that the control has too is a reference, or comes from the config.
func ownTexts(c *check.Case, p *check.Probe) []repeated {
	return slices.DeleteFunc(leaves(p.Input.Body, nil), func(leaf repeated) bool {
		usual, sent := leaf.slot.In(c.ControlProbe().Input)
		text, _ := leaf.value.(string)
		usualText, _ := usual.(string)
		// A text that was cut to a length may have lost what tells it from the run's others.
		return !sent || !unique(c, text) || text == usualText || len(text) < len(usualText) || reference(leaf.slot.Name)
	})
}
