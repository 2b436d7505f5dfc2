package validity

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/getkin/kin-openapi/openapi2"
	"github.com/getkin/kin-openapi/openapi2conv"
	"github.com/getkin/kin-openapi/openapi3"
)

// kin-openapi has types for Swagger 2.0, but no validator. The types tell which members exist and what they hold.
// Where an object has a counterpart in OpenAPI 3.0, the validator judges that.

func swaggerGrammar() *grammar {
	c := newCommon(Swagger2)
	items := &kind{noun: "items", validate: validateSwaggerValue, standIn: object{"type": "string"}}
	header := &kind{noun: "a header", validate: validateSwaggerValue, standIn: object{"type": "string"}}
	parameter := &kind{noun: "a parameter", validate: validateSwaggerParameter, standIn: object{"name": "x", "in": "query", "type": "string"}}
	for _, k := range []*kind{items, header, parameter.holds("schema", single, c.schema)} {
		k.holds("items", single, items)
	}
	response := &kind{noun: "a response", standIn: responseStandIn, validate: known(func(r *openapi2.Response) object { return r.Extensions }, "description")}
	response.holds("schema", single, c.schema).holds("headers", named, header)
	operation := &kind{noun: "an operation", standIn: object{"responses": responsesStandIn}, validate: known(func(o *openapi2.Operation) object { return o.Extensions }, "responses")}
	operation.holds("parameters", list, parameter).holds("responses", single, responsesOf(response)).holds("externalDocs", single, c.externalDocs)
	pathItem := &kind{noun: "a path", validate: known(func(p *openapi2.PathItem) object { return p.Extensions })}
	pathItem.holds(methods, single, operation).holds("parameters", list, parameter)
	paths := &kind{noun: "paths", others: pathItem}

	document := &kind{
		noun: "the document", standIn: object{"swagger": "2.0", "info": c.info.standIn, "paths": object{}},
		validate: known(func(d *openapi2.T) object { return d.Extensions }, "swagger", "info", "paths"),
	}
	document.holds("info", single, c.info).holds("paths", single, paths).holds("tags", list, c.tag).holds("externalDocs", single, c.externalDocs)
	document.holds("definitions", named, c.schema).holds("parameters", named, parameter).holds("responses", named, response)
	document.holds("securityDefinitions", named, &kind{noun: "this security scheme", validate: validateSwaggerScheme, standIn: object{"type": "basic"}})
	return &grammar{document: document, paths: paths, pathItem: pathItem, operation: operation, schema: c.schema}
}

// known judges an object by the members that it must have, and by those that its type does not know.
func known[T any](extensions func(*T) object, required ...string) func(context.Context, []byte) error {
	return func(_ context.Context, data []byte) error {
		value, err := decode[T](data)
		if err != nil {
			return err
		}
		members, err := decode[object](data)
		if err != nil {
			return err
		}
		if unknown := extensions(value); len(unknown) > 0 {
			return &openapi3.ExtraSiblingFieldsError{Fields: slices.Sorted(maps.Keys(unknown))}
		}
		for _, key := range required {
			if (*members)[key] == nil {
				return &openapi3.RequiredFieldError{Field: key}
			}
		}
		return nil
	}
}

var knownParameter = known(func(p *openapi2.Parameter) object { return p.Extensions })

func validateSwaggerParameter(ctx context.Context, data []byte) error {
	p, err := decode[openapi2.Parameter](data)
	if err = cmp.Or(err, knownParameter(ctx, data)); err != nil {
		return err
	}
	if p.In != "" && !slices.Contains([]string{"path", "query", "header", "formData", "body"}, p.In) {
		return complaint{field: "in", message: fmt.Sprintf(`"in" is %q, but must be path, query, header, formData or body`, p.In), final: true}
	}
	counterpart := openapi3.NewQueryParameter(p.Name).WithSchema(openapi3.NewSchema()).WithRequired(p.Required)
	if p.In == "" || p.In == "path" {
		counterpart.In = p.In
	}
	switch err := counterpart.Validate(ctx); {
	case err != nil:
		return err
	case p.In == "body" && p.Schema == nil:
		return complaint{message: `a body parameter must have "schema"`}
	case p.In == "body":
		return nil
	case p.Schema != nil:
		return complaint{field: "schema", message: `only a body parameter has "schema"; the others have "type"`, final: p.Type == nil}
	case p.In == "formData" && p.Type.Is("file"):
		return nil
	}
	return validateSwaggerValue(ctx, data)
}

// validateSwaggerValue judges what a header, its items and a parameter outside the body have in place of a schema.
func validateSwaggerValue(ctx context.Context, data []byte) error {
	p, err := decode[openapi2.Parameter](data)
	switch err = cmp.Or(err, knownParameter(ctx, data)); {
	case err != nil:
		return err
	case p.Type == nil:
		return &openapi3.RequiredFieldError{Field: "type"}
	case !slices.ContainsFunc([]string{"string", "number", "integer", "boolean", "array"}, p.Type.Is):
		return complaint{field: "type", message: `outside a body, "type" must be string, number, integer, boolean or array, or file in a form`, final: true}
	case p.Type.Is("array") && p.Items == nil:
		return complaint{message: arrayWithoutItems}
	}
	return validateDefault(p.Type, p.Default)
}

func validateSwaggerScheme(ctx context.Context, data []byte) error {
	s, err := decode[openapi2.SecurityScheme](data)
	if err = cmp.Or(err, known(func(s *openapi2.SecurityScheme) object { return s.Extensions }, "type")(ctx, data)); err != nil {
		return err
	}
	counterpart, err := openapi2conv.ToV3SecurityScheme(s)
	switch {
	case err != nil:
		return complaint{field: "flow", message: `"flow" must be implicit, password, application or accessCode`, final: true}
	case counterpart.Value.Type == "":
		return complaint{field: "type", message: fmt.Sprintf(`"type" is %q, but must be basic, apiKey or oauth2`, s.Type), final: true}
	}
	return counterpart.Validate(ctx)
}

// laterKeywords are those of OpenAPI 3.0 that a schema of Swagger 2.0 does not have.
var laterKeywords = []string{"anyOf", "deprecated", "not", "nullable", "oneOf", "writeOnly"}

// translateSwaggerSchema rewrites what a schema of Swagger 2.0 may say in another way than one of OpenAPI 3.0.
func translateSwaggerSchema(schema object) (complaints []complaint) {
	if _, isName := schema["discriminator"].(string); isName {
		delete(schema, "discriminator")
	}
	if _, several := schema["type"].([]any); several || schema["type"] == "file" || schema["type"] == "null" {
		delete(schema, "type")
	}
	// Swagger 2.0 asks for items only outside a schema.
	schema["items"] = object{}
	for _, key := range laterKeywords {
		if _, has := schema[key]; has {
			complaints = append(complaints, complaint{field: key, message: fmt.Sprintf("%q needs OpenAPI 3.0", key)})
			delete(schema, key)
		}
	}
	return complaints
}
