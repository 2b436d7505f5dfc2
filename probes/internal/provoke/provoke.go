// Package provoke gets answers out of an operation for checks that need some success or some error, whichever it is.
package provoke

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// Needs is what the functions of this package require.
var Needs = check.Needs{refusals, NoRows, absence.Path, check.UnselectedProbes}

// Answers is the Run of a check that observes: it makes sure that there is a
// success and an error to look at. In a full run, other checks send the same requests anyway.
func Answers(c *check.Case) {
	if c.Op == nil {
		absence.Path.Result(c)
		return
	}
	control := c.ControlProbe()
	if !control.Succeeded() || control.Failure != client.Answered {
		if control.Status == 0 || control.Crashed() || !c.Passed() {
			c.Control()
		}
		return
	}
	refusals.Result(c)
	NoRows.Result(c)
	check.SendUnselected(c)
}

// refusals is kept, so that a case of a later phase does not send them again.
var refusals = &check.Shared[struct{}]{
	Name: "refusals", Kept: true,
	Requires: check.Needs{absence.Record, variation.Changes, variation.Invalid},
	Run: func(c *check.Case) struct{} {
		if absence.NamesRecord(c.Op, c.Op.Target) {
			absence.Record.Result(c)
		}
		if flaw, ok := variation.AnyFlaw(c); ok {
			variation.Invalid.Result(c, flaw)
		}
		return struct{}{}
	},
}

// Refusable returns a request that the operation is known to answer with a 4xx, for a check to send again in its own way.
func Refusable(c *check.Case) (check.Attempt, bool) {
	if c.Op.Effect == model.Read && absence.NamesRecord(c.Op, c.Op.Target) {
		if absent := absence.Record.Result(c); absent.MeantStatus()/100 == 4 {
			return check.Attempt{Intent: check.Negotiated, Sent: absent.Sent, Target: &absent.Target}, true
		}
	}
	flaw, ok := variation.AnyFlaw(c)
	if !ok || variation.Invalid.Result(c, flaw).MeantStatus()/100 != 4 {
		return check.Attempt{}, false
	}
	return check.Attempt{Intent: check.Invalid, Sent: "an invalid value", Changes: []generate.Change{flaw.Change}}, true
}
