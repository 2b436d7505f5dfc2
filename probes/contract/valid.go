package contract

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/generate"
	"github.com/apiconform/apiconform/internal/resources"
	"github.com/apiconform/apiconform/internal/spec"
)

// mostRetrials bounds the requests spent on finding which of several changes was refused.
const mostRetrials = 40

// setback is a valid request, other than the control, that did not succeed.
type setback struct {
	probe *check.Probe
	cause string
	at    spec.Position
	// excused is set where a refusal may be right though the schema allows the request.
	excused bool
}

// valid sends the operation's valid requests, once, and returns those that did
// not succeed. Changes travel in packs; only a pack that fails is taken apart.
func valid(c *check.Case) []setback {
	return check.Shared(c, "valid", func(c *check.Case) []setback {
		if control := c.ControlProbe(); !control.Succeeded() || control.Failure != client.Answered {
			return nil
		}
		t := &trials{Case: c}
		if c.Stock.Rich(c.Op) {
			if p := c.Send(check.Attempt{Intent: check.Valid, Bare: true, Sent: "only the inputs that the spec requires"}); !p.Succeeded() {
				t.setbacks = append(t.setbacks, setback{probe: p, cause: "the minimal request"})
			}
		}
		t.otherRecord()
		for _, media := range c.OtherMedia() {
			if p := c.MediaControl(media); !p.Succeeded() {
				t.setbacks = append(t.setbacks, setback{probe: p, cause: "the body as " + spec.BareType(media.Type), at: media.Position})
			}
		}
		t.full()
		var sure, unsure []generate.Change
		for _, change := range c.Changes(nil) {
			switch {
			case !change.Kind.Valid(), c.Op.List.Turns(change.Slot.Name), slices.Contains(t.refusedSlots, change.Where):
			case c.Unsure(change.Slot):
				unsure = append(unsure, change)
			default:
				sure = append(sure, change)
			}
		}
		for _, pack := range slices.Concat(generate.Pack(sure), generate.Pack(unsure)) {
			t.pack(pack)
		}
		return t.setbacks
	})
}

type trials struct {
	*check.Case
	setbacks []setback
	retrials int
	// refusedSlots take no valid value at all, so their boundaries would only repeat that.
	refusedSlots []string
}

// otherRecord reads one more record, whose optional members may differ.
func (t *trials) otherRecord() {
	if t.Op.Role != resources.Read || !t.Op.Route.IsItem() {
		return
	}
	for target := range t.Stock.Existing(t.Context(), t.Op, t.Op.Route.Resource) {
		if target.Key() == t.ControlProbe().Target.Key() {
			continue
		}
		if p := t.Send(check.Attempt{Intent: check.Valid, Target: &target}); !p.Succeeded() {
			t.setbacks = append(t.setbacks, setback{probe: p, cause: "another record", excused: true})
		}
		return
	}
}

// full blames the optional inputs that fail alone. Where only their union does, they may exclude each other.
func (t *trials) full() {
	p := t.Full()
	if p.Succeeded() {
		return
	}
	before := len(t.setbacks)
	var tried []string
	for _, change := range t.Changes(nil) {
		if !change.Optional || change.Kind == generate.ExtraProperty || slices.Contains(tried, change.Where) || t.Unsure(change.Slot) {
			continue
		}
		tried = append(tried, change.Where)
		sent := change.Where + " with a valid value"
		if t.retry(check.Attempt{Intent: check.Valid, ControlOf: &change, Sent: sent}, sent, change) {
			t.refusedSlots = append(t.refusedSlots, change.Where)
		}
	}
	if len(t.setbacks) == before {
		t.setbacks = append(t.setbacks, setback{probe: p, cause: "every optional input", excused: true})
	}
}

func (t *trials) pack(changes []generate.Change) {
	if len(changes) > 1 {
		p := t.Send(check.Attempt{Intent: check.Valid, Changes: changes})
		if p.Succeeded() {
			return
		}
		defer func(before int) {
			if len(t.setbacks) == before && p.Crashed() {
				t.setbacks = append(t.setbacks, setback{probe: p, cause: "several valid values at once"})
			}
		}(len(t.setbacks))
	}
	for _, change := range changes {
		t.retry(check.Attempt{Intent: check.Valid, Changes: []generate.Change{change}}, change.Key, change)
	}
}

// retry sends one change alone, and reports whether it was a setback. An update
// that is refused gets a second chance on a new record, in case an earlier one
// had put the old record into a final state.
func (t *trials) retry(a check.Attempt, cause string, change generate.Change) bool {
	if t.retrials >= mostRetrials {
		return false
	}
	p := t.Send(a)
	if p.Succeeded() {
		return false
	}
	t.retrials++
	if t.Op.Role == resources.Update && p.Status/100 == 4 {
		if target, ok := t.Fresh(); ok {
			a.Target = &target
			if p = t.Send(a); p.Succeeded() {
				return false
			}
		}
	}
	t.setbacks = append(t.setbacks, setback{p, cause, change.Position, p.Guessed || t.Unsure(change.Slot)})
	return true
}
