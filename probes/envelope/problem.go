package envelope

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

const problemType = "application/problem+json"

var problem = check.Check{
	ID:       "envelope/problem",
	Source:   "RFC 9457, 3.1",
	Doc:      "A body sent as application/problem+json is an object whose standard members have their types, and whose status equals the HTTP status. No member is required.",
	Scope:    check.Everywhere,
	Writes:   true,
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Observe:  observeProblem,
	Unseen:   "no answer was application/problem+json",
}

func observeProblem(c *check.Case, p *check.Probe) {
	if p.MediaType() != problemType || len(p.Body) == 0 || !p.Whole() {
		return
	}
	c.Pass()
	report := func(cause, what, expected string) {
		c.Report(check.Finding{Cause: cause, Message: "sent a problem " + what, Expected: expected, Actual: p.Excerpt(), Probe: p})
	}
	body, _ := p.JSON()
	members, ok := body.(map[string]any)
	if !ok {
		report("no object", "that is no JSON object", "")
		return
	}
	for _, name := range []string{"type", "title", "detail", "instance"} {
		// Readers must ignore a member of the wrong type, so null is as good as absent.
		if kind := schema.TypeOf(members[name]); kind != schema.String && kind != schema.Null {
			report(name+" is no string", fmt.Sprintf("whose %s is no string", name), "")
		}
	}
	if status := members["status"]; status != nil && !schema.Equal(status, json.Number(strconv.Itoa(p.Status))) {
		report("status differs", "whose status is not the HTTP status", fmt.Sprintf(`"status": %d`, p.Status))
	}
}
