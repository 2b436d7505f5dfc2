package custom

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

// This file has the rules that read the spec alone.

// judgeSpec holds the outline of an operation to the rule.
func (r *rule) judgeSpec(c *check.Case) {
	c.Pass()
	outline := outlineOfOperation(c.Op)
	places := []answer.Place{{Value: outline, Found: true}}
	if r.Path != "" {
		places = answer.Each(outline, r.Path)
	}
	for _, place := range places {
		f := check.Finding{Cause: r.flaw(place), Expected: r.subject() + " is " + r.expected()}
		f.Message = fmt.Sprintf("is described without %s", r.subject())
		if place.Found {
			f.Message, f.Actual = fmt.Sprintf("is described otherwise than the rule asks of %s", r.subject()), string(schema.Encode(place.Value))
		}
		r.report(c, f, place)
	}
}

// judgeRequest holds an input that the operation declares to the rule. Its schema is about the input's outline.
func (r *rule) judgeRequest(c *check.Case) {
	c.Pass()
	in, found := r.input(c.Op.Operation)
	f := check.Finding{Expected: r.subject() + " is " + r.expected(), Spec: in.position, Message: "takes " + r.subject() + " otherwise than the rule asks"}
	switch kind := in.schema.Kind(); {
	case !found && (r.Absent || r.Optional):
	case !found:
		f.Cause, f.Message = "missing", "does not take "+r.subject()
	case r.Absent:
		f.Cause, f.Message = "present", "takes "+r.subject()
	case r.Required && !in.required:
		f.Cause, f.Actual = "not required", "optional"
	case !r.admitsType(kind):
		f.Cause, f.Actual = "wrong type", kind
	}
	r.report(c, f, answer.Place{Value: outlineOfInput(in.schema, in.required, deepest), Found: found})
}

// report reports f if it has a cause, and else what the rule's schema finds.
func (r *rule) report(c *check.Case, f check.Finding, place answer.Place) {
	if f.Cause != "" {
		c.Report(f)
		return
	}
	if violations := c.Validate(r.Schema, place.Value).Violations; place.Found && len(violations) > 0 {
		f.Cause, f.Actual = "schema "+violations[0].Keyword, violations[0].Path+" "+violations[0].Message
		c.Report(f)
	}
}

// input is a parameter, or a property of a request body.
type input struct {
	schema   *schema.Schema
	required bool
	position spec.Position
}

func (r *rule) input(op *spec.Operation) (input, bool) {
	if r.Path != "" {
		return property(bodyOf(op).Schema, r.Path)
	}
	is := func(in spec.Location, name string) bool {
		return in == spec.InQuery && name == r.Query || in == spec.InHeader && r.Header != "" && strings.EqualFold(name, r.Header)
	}
	for _, p := range op.Parameters {
		if is(p.In, p.Name) {
			return input{p.Schema, p.Required, p.Position}, true
		}
		// An exploded object puts its properties into the query.
		if in, ok := property(p.Schema, r.Query); ok && p.In == spec.InQuery && p.Style == "form" && p.Explode {
			return in, true
		}
	}
	for _, s := range slices.Concat(op.Security...) {
		if is(s.In, s.Name) || s.Type != "apiKey" && s.Type != "mutualTLS" && is(spec.InHeader, "Authorization") {
			return input{&schema.Schema{Types: []string{schema.String}}, op.Secured(), s.Position}, true
		}
	}
	return input{}, false
}

// property follows a dotted path, in which # stands for the items of an array.
func property(s *schema.Schema, path string) (input, bool) {
	in := input{schema: s}
	for name := range strings.SplitSeq(path, ".") {
		holder := in.schema.Flat()
		if in.schema, in.required = holder.Property(name), slices.Contains(holder.Required, name); name == "#" {
			in.schema = holder.Items
		}
		if in.schema == nil || in.schema.Flat().ReadOnly {
			return input{}, false
		}
	}
	in.position = in.schema.Position
	return in, true
}

// bodyOf returns the zero value for an operation without a body.
func bodyOf(op *spec.Operation) spec.Media {
	if media := op.Body.JSON(); media != nil {
		return *media
	} else if op.Body != nil {
		return *op.Body.Content[0]
	}
	return spec.Media{}
}
