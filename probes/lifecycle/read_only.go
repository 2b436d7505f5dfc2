package lifecycle

import (
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
	"github.com/apiconform/apiconform/reports"
)

var readOnly = check.Check{
	ID:     "lifecycle/read-only",
	Source: "JSON Schema Validation, 9.4",
	Impact: reports.OpenDoor,
	Doc: `A create or an update that names a readOnly member is refused, or leaves that member as the service has it.

Times, numbers, texts and flags are tried on a record of the run's own. Ids, references, states and members that could give a right are not.`,
	Requires: check.Needs{scratch},
	Applies: func(c *check.Case) bool {
		r := c.Op.Acts()
		return (updatesReadable(c) || c.Op.CreatesOne() && r != nil && r.Read != nil) && c.Op.Body.JSON() != nil && len(readOnlySlots(c)) > 0
	},
	Unseen: "the record shows no readOnly member that is harmless to overwrite",
	Run:    checkReadOnly,
}

// readOnlySlots are the members that the body's schema marks, and those that it lacks and the record's schema marks.
func readOnlySlots(c *check.Case) []generate.Slot {
	r, slots := c.Op.Acts(), recordSlots(c.Op.Body.JSON())
	if len(slots) == 0 {
		return nil
	}
	holder := slots[0].Path[:len(slots[0].Path)-1]
	record := recordSchema(c, r)
	for _, p := range slices.Concat(record.Flat().Properties, record.Property("attributes").Flat().Properties) {
		if !slices.ContainsFunc(slots, func(s generate.Slot) bool { return s.Name == p.Name }) {
			slots = append(slots, generate.Slot{Name: p.Name, Path: append(slices.Clip(holder), p.Name), Schema: p.Schema})
		}
	}
	return slices.DeleteFunc(slots, func(s generate.Slot) bool {
		_, refers := c.Graph.Reference(c.Op, []string{s.Name}, s.Schema)
		names := model.IsID(s.Name) || r.IsKey(s.Name) || vocabulary.Records.Name.Ends(s.Name) || vocabulary.Inputs.Relation.Ends(s.Name)
		return !s.Schema.Flat().ReadOnly || len(s.Schema.Flat().Enum) > 0 || refers || names || secret.Sensitive(s.Name) ||
			vocabulary.Records.State.In(s.Name) || vocabulary.Records.Gone.In(s.Name) || vocabulary.Hazards.ReachingText.In(s.Name) ||
			vocabulary.Hazards.Scope.In(s.Name) || vocabulary.Responses.Link.Ends(s.Name)
	})
}

func checkReadOnly(c *check.Case) {
	control, ok := c.Control()
	if !ok || control.Input.Media != c.Op.Body.JSON() {
		return
	}
	own, ok := variation.OwnRecord(c)
	switch {
	case !ok || own.Resource.Rule || !unique(c, own.Sent):
		c.Omit("only a record with the run's mark that is no rule gets readOnly members", check.NothingToDo)
	case c.Op.Effect == model.Update:
		withScratch(c, func(target records.Target, before *check.Probe) { overwrite(c, &target, before.Payload()) })
	case len(names(own.Data)) > 1:
		overwrite(c, nil, own.Data)
	default:
		if before, ok := look(c, records.Target{Record: own}); ok {
			overwrite(c, nil, before.Payload())
		}
	}
}

// overwrite sends other values than those of a record, which is the target or, for a create, an earlier one.
func overwrite(c *check.Case, target *records.Target, record any) {
	var forged []repeated
	for _, slot := range readOnlySlots(c) {
		current, _ := envelope.Field(record, slot.Name)
		if value := otherThan(c, slot, current); value != nil && len(slot.Schema.Validate(value, schema.Response)) == 0 {
			forged = append(forged, repeated{slot, value})
		}
	}
	if len(forged) == 0 {
		return
	}
	const cause = "readOnly members"
	write := c.Send(check.Attempt{Sent: cause, Target: target, Input: func(in *wire.Input) {
		for _, f := range forged {
			f.slot.Set(in, f.value)
		}
	}})
	if !c.Answered(write, cause) {
		return
	}
	if c.Pass(); !write.Succeeded() || target == nil && len(write.Made) == 0 {
		return
	}
	if target == nil {
		target = &records.Target{Record: write.Made[0]}
	}
	after, ok := look(c, *target)
	for _, f := range forged {
		if stored := storedIn(after, f.slot.Name); ok && identical(f.value, stored) {
			c.Report(check.Finding{
				Cause: "written: " + f.slot.Name, Message: write.Describe() + ", and stored the " + f.slot.Name + " that was sent, which the spec marks readOnly",
				Expected: "a refusal, or the service's own value", Actual: f.slot.Name + ": " + string(schema.Encode(stored)),
				Probe: write, Spec: f.slot.Schema.Flat().Position,
			})
		}
	}
}

// earlier moves a time by an amount that no time zone explains. It is under a day, so that the record does not seem to predate the run.
const earlier = -(97*time.Minute + 13*time.Second)

// otherThan returns a value in the form of the current one, and that the service would not come to by itself; or nil.
func otherThan(c *check.Case, slot generate.Slot, current any) any {
	at, isTime := moment(current)
	switch v := current.(type) {
	case bool:
		if v || !variation.MayRaise(c, slot.Name) {
			return nil
		}
		return true
	case json.Number:
		n, err := v.Int64()
		switch {
		case isTime && len(v) == 13:
			return json.Number(strconv.FormatInt(at.Add(earlier).UnixMilli(), 10))
		case isTime:
			return json.Number(strconv.FormatInt(at.Add(earlier).Unix(), 10))
		case err != nil:
			f, _ := v.Float64()
			n = int64(f)
		}
		if vocabulary.Records.Volatile.In(slot.Name) || vocabulary.Records.Key.Ends(slot.Name) {
			return nil
		}
		return json.Number(strconv.FormatInt(n+73, 10))
	case string:
		for _, layout := range timeLayouts {
			if _, err := time.Parse(layout, v); err == nil && layout != time.DateOnly {
				return at.Add(earlier).Format(layout)
			}
		}
		if !isTime && slot.Schema.Flat().Format == "" && !vocabulary.Records.Volatile.In(slot.Name) && !vocabulary.Records.Key.Ends(slot.Name) {
			return "forged" + c.Records().Marker()
		}
	}
	return nil
}

// identical allows another spelling of the same moment, and nothing else.
func identical(sent, stored any) bool {
	from, sentMoment := moment(sent)
	to, storedMoment := moment(stored)
	return schema.Equal(sent, stored) || sentMoment && storedMoment && from.Sub(to).Abs() < time.Second
}
