package custom

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// outline is a JSON object that describes a part of a spec, alike for Swagger 2.0 and OpenAPI 3.
// References are resolved, and what is not stated is left out.
type outline = map[string]any

// deepest is how many levels of properties an outline has. In a large spec, every schema leads to all others.
const deepest = 3

func withoutEmpty(o outline) outline {
	maps.DeleteFunc(o, func(_ string, value any) bool {
		list, isList := value.([]any)
		object, isObject := value.(outline)
		return value == nil || value == "" || isList && len(list) == 0 || isObject && len(object) == 0
	})
	return o
}

func outlineOfOperation(op *model.Operation) outline {
	var tags []any
	for _, tag := range op.Tags {
		tags = append(tags, tag)
	}
	responses := outline{}
	for _, r := range op.Responses {
		responses[r.Status] = outlineOfContent(r.Content, r.JSON())
	}
	o := outline{
		"method": op.Method, "path": op.Prefix + op.Path, "operationId": op.ID, "summary": op.Summary, "description": op.Description,
		"tags": tags, "deprecated": op.Deprecated, "secured": op.Secured(), "responses": responses,
	}
	if op.Body != nil {
		o["requestBody"] = outlineOfContent(op.Body.Content, op.Body.JSON())
	}
	maps.Copy(o, op.Extensions)
	o = withoutEmpty(o)
	// The list stays when it is empty, so that a rule about each parameter passes.
	parameters := []any{}
	for _, p := range op.Parameters {
		parameter := outlineOfInput(p.Schema, p.Required, deepest)
		parameter["name"], parameter["in"] = p.Name, string(p.In)
		parameters = append(parameters, parameter)
	}
	o["parameters"] = parameters
	return o
}

// outlineOfContent has the schema of the JSON medium, which may be nil, or else of the first.
func outlineOfContent(content []*spec.Media, preferred *spec.Media) outline {
	o, types := outline{}, []any{}
	for _, media := range content {
		if types = append(types, spec.BareType(media.Type)); preferred == nil {
			preferred = media
		}
	}
	if o["mediaTypes"] = types; preferred != nil {
		o["schema"] = outlineOfSchema(preferred.Schema, deepest)
	}
	return withoutEmpty(o)
}

func outlineOfInput(s *schema.Schema, required bool, depth int) outline {
	o := outlineOfSchema(s, depth)
	o["required"] = required
	return o
}

func outlineOfSchema(s *schema.Schema, depth int) outline {
	if s == nil {
		return outline{}
	}
	flat := s.Flat()
	o := outline{"name": s.Name, "type": s.Kind(), "format": flat.Format, "enum": flat.Enum, "default": flat.Default}
	for key, limit := range map[string]*int{"minLength": flat.MinLength, "maxLength": flat.MaxLength, "minItems": flat.MinItems, "maxItems": flat.MaxItems} {
		if limit != nil {
			o[key] = json.Number(strconv.Itoa(*limit))
		}
	}
	for key, bound := range map[string]json.Number{"minimum": flat.Minimum, "maximum": flat.Maximum} {
		if bound != "" {
			o[key] = bound
		}
	}
	if depth > 0 {
		properties := outline{}
		for _, p := range flat.Properties {
			properties[p.Name] = outlineOfInput(p.Schema, slices.Contains(flat.Required, p.Name), depth-1)
		}
		o["properties"], o["items"] = properties, outlineOfSchema(flat.Items, depth-1)
	}
	return withoutEmpty(o)
}
