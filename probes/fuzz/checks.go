package fuzz

import (
	"regexp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/contract"
)

const unseen = "the fuzzer had nothing to vary, or no time to get to it"

var crash = check.Check{
	ID:     "fuzz/crash",
	Source: "RFC 9110, 15.6",
	Doc: `No random value, and no random sequence of steps on a record of the run's own, crashes the service. It has cases only with --fuzz.

A crash counts once it has come back several times with nothing else under way. It is shrunk to the fewest steps and the simplest values, and left out if another check has reported its cause.`,
	Level:   profile.Fail,
	Fuzzed:  true,
	Applies: applies,
	Unseen:  unseen,
}

var answerSchema = check.Check{
	ID:     "fuzz/schema",
	Source: "the spec",
	Doc: `After random steps with valid values, a success is still JSON with the types and the required members of its schema. It has cases only with --fuzz.

Bounds, patterns and formats are not judged, since an answer may show an odd value that the fuzzer stored. A member that contract/schema has reported is left out.`,
	Level:  profile.Warn,
	Fuzzed: true,
	Applies: func(c *check.Case) bool {
		media := c.Op.Success().JSON()
		return applies(c) && media != nil && media.Schema != nil
	},
	Unseen: unseen,
}

// bodySchema is the check by whose rules answerSchema judges.
var bodySchema = contract.Checks[slices.IndexFunc(contract.Checks, func(c *check.Check) bool { return c.ID == "contract/schema" })]

// symptom is a fault in one answer. Its Cause is the same in every trial that shows it.
type symptom struct {
	check *check.Check
	check.Finding
}

func (s symptom) is(other symptom) bool { return s.check == other.check && s.Cause == other.Cause }

// aboutShape matches the causes of bodySchema that no stored value can explain.
var aboutShape = regexp.MustCompile(`^\d+ (not JSON|not UTF-8|empty body|.* type|.* required: .*)$`)

// symptoms judges the answer to a step.
func (s *sending) symptoms(step step, p *check.Probe) (found []symptom) {
	switch {
	case p.Crashed() && !p.Succeeded() && step.cases[&crash] != nil:
		f := check.Finding{Cause: p.Describe(), Message: p.Describe(), Expected: "a success or a refusal, and no crash", Actual: p.Excerpt(), Probe: p}
		return []symptom{{&crash, f}}
	case !p.OK() || !p.Whole() || step.cases[&answerSchema] == nil || s.unlawful || !s.lawful(step, p):
		return nil
	}
	for _, f := range step.c.Watch(bodySchema, p) {
		if aboutShape.MatchString(f.Cause) && !step.causes[f.Cause] && !s.faultyMembers[f.Member] {
			found = append(found, symptom{&answerSchema, f})
		}
	}
	return found
}

// lawful reports a step whose values the spec allows, and none of which may choose the form of the answer.
func (s *sending) lawful(step step, p *check.Probe) bool {
	return !slices.ContainsFunc(step.changes, func(c change) bool {
		if step.Effect == model.Read && !step.List.Turns(c.Slot.Name) && step.c.Requests().Unsure(c.Slot) {
			return true
		}
		if c.listed != nil {
			return !c.listed.Kind.Valid()
		}
		value, _ := c.Slot.In(p.Input)
		return len(c.Flat.Validate(value, schema.Request)) > 0
	})
}
