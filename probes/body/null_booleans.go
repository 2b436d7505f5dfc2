package body

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var nullBooleans = check.Check{
	ID:       "body/null-booleans",
	Doc:      "A boolean is never null, though the spec lets it be. A null that the spec forbids is for contract/schema to report.",
	Params:   []profile.Param{allowParam},
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Unseen:   answer.NoJSON,
	Observe: eachMember(func(_ *check.Case, _ *check.Probe, m schema.Member) *check.Finding {
		if m.Value != nil || m.Schema.Kind() != schema.Boolean || !m.Schema.Has(schema.Null) {
			return nil
		}
		return &check.Finding{Message: "returned null for the boolean " + m.Name, Expected: "true, false, or no such member", Actual: shown(m)}
	}),
}
