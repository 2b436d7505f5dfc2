package envelope

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var empty = check.Check{
	ID: "envelope/empty",
	Doc: `An empty collection is [] or {}, never null.

A list is also read with a filter that matches nothing, and a nested one under a parent that the run has just created. A null that the run itself sent is exempt.`,
	Requires: check.Needs{provoke.NoRows},
	Applies:  servesContent,
	Run:      provokeEmpty,
	Observe:  observeEmpty,
	Writes:   true,
	Unseen:   "no success had a JSON body",
}

func provokeEmpty(c *check.Case) {
	parent := c.Op.Route.Resource
	if _, ok := c.Control(); !ok || !answer.Lists(c.Op) {
		return
	}
	provoke.NoRows.Result(c)
	if parent == nil || c.Op.Route.IsItem() {
		return
	}
	if fresh, ok := c.Records().Make(parent); ok {
		c.Answered(c.Send(check.Attempt{Target: &fresh, Sent: "a parent without children"}), "an empty list")
	}
}

func observeEmpty(c *check.Case, p *check.Probe) {
	body, ok := answer.JSON(p)
	if !ok || !p.Succeeded() {
		return
	}
	c.Pass()
	report := func(name string) {
		c.Report(check.Finding{Cause: name, Message: "sent null for " + name, Expected: "[]", Actual: p.Excerpt(), Probe: p})
	}
	if answer.Lists(c.Op) && nullRows(c, body) {
		report("an empty list")
		return
	}
	answer.Members(c, p, func(m schema.Member) {
		if m.Value == nil && m.Schema.Kind() == schema.Array && !answer.Echoed(c, p, m.Name) {
			report("the array " + m.Name)
		}
	})
}

func nullRows(c *check.Case, body any) bool {
	for _, path := range []string{c.Op.List.Items, c.Profile.Envelope.Items, c.Profile.Envelope.Data} {
		if rows, found := envelope.At(body, path); found {
			return rows == nil
		}
	}
	return body == nil
}
