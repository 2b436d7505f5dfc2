package contract

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var xmlSchema = check.Check{
	ID:     "contract/xml",
	Source: theSpec,
	Doc: `An XML body is well formed, and fits the schema that the spec gives for it. A read that offers XML beside JSON is asked for both.

Libraries differ in namespaces, the root's name, wrappers around lists and the choice of attribute or element, so none of those is judged. Nor is an empty element, or a list that is left out, since XML writes null and the empty list that way.`,
	Requires: check.Needs{provoke.Needs, validRequests},
	Applies: func(c *check.Case) bool {
		return slices.ContainsFunc(c.Op.Responses, func(r *spec.Response) bool { return slices.ContainsFunc(r.Content, (*spec.Media).StructuredXML) })
	},
	Run:     provokeXML,
	Observe: observeXML,
	Unseen:  "no answer had an XML body that the spec describes",
}

func provokeXML(c *check.Case) {
	provokeAll(c)
	success := c.Op.Success()
	if c.Op.Effect != model.Read || success == nil || spec.IsXML(c.ControlProbe().MediaType()) || !c.ControlProbe().Succeeded() || c.Caller().Header("Accept") != "" {
		return
	}
	// A refusal of a documented type is for contract/valid-accepted.
	if i := slices.IndexFunc(success.Content, (*spec.Media).StructuredXML); i >= 0 {
		mediaType := success.Content[i].Type
		observeXML(c, c.Send(check.Attempt{Intent: check.Negotiated, Sent: "Accept: " + mediaType, Request: func(r *client.Request) { r.Header.Set("Accept", mediaType) }}))
	}
}

func observeXML(c *check.Case, p *check.Probe) {
	response := documented(c, p)
	if response == nil || bodiless(p) || p.WireSize == 0 || !spec.IsXML(p.MediaType()) {
		return
	}
	media := response.Media(p.MediaType())
	if media == nil || !media.StructuredXML() || !c.Readable(p) {
		return
	}
	body, err := wire.ReadXML(p.Body, media.Schema)
	if err != nil {
		c.Report(check.Finding{
			Cause: code(p) + " not XML", Message: fmt.Sprintf("answered %s with a body that is not XML: %v", p.Answer(), err),
			Actual: p.Excerpt(), Probe: p, Spec: media.Position,
		})
		return
	}
	c.Pass()
	empty := map[string]bool{}
	schema.Walk(media.Schema, body, func(m schema.Member) {
		empty[m.Path] = m.Value == nil || m.Value == ""
		// What is left out of an object may be an empty list or a null.
		if members, ok := m.Value.(map[string]any); ok && m.Schema != nil {
			for _, property := range m.Schema.Properties {
				if _, has := members[property.Name]; !has && (property.Schema.Kind() == schema.Array || property.Schema.Has(schema.Null)) && m.Schema.Requires(property.Name, schema.Response) {
					members[property.Name] = nil
				}
			}
		}
	})
	reportViolations(c, p, media, body, slices.DeleteFunc(c.Validate(media.Schema, body).Violations, func(v schema.Violation) bool { return empty[v.Path] }))
}
