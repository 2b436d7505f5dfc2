package validity

import (
	"context"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
)

// object is a JSON object.
type object = map[string]any

// kind is a type of object that OpenAPI defines.
type kind struct {
	// noun names one in a message: "a parameter".
	noun string
	// validate has kin-openapi decode and judge one. It is nil where the object is only a container.
	validate func(ctx context.Context, data []byte) error
	// standIn is a small object of this kind that is valid.
	standIn object
	// fields are the members that hold other objects.
	fields map[string]field
	// others is what the remaining members hold, where the author chooses their names.
	others *kind
}

type shape int

const (
	single shape = iota
	list
	// named is an object with one for each member.
	named
)

// field is a member that holds objects.
type field struct {
	kind  *kind
	shape shape
	// orBool and orList allow those in place of a single object.
	orBool, orList bool
	// optional is set where null counts as leaving the member out.
	optional bool
}

func (k *kind) field(key string) (field, bool) {
	if f, ok := k.fields[key]; ok {
		return f, true
	}
	return field{kind: k.others}, k.others != nil && !isExtension(key) && key != "$ref"
}

// holds declares members, given as words, that hold objects of another kind.
func (k *kind) holds(keys string, s shape, inner *kind) *kind {
	if k.fields == nil {
		k.fields = map[string]field{}
	}
	for key := range strings.FieldsSeq(keys) {
		k.fields[key] = field{kind: inner, shape: s, optional: true}
	}
	return k
}

// grammar says which objects a document of one version is made of.
type grammar struct {
	document, paths, pathItem, operation, schema *kind
	// components is nil in Swagger 2.0.
	components *kind
}

var grammars = sync.OnceValue(func() map[Version]*grammar {
	return map[Version]*grammar{Swagger2: swaggerGrammar(), OpenAPI30: openAPIGrammar(OpenAPI30), OpenAPI31: openAPIGrammar(OpenAPI31)}
})

const methods = "get put post delete options head patch trace"

// common are the kinds that all versions share.
type common struct {
	info, tag, externalDocs, schema *kind
}

func newCommon(v Version) common {
	docs := &kind{noun: "externalDocs", validate: as[openapi3.ExternalDocs], standIn: object{"url": "x"}}
	info := &kind{noun: "info", validate: as[openapi3.Info], standIn: object{"title": "x", "version": "x"}}
	info.holds("contact", single, &kind{noun: "a contact", validate: as[openapi3.Contact]})
	info.holds("license", single, &kind{noun: "a license", validate: as[openapi3.License], standIn: object{"name": "x"}})
	tag := &kind{noun: "a tag", validate: as[openapi3.Tag], standIn: object{"name": "x"}}

	schema := &kind{noun: "a schema", validate: validateSchema(v)}
	schema.holds("externalDocs", single, docs).holds("xml", single, &kind{noun: "xml", validate: as[openapi3.XML]})
	schema.holds("allOf anyOf oneOf", list, schema).holds("not", single, schema).holds("properties", named, schema)
	schema.fields["items"] = field{kind: schema, optional: true, orList: v == Swagger2}
	schema.fields["additionalProperties"] = field{kind: schema, optional: true, orBool: true}
	if v != Swagger2 {
		schema.holds("discriminator", single, &kind{noun: "a discriminator", validate: as[openapi3.Discriminator]})
	}
	if v == OpenAPI31 {
		schema.holds("if then else contains propertyNames unevaluatedItems unevaluatedProperties contentSchema", single, schema)
		schema.holds("prefixItems", list, schema).holds("$defs patternProperties dependentSchemas", named, schema)
	}
	return common{info: info, tag: tag.holds("externalDocs", single, docs), externalDocs: docs, schema: schema}
}

var (
	responseStandIn  = object{"description": "x"}
	responsesStandIn = object{"200": responseStandIn}
)

