package body

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var times = check.Check{
	ID: "body/times",
	Doc: `Points in time in responses have the guideline's format and zone.

A member is a time where its value looks like one, and either its name or its schema's format says so. Dates without a time of day, durations, and values that the run itself sent are not judged.`,
	Params:   []profile.Param{formatsParam, allowParam},
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Unseen:   answer.NoJSON,
	Observe: eachMember(func(c *check.Case, p *check.Probe, m schema.Member) *check.Finding {
		format := formatOf(m.Value)
		if format == "" || permits(c, format) || m.Schema.Flat().Format != "date-time" && !namesTime(m.Name) || answer.Echoed(c, p, m.Name) {
			return nil
		}
		return &check.Finding{Message: "returned the time " + m.Name + " in another format than the guideline's", Expected: expectedFormats(c), Actual: shown(m)}
	}),
}
