package contract

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var unnamedMembers = check.Check{
	ID:     "contract/unnamed-members",
	Source: theSpec,
	Doc: `A JSON body has no member that its schema does not name, such as an internal column that was serialised by mistake.

JSON Schema allows such members unless it says otherwise, so this is off by default. Maps, and objects whose schema names no member at all, are exempt.`,
	Requires: check.Needs{provoke.Needs, validRequests},
	Applies:  func(c *check.Case) bool { return slices.ContainsFunc(c.Op.Responses, hasSchema) },
	Run:      provokeAll,
	Observe:  observeUnnamedMembers,
	Unseen:   "no answer had a body that the spec describes",
}

func observeUnnamedMembers(c *check.Case, p *check.Probe) {
	media := describedJSON(c, p)
	body, ok := wholeJSON(p.Exchange)
	if media == nil || !ok {
		return
	}
	c.Pass()
	schema.Walk(media.Schema, body, func(m schema.Member) {
		if m.Name != "" && !m.Declared && !m.MapKey {
			c.Report(check.Finding{
				Cause: code(p) + " " + varying.ReplaceAllString(m.Path, "[*]"), Message: "answered " + p.Answer() + " with a member that the spec does not name",
				Actual: m.Path, Probe: p, Spec: media.Position,
			})
		}
	})
}