func openAPIGrammar(v Version) *grammar {
	c := newCommon(v)
	server := &kind{noun: "a server", validate: as[openapi3.Server], standIn: object{"url": "/"}}
	server.holds("variables", named, &kind{noun: "a server variable", validate: as[openapi3.ServerVariable], standIn: object{"default": "x"}})
	example := &kind{noun: "an example", validate: as[openapi3.Example], standIn: object{"value": "x"}}
	link := &kind{noun: "a link", validate: as[openapi3.Link], standIn: object{"operationId": "x"}}
	link.holds("server", single, server)

	media := &kind{noun: "a media type", validate: as[openapi3.MediaType]}
	header := &kind{noun: "a header", validate: as[openapi3.Header], standIn: object{"schema": object{}}}
	parameter := &kind{noun: "a parameter", validate: as[openapi3.Parameter], standIn: object{"name": "x", "in": "query", "schema": object{}}}
	for _, k := range []*kind{media, header, parameter} {
		k.holds("schema", single, c.schema).holds("examples", named, example)
	}
	encoding := &kind{noun: "an encoding", validate: as[openapi3.Encoding]}
	media.holds("encoding", named, encoding.holds("headers", named, header))
	body := &kind{noun: "a request body", validate: as[openapi3.RequestBody], standIn: object{"content": object{}}}
	response := &kind{noun: "a response", validate: as[openapi3.Response], standIn: responseStandIn}
	response.holds("headers", named, header).holds("links", named, link)
	for _, k := range []*kind{header, parameter, body, response} {
		k.holds("content", named, media)
	}

	pathItem := &kind{noun: "a path", validate: as[openapi3.PathItem]}
	callback := &kind{noun: "a callback", others: pathItem}
	operation := &kind{noun: "an operation", validate: as[openapi3.Operation], standIn: object{"responses": responsesStandIn}}
	operation.holds("responses", single, responsesOf(response)).holds("requestBody", single, body)
	operation.holds("callbacks", named, callback).holds("externalDocs", single, c.externalDocs)
	for _, k := range []*kind{pathItem.holds(methods, single, operation), operation} {
		k.holds("parameters", list, parameter).holds("servers", list, server)
	}

	flows := &kind{noun: "flows", validate: as[openapi3.OAuthFlows]}
	for name, urls := range map[string]string{"implicit": "authorizationUrl", "password": "tokenUrl", "clientCredentials": "tokenUrl", "authorizationCode": "authorizationUrl tokenUrl"} {
		standIn := object{"scopes": object{}}
		for key := range strings.FieldsSeq(urls) {
			standIn[key] = "x"
		}
		flows.holds(name, single, &kind{noun: "this flow", validate: validateFlow(name), standIn: standIn})
	}
	scheme := &kind{noun: "this security scheme", validate: as[openapi3.SecurityScheme], standIn: object{"type": "http", "scheme": "basic"}}

	components := &kind{noun: "components", validate: as[openapi3.Components]}
	for key, k := range map[string]*kind{
		"schemas": c.schema, "responses": response, "parameters": parameter, "examples": example, "requestBodies": body,
		"headers": header, "securitySchemes": scheme.holds("flows", single, flows), "links": link, "callbacks": callback,
	} {
		components.holds(key, named, k)
	}
	paths := &kind{noun: "paths", others: pathItem}
	document := &kind{noun: "the document", validate: as[openapi3.T], standIn: object{"openapi": "3.0.3", "info": c.info.standIn, "paths": object{}}}
	document.holds("info", single, c.info).holds("servers", list, server).holds("paths", single, paths)
	document.holds("components", single, components).holds("tags", list, c.tag).holds("externalDocs", single, c.externalDocs)
	if v == OpenAPI31 {
		document.standIn["openapi"] = "3.1.0"
		document.holds("webhooks", named, pathItem)
		components.holds("pathItems", named, pathItem)
	}
	return &grammar{document: document, paths: paths, pathItem: pathItem, operation: operation, schema: c.schema, components: components}
}

func responsesOf(response *kind) *kind {
	return &kind{noun: "responses", validate: validateResponses, standIn: responsesStandIn, others: response}
}
