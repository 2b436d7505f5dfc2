package variation

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
)

// fewestToHalve is the size of group from which two halves are likely to cost fewer requests than each change alone.
const fewestToHalve = 6

// Sift sends changes together, and returns those that were in no request that succeeded: they are yet to be sent alone.
// After a refusal it goes on without the inputs that the refusal names, or else with each half. A crash is not provoked again.
func Sift(c *check.Case, changes []generate.Change, send func([]generate.Change) *check.Probe) (suspects []generate.Change) {
	if len(changes) < 2 {
		return changes
	}
	p := send(changes)
	switch outcome := p.Outcome(); {
	case p.Succeeded() && !p.Crashed():
		return nil
	case p.Failure != client.Held && outcome != client.Invalid && outcome != client.Refused && outcome != client.Conflict:
		return changes
	}
	blamed := repair.Blamed(c.Op.Operation, p.Input, p.Exchange)
	var others []generate.Change
	for _, change := range changes {
		if slices.ContainsFunc(blamed, func(slot generate.Slot) bool { return change.Slot.Within(slot) || slot.Within(change.Slot) }) {
			suspects = append(suspects, change)
		} else {
			others = append(others, change)
		}
	}
	switch half := len(changes) / 2; {
	case len(suspects) > 0 && len(others) > 0:
		return append(suspects, Sift(c, others, send)...)
	case len(changes) >= fewestToHalve && len(suspects) == 0:
		return slices.Concat(Sift(c, changes[:half], send), Sift(c, changes[half:], send))
	}
	return changes
}

// Optional lists a change for each optional input that has values which are known to be right. It requires Changes.
func Optional(c *check.Case) (inputs []generate.Change) {
	for _, change := range Changes.Result(c, nil) {
		listed := slices.ContainsFunc(inputs, func(other generate.Change) bool { return other.Where == change.Where })
		if change.Optional && change.Kind != generate.ExtraProperty && !listed && !c.Requests().Unsure(change.Slot) {
			inputs = append(inputs, change)
		}
	}
	return inputs
}

// InPlace gives a valid request that has the input which a change is aimed at.
// It has other optional inputs too, where the service has accepted them together.
var InPlace = &check.SharedBy[Flaw, *check.Probe]{
	Name:     "control of",
	Requires: check.Needs{acceptedTogether},
	Key:      func(f Flaw) string { return mediaKey(f.Media) + f.Change.Where },
	Run: func(c *check.Case, f Flaw) *check.Probe {
		if f.Media == nil {
			if p := acceptedTogether.Result(c)[f.Change.Where]; p != nil {
				return p
			}
		}
		return c.Send(Presenting(f.Change, f.Media))
	},
}

// Presenting is the valid request with the input that a change is aimed at, and no other optional one.
func Presenting(change generate.Change, media *spec.Media) check.Attempt {
	a := check.Attempt{ControlOf: &change, Media: media, Sent: change.Where + " with a valid value"}
	if media == nil {
		a.Intent = check.Valid
	}
	return a
}

// acceptedTogether has, by place, the requests that succeeded with several optional inputs.
var acceptedTogether = &check.Shared[map[string]*check.Probe]{
	Name:     "optional inputs",
	Requires: check.Needs{Changes, Full},
	Run: func(c *check.Case) map[string]*check.Probe {
		if full := Full.Result(c); full.Succeeded() || full.Crashed() {
			return nil
		}
		var inputs []generate.Change
		for _, change := range Optional(c) {
			if !change.Pinned {
				inputs = append(inputs, change.Present())
			}
		}
		accepted := map[string]*check.Probe{}
		for _, group := range generate.Together(inputs) {
			Sift(c, group, func(some []generate.Change) *check.Probe {
				p := c.Send(check.Attempt{Intent: check.Valid, Changes: some, Sent: fmt.Sprintf("%d of the optional inputs", len(some))})
				for _, change := range some {
					if p.Succeeded() && !p.Crashed() {
						accepted[change.Where] = p
					}
				}
				return p
			})
		}
		return accepted
	},
}
