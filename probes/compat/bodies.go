package compat

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
)

var requestProperties = newCheck(ruleRequestProperties, func(old *spec.Operation) bool { return old.Body != nil },
	"No request body of the released spec, and no property of one, is removed, renamed or made read-only.")

var statuses = newCheck(ruleStatuses, always,
	"Every success status of the released spec is still documented. A range such as 2XX covers its codes.")

var mediaTypes = newCheck(ruleMediaTypes, always,
	"Every media type that the released spec took, or gave on success, is still there.")

func (k *comparison) compareBody() {
	was, is := k.old.Body, k.op.Body
	switch {
	case is == nil && was != nil:
		k.note(change{rule: ruleRequestProperties, where: "body", what: "is gone", at: was.Position})
	case is == nil:
	case is.Required && (was == nil || !was.Required):
		k.note(change{rule: ruleRequiredInputs, where: "body", what: "has become required", at: is.Position})
	}
	if was != nil && is != nil {
		k.compareContent("body", was.Content, is.Content, inBody, true)
	}
}

func (k *comparison) compareResponses() {
	for _, was := range k.old.Responses {
		success := strings.HasPrefix(was.Status, "2")
		is := k.successor(was)
		if is == nil && success {
			k.note(change{rule: ruleStatuses, where: "status " + was.Status, what: "is gone", at: was.Position})
		}
		if is == nil {
			continue
		}
		where := "response"
		if was != k.old.Success() {
			where = was.Status + " response"
		}
		if success {
			k.compareHeaders(where, was, is)
		}
		if len(is.Content) > 0 {
			k.compareContent(where, was.Content, is.Content, inResponse, success && !was.ContentImplied && !is.ContentImplied)
		} else if i := slices.IndexFunc(was.Content, func(m *spec.Media) bool { return m.Schema.Kind() != "" }); i >= 0 && success {
			k.note(change{rule: ruleResponseProperties, where: where, what: "has lost its body", at: was.Content[i].Position, unsure: len(k.op.Defects) > 0})
		}
	}
}

// successor returns what documents a released response's status, or nil.
func (k *comparison) successor(was *spec.Response) *spec.Response {
	for _, status := range []string{was.Status, was.Status[:1] + "XX"} {
		if i := slices.IndexFunc(k.op.Responses, func(r *spec.Response) bool { return r.Status == status }); i >= 0 {
			return k.op.Responses[i]
		}
	}
	is := k.op.Success()
	if was == k.old.Success() && is != nil && (strings.ContainsAny(was.Status, "Xd") || is.Status == "default") {
		return is
	}
	return nil
}

func (k *comparison) compareHeaders(where string, was, is *spec.Response) {
	for _, old := range was.Headers {
		name := where + " header " + old.Name
		i := slices.IndexFunc(is.Headers, func(h *spec.Parameter) bool { return strings.EqualFold(h.Name, old.Name) })
		switch {
		case i < 0:
			k.note(change{rule: ruleResponseProperties, where: name, what: "is gone", at: old.Position, unsure: !old.Required})
		case old.Required && !is.Headers[i].Required:
			k.note(change{rule: ruleResponseGuarantees, where: name, what: "has become optional", at: is.Headers[i].Position})
		}
	}
}

// compareContent follows the schemas of each medium. Where binding is set, none may be gone.
func (k *comparison) compareContent(where string, was, is []*spec.Media, t travel, binding bool) {
	offered := &spec.Response{Content: is}
	for _, old := range was {
		media := offered.Media(old.Type)
		if media == nil && strings.Contains(old.Type, "*") {
			// Generators write a range such as */* where they do not know the type.
			media = cmp.Or(offered.JSON(), is[0])
		}
		if media == nil && binding && old.Schema.Flat().Defect == "" && is[0].Schema.Flat().Defect == "" {
			k.note(change{rule: ruleMediaTypes, where: where + " as " + spec.BareType(old.Type), what: "is gone", at: old.Position})
		}
		if media == nil && spec.IsJSON(old.Type) {
			media = offered.JSON()
		}
		if media != nil {
			k.follow(where, old.Schema, media.Schema, t)
		}
	}
}
