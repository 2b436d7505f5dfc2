package custom

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

func (r *rule) observe(c *check.Case, p *check.Probe) {
	if !r.On.Empty() && !r.On.Has(p.Status) || len(r.Methods) > 0 && !slices.Contains(r.Methods, p.Request.Method) {
		return
	}
	for _, place := range r.places(p) {
		c.Pass()
		r.judge(c, p, place)
	}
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
	f := check.Finding{Expected: r.subject() + " is " + r.expected(), Actual: string(schema.Encode(place.Value)), Probe: p}
	wrong := fmt.Sprintf("answered %s, but %s is not as the rule asks", p.Answer(), r.subject())
	switch kind := schema.TypeOf(place.Value); {
	case !place.Found && (r.Absent || r.Optional):
		return
	case !place.Found:
		f.Cause, f.Message, f.Actual = "missing", fmt.Sprintf("answered %s without %s", p.Answer(), r.subject()), ""
		if r.Header == "" {
			f.Actual = p.Excerpt()
		}
	case r.Absent:
		f.Cause, f.Message = "present", wrong
	case r.Type != "" && kind != r.Type && (kind != schema.Integer || r.Type != schema.Number):
		f.Cause, f.Message = "wrong type", wrong
	case r.HasEquals && !schema.Equal(place.Value, r.Equals):
		f.Cause, f.Message = "wrong value", wrong
	case r.Matches != nil && !r.Matches.MatchString(wire.Text(place.Value)):
		f.Cause, f.Message = "no match", wrong
	default:
		answer.Fits(c, p, r.Schema, place.Value, wrong)
		return
	}
	c.Report(f)
}

// expected reads on from "the subject is".
func (r *rule) expected() string {
	var demands []string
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
