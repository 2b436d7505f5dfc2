package custom

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

func (r *rule) observe(c *check.Case, p *check.Probe) {
	if !r.On.Empty() && !r.On.Has(p.Status) || len(r.Methods) > 0 && !slices.Contains(r.Methods, p.Request.Method) || !r.selectsMeaning(c, p) {
		return
	}
	for _, place := range r.places(p) {
		c.Pass()
		r.judge(c, p, place)
	}
}

var failures = map[client.Outcome]profile.Failure{
	client.Invalid: profile.Invalid, client.NoLogin: profile.NoLogin, client.Forbidden: profile.Forbidden, client.Absent: profile.Absent,
	client.Conflict: profile.Conflict, client.Limited: profile.Limited, client.Crashed: profile.Crashed, client.Refused: profile.Refused,
}

// selectsMeaning applies the rule's codes and outcomes.
func (r *rule) selectsMeaning(c *check.Case, p *check.Probe) bool {
	if !r.Codes.Empty() && !r.Codes.Has(cmp.Or(p.BusinessCode(), p.Get(cmp.Or(c.Profile.Envelope.Code, "code")).String())) {
		return false
	}
	failure, failed := failures[p.Outcome()]
	return len(r.Outcomes) == 0 || slices.ContainsFunc(r.Outcomes, func(name string) bool {
		return name == profile.OutcomeSuccess && p.OK() || failed && (name == profile.OutcomeFailure || name == failure.String())
	})
}

// places returns the rule's subjects. An answer that cannot have a body has none, nor has a download.
func (r *rule) places(p *check.Probe) []answer.Place {
	if r.Header != "" {
		values := p.Header.Values(r.Header)
		return []answer.Place{{Value: r.typed(strings.Join(values, ", ")), Found: len(values) > 0}}
	}
	body, isJSON := answer.JSON(p)
	switch {
	case !isJSON && (answer.Bodiless(p) || !p.Whole() || p.Status < 400):
		return nil
	case r.Path == "":
		return []answer.Place{{Value: body, Found: isJSON}}
	}
	return answer.Each(body, r.Path)
}

// typed reads a header as a number or a boolean, where the rule asks for one.
func (r *rule) typed(text string) any {
	kinds := []string{r.Type, r.Schema.Kind(), schema.TypeOf(r.Equals)}
	scalar := slices.ContainsFunc(kinds, func(kind string) bool {
		return kind == schema.Integer || kind == schema.Number || kind == schema.Boolean
	})
	if value, err := schema.Decode([]byte(text)); scalar && err == nil {
		return value
	}
	return text
}

func (r *rule) judge(c *check.Case, p *check.Probe, place answer.Place) {
	f := check.Finding{
		Cause: r.flaw(place), Message: fmt.Sprintf("answered %s, but %s is not as the rule asks", p.Answer(), r.subject()),
		Expected: r.subject() + " is " + r.expected(), Actual: string(schema.Encode(place.Value)), Probe: p,
	}
	switch {
	case f.Cause == "" && place.Found:
		answer.Fits(c, p, r.Schema, place.Value, f.Message)
		return
	case f.Cause == "":
		return
	case !place.Found:
		if f.Message, f.Actual = fmt.Sprintf("answered %s without %s", p.Answer(), r.subject()), ""; r.Header == "" {
			f.Actual = p.Excerpt()
		}
	}
	c.Report(f)
}

// flaw returns the cause of a finding, or "". It leaves the rule's schema to the caller.
func (r *rule) flaw(place answer.Place) string {
	switch {
	case !place.Found && (r.Absent || r.Optional):
		return ""
	case !place.Found:
		return "missing"
	case r.Absent:
		return "present"
	case !r.admitsType(schema.TypeOf(place.Value)):
		return "wrong type"
	case r.HasEquals && !schema.Equal(place.Value, r.Equals):
		return "wrong value"
	case r.Matches != nil && !r.Matches.MatchString(wire.Text(place.Value)):
		return "no match"
	}
	return ""
}

func (r *rule) admitsType(kind string) bool {
	return r.Type == "" || kind == r.Type || kind == schema.Integer && r.Type == schema.Number
}

// expected reads on from "the subject is".
func (r *rule) expected() string {
	var demands []string
	if r.Required {
		demands = append(demands, "required")
	}
	if r.Type != "" {
		demands = append(demands, schema.Article(r.Type))
	}
	if r.HasEquals {
		demands = append(demands, string(schema.Encode(r.Equals)))
	}
	if r.Matches != nil {
		demands = append(demands, "a match for "+r.Matches.String())
	}
	if r.Schema != nil {
		demands = append(demands, "as the rule's schema says")
	}
	switch {
	case r.Absent:
		return "absent"
	case len(demands) == 0:
		return "present"
	case r.Optional:
		return "absent, or " + strings.Join(demands, " and ")
	}
	return strings.Join(demands, " and ")
}
