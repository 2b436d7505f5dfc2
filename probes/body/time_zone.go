package body

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var timeZone = check.Check{
	ID:       "body/time-zone",
	Doc:      "A time that is sent in another zone than UTC is refused. The same request with the time in UTC has to succeed first.",
	Requires: check.Needs{variation.Changes},
	Applies:  takesTime,
	Run:      checkTimeZone,
}

func takesTime(c *check.Case) bool {
	if media := c.Op.Body.JSON(); media != nil && holdsTime(media.Schema, 2) {
		return true
	}
	return slices.ContainsFunc(c.Op.Parameters, func(p *spec.Parameter) bool { return p.In == spec.InQuery && holdsTime(p.Schema, 0) })
}

func holdsTime(s *schema.Schema, depth int) bool {
	flat := s.Flat()
	if s == nil || flat.ReadOnly {
		return false
	}
	inside := func(p schema.Property) bool { return holdsTime(p.Schema, depth-1) }
	return flat.Format == "date-time" || depth > 0 && (holdsTime(flat.Items, depth-1) || slices.ContainsFunc(flat.Properties, inside))
}

func checkTimeZone(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	const most = 3
	var tried []string
	for _, change := range variation.Changes.Result(c, nil) {
		if change.Slot.Schema.Flat().Format != "date-time" || change.Kind.Valid() || outsideData(change.Slot) || slices.Contains(tried, change.Where) || len(tried) == most {
			continue
		}
		tried = append(tried, change.Where)
		tryZone(c, change)
	}
}

func outsideData(slot generate.Slot) bool { return slot.Param != nil && slot.Param.In != spec.InQuery }

func tryZone(c *check.Case, change generate.Change) {
	send := func(intent check.Intent, zone *time.Location) (*check.Probe, bool) {
		moved := false
		p := c.Send(check.Attempt{Intent: intent, ControlOf: &change, Sent: change.Where + " in " + zone.String(), Input: func(in *wire.Input) {
			moved = moveTo(zone, in, change.Slot)
		}})
		return p, moved
	}
	if p, moved := send(check.Variant, time.UTC); !moved || !p.Succeeded() {
		c.Omit("no request with a time in UTC succeeded", "`values` that the service accepts, in apiconform.yaml")
		return
	}
	switch p, _ := send(check.Invalid, time.FixedZone("UTC+8", 8*60*60)); {
	case !c.Answered(p, change.Where+" in another zone"):
	case p.Succeeded():
		c.Report(check.Finding{
			Cause: "accepted: " + change.Where, Message: fmt.Sprintf("answered %s to a time in another zone than UTC", p.Answer()),
			Expected: "400 or 422", Probe: p, Spec: change.Position,
		})
	case p.MeantStatus() == http.StatusBadRequest, p.MeantStatus() == http.StatusUnprocessableEntity:
		c.Pass()
	default:
		c.Inconclusive(p)
	}
}

// moveTo writes the time in a slot as the same instant in another zone, and reports whether it found one.
func moveTo(zone *time.Location, in *wire.Input, slot generate.Slot) (moved bool) {
	var move func(value any, path []string) any
	move = func(value any, path []string) any {
		switch v := value.(type) {
		case string:
			if t, err := time.Parse(time.RFC3339Nano, v); err == nil && len(path) == 0 {
				moved = true
				return t.In(zone).Format(time.RFC3339Nano)
			}
		case map[string]any:
			if len(path) > 0 && v[path[0]] != nil {
				v[path[0]] = move(v[path[0]], path[1:])
			}
		case []any:
			if len(path) > 0 && len(v) > 0 {
				v[0] = move(v[0], path[1:])
			}
		}
		return value
	}
	if slot.Param == nil {
		in.Body = move(schema.Clone(in.Body), slot.Path)
	} else if value, sent := in.Params[slot.Param]; sent {
		in.Params[slot.Param] = move(schema.Clone(value), slot.Path)
	}
	return moved
}
