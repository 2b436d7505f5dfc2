package request

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// This file is about operations that no valid request got through to. That they refuse an
// invalid one proves nothing, but a crash is wrong all the same.

// refusesInputs reports a control that was refused for its ids or its data, so that other inputs may be read differently.
func refusesInputs(control *check.Probe) bool {
	switch control.Outcome() {
	case client.Invalid, client.Absent, client.Conflict, client.Refused:
		return control.Failure == client.Answered && control.MeantStatus() != http.StatusMethodNotAllowed
	}
	return false
}

// worthFlaws reports a failed control after which an invalid request may still show a crash of its own.
// A create that crashes may leave a record, so it gets none unless a list would show that.
func worthFlaws(c *check.Case, control *check.Probe) bool {
	traceable := c.Op.Effect != model.Create || c.Op.Resource != nil && c.Op.Resource.List != nil
	return refusesInputs(control) || control.Crashed() && control.Failure == client.Answered && traceable
}

// mostUnreachedFlaws bounds the requests of one check to such an operation.
const mostUnreachedFlaws = 6

// seekCrashes sends a few flaws, those of different sorts first. It stops at one that is accepted, since
// the run has not seen what a success of this operation leaves behind. Where the valid request
// crashes, it also stops at a flaw that crashes in the same words: that is no second fault.
func seekCrashes(c *check.Case, wanted func(generate.Change) bool) {
	control := c.ControlProbe()
	if !worthFlaws(c, control) {
		return
	}
	var first, rest []generate.Change
	for _, change := range variation.Changes.Result(c, nil) {
		alike := func(other generate.Change) bool {
			return other.Kind == change.Kind && other.Keyword == change.Keyword && len(other.Slot.Path) == len(change.Slot.Path)
		}
		switch {
		case change.Kind.Valid(), change.Coercible, !wanted(change):
		case slices.ContainsFunc(first, alike):
			rest = append(rest, change)
		default:
			first = append(first, change)
		}
	}
	all := slices.Concat(first, rest)
	for _, change := range all[:min(len(all), mostUnreachedFlaws)] {
		p := variation.Invalid.Result(c, variation.Flaw{Change: change})
		if p.CrashedLike(control) {
			return
		}
		if c.AnsweredFlaw(p, change.Key, flawOf(change)); p.Succeeded() {
			return
		}
	}
}
