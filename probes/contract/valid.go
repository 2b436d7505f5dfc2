package contract

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// mostRetries bounds the requests spent on finding which of several changes was refused.
const mostRetries = 40

// failedProbe is a valid request, other than the control, that did not succeed.
type failedProbe struct {
	probe *check.Probe
	cause string
	at    spec.Position
	// mayBeRight is set where a refusal may be right though the schema allows the request.
	mayBeRight bool
}

// validRequests sends the operation's valid requests, and gives those that did
// not succeed. Changes travel in packs; only a pack that fails is taken apart.
var validRequests = &check.Shared[[]failedProbe]{
	Name:     "valid",
	Requires: check.Needs{variation.Full, variation.InMedia, variation.InPlace, variation.Packs, variation.Valid},
	Run: func(c *check.Case) []failedProbe {
		if control := c.ControlProbe(); !control.Succeeded() || control.Failure != client.Answered {
			return nil
		}
		t := &validSender{Case: c}
		t.unrepaired()
		t.otherRecord()
		t.otherRepresentations()
		for _, media := range variation.OtherMedia(c) {
			if p := variation.InMedia.Result(c, media); !p.Succeeded() {
				t.failed = append(t.failed, failedProbe{probe: p, cause: "the body as " + spec.BareType(media.Type), at: media.Position})
			}
		}
		t.full()
		for _, pack := range variation.Packs.Result(c) {
			t.pack(slices.DeleteFunc(slices.Clone(pack), t.refused))
		}
		return t.failed
	},
}

// validSender sends valid requests, and collects those that fail.
type validSender struct {
	*check.Case
	failed  []failedProbe
	retries int
	// refusedSlots take no valid value at all, so their boundaries would only repeat that.
	refusedSlots []string
	// spare is a new record that no update has changed yet, or nil.
	spare *records.Target
}

// refused reports a change at or inside a slot that takes no valid value.
func (t *validSender) refused(change generate.Change) bool {
	return slices.ContainsFunc(t.refusedSlots, func(slot string) bool {
		return change.Where == slot || strings.HasPrefix(change.Where, slot+".") || strings.HasPrefix(change.Where, slot+"[")
	})
}

// unrepaired sends the minimal request, where the control is a repaired one. A service that wants
// more than its spec requires departs from it. One that only wants other values may be right.
func (t *validSender) unrepaired() {
	recipe := t.Requests().Recipe()
	bare := repair.Recipe{Vacant: recipe.Vacant, First: recipe.First}
	if recipe.Equal(bare) {
		return
	}
	if p := t.Send(check.Attempt{Intent: check.Valid, Recipe: &bare, Sent: "only the inputs that the spec requires"}); !p.Succeeded() {
		t.failed = append(t.failed, failedProbe{probe: p, cause: "the minimal request", mayBeRight: !recipe.Adds()})
	}
}

// otherRecord reads one more record, whose optional members may differ.
func (t *validSender) otherRecord() {
	if t.Op.Effect != model.Read || !t.Op.OnRecord() {
		return
	}
	for target := range t.Records().Existing(t.Op.Target) {
		if target.Key() == t.ControlProbe().Target.Key() {
			continue
		}
		if p := t.Send(check.Attempt{Intent: check.Valid, Target: &target}); !p.Succeeded() {
			t.failed = append(t.failed, failedProbe{probe: p, cause: "another record", mayBeRight: true})
		}
		return
	}
}

// mostRepresentations bounds the further media types that a read is asked for.
const mostRepresentations = 2

// otherRepresentations asks a read for what it documents beside JSON, such as CSV. An event stream would not end.
func (t *validSender) otherRepresentations() {
	success := t.Op.Success()
	if t.Op.Effect != model.Read || success == nil || t.Caller().Header("Accept") != "" {
		return
	}
	others := slices.DeleteFunc(slices.Clone(success.Content), func(m *spec.Media) bool {
		return spec.IsJSON(m.Type) || strings.Contains(m.Type, "*") || strings.Contains(m.Type, "event-stream") ||
			strings.HasPrefix(t.ControlProbe().SentHeader.Get("Accept")+",", m.Type+",")
	})
	for _, media := range others[:min(len(others), mostRepresentations)] {
		sent := "Accept: " + media.Type
		p := t.Send(check.Attempt{Intent: check.Negotiated, Sent: sent, Request: func(r *client.Request) { r.Header.Set("Accept", media.Type) }})
		if !p.Succeeded() {
			t.failed = append(t.failed, failedProbe{probe: p, cause: sent, at: media.Position})
		}
	}
}

// full sends every optional input, and if that fails, finds those that fail alone. Inputs that fail only together may exclude each other.
func (t *validSender) full() {
	p := variation.Full.Result(t.Case)
	if p.Succeeded() {
		return
	}
	before := len(t.failed)
	for _, change := range variation.Optional(t.Case) {
		if a := variation.Presenting(change, nil); !t.refused(change) && t.retry(a, a.Sent, change) {
			t.refusedSlots = append(t.refusedSlots, change.Where)
		}
	}
	if len(t.failed) == before {
		t.failed = append(t.failed, failedProbe{probe: p, cause: "every optional input", mayBeRight: true})
	}
}

func (t *validSender) pack(changes []generate.Change) {
	if len(changes) > 1 {
		send := func(some []generate.Change) *check.Probe { return variation.Valid.Result(t.Case, some) }
		p := send(changes)
		changes = variation.Sift(t.Case, changes, send)
		defer func(before int) {
			if len(t.failed) == before && p.Crashed() {
				t.failed = append(t.failed, failedProbe{probe: p, cause: "several valid values at once"})
			}
		}(len(t.failed))
	}
	for _, change := range changes {
		t.retry(check.Attempt{Intent: check.Valid, Changes: []generate.Change{change}}, change.Key, change)
	}
}

// retry sends one change alone, and reports whether it failed. An update
// that is refused gets a second chance on a new record, in case an earlier one
// had put the old record into a final state.
func (t *validSender) retry(a check.Attempt, cause string, change generate.Change) bool {
	if t.retries >= mostRetries {
		return false
	}
	p := t.first(a)
	if p.Succeeded() {
		return false
	}
	t.retries++
	if t.Op.Effect == model.Update && p.MeantStatus()/100 == 4 {
		if a.Target = t.unchanged(); a.Target != nil {
			if p = t.Send(a); !p.Outcome().IsRefusal() {
				t.spare = nil
			}
			if p.Succeeded() {
				return false
			}
		}
	}
	// Other changes are about the very value: an enum's, a boundary, another script.
	anyValue := a.ControlOf != nil || change.Kind == generate.Branch
	mayBeRight := p.Guessed || t.Requests().Unsure(change.Slot) || anyValue && !change.Pinned && quotesMadeUpText(t.Case, p, change.Slot)
	t.failed = append(t.failed, failedProbe{p, cause, change.Position, mayBeRight})
	return true
}

// first makes the first try. It is shared, since other families read it too.
func (t *validSender) first(a check.Attempt) *check.Probe {
	if len(a.Changes) > 0 {
		return variation.Valid.Result(t.Case, a.Changes)
	}
	return variation.InPlace.Result(t.Case, variation.Flaw{Change: *a.ControlOf})
}

// unchanged returns a record that no update has changed, or nil.
func (t *validSender) unchanged() *records.Target {
	if t.spare == nil {
		if target, ok := t.Records().Fresh(); ok {
			t.spare = &target
		}
	}
	return t.spare
}
