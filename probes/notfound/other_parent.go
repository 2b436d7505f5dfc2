package notfound

import (
	"bytes"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/reports"
)

var otherParent = check.Check{
	ID:     "not-found/other-parent",
	Impact: reports.OpenDoor,
	Source: source,
	Doc: `A real child that is asked for under another real parent gets 404. DELETE may answer as if it had deleted, provided that the child stays, and PUT may create a record of its own there.

A service that fails this looks children up by their id alone, and so lets the owner of one parent reach the children of all.`,
	Params:   check.Refusal,
	Requires: check.Needs{childless},
	Applies: func(c *check.Case) bool {
		r := c.Op.Route.Resource
		return c.Op.Route.IsItem() && r.IDSource == nil && absence.NamesRecord(c.Op, r.Parent) && (r.Parent.List != nil || r.Parent.Create != nil)
	},
	Writes: true,
	Run:    checkOtherParent,
}

const (
	underAnother = "a real child under another parent"
	noSecond     = "there is no second parent that surely lacks the child"
)

func checkOtherParent(c *check.Case) {
	control, ok := c.Control()
	if !ok {
		return
	}
	r := c.Op.Route.Resource
	if c.Policy.Creates(r) != nil || c.Policy.Creates(r.Parent) != nil {
		judgeExisting(c, control)
		return
	}
	other := childless.Result(c, r.Parent)
	child, err := c.Records().Shared(r)
	if c.Op.Effect != model.Read {
		child, ok = c.Records().Fresh()
	}
	if other == nil || err != nil || !ok || child.Parent().Key() == other.Key() {
		c.Omit(noSecond, "a create for the parent and the child that works")
		return
	}
	p := sendUnder(c, child, other.Ref)
	if c.Op.Removes() && p.OK() {
		if back := c.Records().Fetch(child.Ref); back == nil || !records.Missing(back) && !model.MarkedDeleted(c.Graph.Envelope.Of(back)) {
			c.Pass()
			return
		}
	}
	// A new parent may come with children of its own, numbered from 1 like any other's.
	if p.OK() && (len(p.Made) > 0 || p.Status == http.StatusCreated || p.Payload() != nil && c.Op.Effect == model.Read && !c.Records().Is(child.Record, p.Payload())) {
		c.Pass()
		return
	}
	if p.OK() && c.Op.Method == http.MethodPut && standsApart(c, child.Ref, child.Under(other.Ref)) {
		c.Pass()
		return
	}
	c.Refused(p, check.Expectation{Cause: underAnother})
}

// standsApart reports that two addresses hold different records, as after a PUT that created one and answered 200.
func standsApart(c *check.Case, a, b model.Ref) bool {
	first, second := c.Records().Fetch(a), c.Records().Fetch(b)
	if first == nil || second == nil || !first.OK() || !second.OK() {
		return false
	}
	// A record that changes with each read would differ from itself.
	again := c.Records().Fetch(a)
	return again != nil && bytes.Equal(first.Body, again.Body) && !bytes.Equal(first.Body, second.Body)
}

// childless creates a parent under which the run creates nothing. It gives nil where it cannot.
var childless = &check.SharedBy[*model.Resource, *records.Target]{
	Name: "childless", Done: check.OncePerRun,
	Key: func(r *model.Resource) string { return r.Template },
	Run: func(c *check.Case, r *model.Resource) *records.Target {
		if target, ok := c.Records().Make(r); ok {
			return &target
		}
		return nil
	},
}

func sendUnder(c *check.Case, child records.Target, parent model.Ref) *check.Probe {
	child.Ref = child.Under(parent)
	return c.Send(check.Attempt{Intent: check.Invalid, Sent: underAnother, Target: &child})
}

// judgeExisting does without creating. A child may have several parents, and
// ids may repeat among parents, so the other's whole list must lack the id.
func judgeExisting(c *check.Case, control *check.Probe) {
	r, child := c.Op.Route.Resource, control.Target
	if c.Op.Effect == model.Read && r.List != nil && r.List.Route.Resource == r.Parent {
		for parent := range c.Records().Existing(r.Parent) {
			rows, complete := c.Records().Rows(r.List, parent.Ref, 3)
			if !complete || parent.Key() == child.Parent().Key() || slices.ContainsFunc(rows, func(row any) bool {
				return slices.ContainsFunc(r.List.Row(parent.Ref, row), func(s model.Sighting) bool { return s.Ref.ID() == child.ID() })
			}) {
				continue
			}
			if p := sendUnder(c, child, parent.Ref); !p.OK() || schema.Equal(p.Payload(), control.Payload()) {
				c.Refused(p, check.Expectation{Cause: underAnother})
				return
			}
		}
	}
	c.Omit(noSecond, "--writes own, with creates for the parent and the child")
}
