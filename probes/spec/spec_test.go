package spec_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

const (
	swagger = "swagger: '2.0'\ninfo: {title: t, version: '1'}\n"
	v30     = "openapi: 3.0.3\ninfo: {title: t, version: '1'}\n"
	v31     = "openapi: 3.1.0\ninfo: {title: t, version: '1'}\n"
	ok      = "responses: {'200': {description: ok}}"
	aPath   = "paths: {/a: {get: {" + ok + "}}}\n"
)

func lint(t *testing.T, c suites.Config) *reports.Report {
	t.Helper()
	c.Checks = []string{"spec"}
	r, err := suites.Lint(t.Context(), c)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return r
}

func lintText(t *testing.T, text string) *reports.Report {
	t.Helper()
	return lint(t, suites.Config{Spec: testrun.File(t, "openapi.yaml", text)})
}

// found lists the findings as "file:line operation: cause".
func found(r *reports.Report) (all []string) {
	for _, result := range r.Results {
		for _, f := range result.Findings {
			all = append(all, fmt.Sprintf("%s:%d %s: %s", filepath.Base(f.Spec.File), f.Spec.Line, result.Operation, f.Cause))
		}
	}
	return all
}

func schema(head, text string) string {
	if head == swagger {
		return head + aPath + "definitions: {S: " + text + "}\n"
	}
	return head + aPath + "components: {schemas: {S: " + text + "}}\n"
}

func parameter(head, text string) string {
	return head + "paths: {/a: {get: {parameters: [" + text + "], " + ok + "}}}\n"
}

func component(head, section, text string) string {
	return head + aPath + "components: {" + section + ": {C: " + text + "}}\n"
}

func TestEachMistakeIsOneFinding(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"openapi: 3.0.3\ninfo: {title: t}\n" + aPath:               `info must have "version"`,
		"openapi: 3.0.3\ninfo: {title: t, version: 1.5}\n" + aPath: `"version" should be a string, not the number 1.5`,
		"info: {title: t, version: '1'}\n" + aPath:                 `the document must have "openapi"`,
		v30 + aPath + "webhooks: {}":                               `"webhooks" needs OpenAPI 3.1`,
		v30 + aPath + "definitions: {}":                            `the document has no member "definitions"`,
		v30 + aPath + "tags: [{name: a}, {name: a}]":               `the tag "a" is declared twice`,
		v30 + aPath + "tags: {name: a}":                            `should be a list, not an object`,
		v30 + aPath + "security: [{key: []}]":                      `the security scheme "key" is not declared`,
		v30 + aPath + "servers: [{}]":                              `a server must have "url"`,
		v30 + aPath + "x-a: 1\nx-a: 2":                             `has the key "x-a" twice`,
		v30 + aPath + "components: {schemas: {图书: {}, 作者: {}}}":    `names may have only`,

		v30 + "paths: {a: {get: {" + ok + "}}}":                                                     `must start with "/"`,
		v30 + "paths: {/a: {get: {}}}":                                                              `GET /a: invalid: an operation must have "responses"`,
		v30 + "paths: {/a: {get: 5}}":                                                               `at paths./a.get: an operation should be an object`,
		v30 + "paths: {/a: {get: {responses: {}}}}":                                                 `at least one response`,
		v30 + "paths: {/a: {get: {responses: {ok: {description: ok}}}}}":                            `"ok" is not a status code`,
		v30 + "paths: {/a: {get: {responses: {200: {}}}}}":                                          `GET /a: invalid at responses.200: a response must have "description"`,
		v30 + "paths: {'/a/{id}': {get: {" + ok + "}}}":                                             `GET /a/{id}: invalid: the path has {id}, but no path parameter`,
		v30 + "paths: {'/{a}': {}, '/{b}': {}}":                                                     `differ only in the names`,
		v30 + "paths: {/a: {get: {operationId: a, " + ok + "}, put: {operationId: a, " + ok + "}}}": `PUT /a: invalid: the operationId "a" is that of GET /a too`,

		parameter(v30, "{name: a, in: body, schema: {}, style: simple}"):                     `"in" is "body", but must be`,
		parameter(v30, "{name: a, schema: {}}"):                                              `a parameter must have "in"`,
		parameter(v30, "{name: a, in: query}"):                                               `must have "schema" or "content"`,
		parameter(v30, "{name: a, in: query, content: {a/b: {}, c/d: {}}}"):                  `one media type only`,
		parameter(v30, "{name: a, in: header, style: form, schema: {}}"):                     `no style "form" for a header`,
		parameter(v30, "{name: a, in: path, required: true, schema: {}}"):                    `is declared, but the path has no {a}`,
		parameter(v30, "{name: a, in: query, schema: {}}, {name: a, in: query, schema: {}}"): `"a" is declared twice`,
		component(v30, "parameters", "{name: a, in: path, schema: {}}"):                      `must have "required: true"`,
		component(v30, "parameters", "{name: a, in: path, required: 'true', schema: {}}"):    `"required" should be true or false`,
		component(v30, "headers", "{name: a, schema: {}}"):                                   `a header must not have "name"`,
		component(v30, "links", "{}"):                                                        `must have "operationId" or "operationRef"`,
		component(v30, "examples", "{value: 1, externalValue: a}"):                           `exclude each other`,
		component(v30, "securitySchemes", "{type: basic}"):                                   `"type" is "basic", but must be`,
		component(v30, "securitySchemes", "{type: mutualTLS}"):                               `only since OpenAPI 3.1`,
		component(v30, "securitySchemes", "{type: oauth2, flows: {password: {scopes: {}}}}"): `this flow must have "tokenUrl"`,

		schema(v30, "{type: array}"):                        `an array must have "items"`,
		schema(v30, "{type: int}"):                          `"type" is "int"`,
		schema(v30, "{type: [string, 'null']}"):             `only since OpenAPI 3.1`,
		schema(v30, "{const: 1}"):                           `"const" needs OpenAPI 3.1`,
		schema(v30, "{required: [a, a]}"):                   `names "a" twice`,
		schema(v30, "{properties: {a: {required: true}}}"):  `at components.schemas.S.properties.a: "required" should be a list of strings`,
		schema(v30, "{type: integer, default: '1'}"):        `"default" is not of the type integer`,
		schema(v30, "{minLength: -1}"):                      `a whole number that is not negative`,
		schema(v30, "{items: true}"):                        `a schema should be an object, not true`,
		schema(v30, "{$ref: '#/components/schemas/Gone'}"):  `leads nowhere`,
		schema(v30, "{$ref: '#/components/schemas/S'}"):     `leads back to itself`,
		schema(v30, "{$ref: gone.yaml}"):                    `leads nowhere`,
		schema(v31, "{minimum: 1, exclusiveMinimum: true}"): `must be a number since OpenAPI 3.1`,
		schema(v31, "{$defs: {a: {multipleOf: 0}}}"):        `must be above zero`,

		swagger + aPath + "servers: []":                                       `the document has no member "servers"`,
		swagger + aPath + "securityDefinitions: {a: {type: http}}":            `must be basic, apiKey or oauth2`,
		swagger + aPath + "securityDefinitions: {a: {type: apiKey, name: a}}": `must have "in"`,
		swagger + "paths: {/a: {get: {responses: {200: {}}}}}":                `a response must have "description"`,
		parameter(swagger, "{name: a, in: query}"):                            `a parameter must have "type"`,
		parameter(swagger, "{name: a, in: query, type: object}"):              `outside a body`,
		parameter(swagger, "{name: a, in: query, type: array}"):               `an array must have "items"`,
		parameter(swagger, "{name: a, in: query, schema: {}}"):                `only a body parameter has "schema"`,
		parameter(swagger, "{name: a, in: body}"):                             `a body parameter must have "schema"`,
		parameter(swagger, "{name: a, in: cookie, type: string}"):             `"in" is "cookie"`,
		schema(swagger, "{nullable: true}"):                                   `"nullable" needs OpenAPI 3.0`,
	} {
		NewWithT(t).Expect(found(lintText(t, text))).To(ConsistOf(ContainSubstring(want)), text)
	}
}

func TestWhatIsLawfulDrawsNoFinding(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"openapi: 3.0.3\ninfo: {title: '', version: '', x-a: {type: 5}}\n" + aPath,
		v30 + aPath + "servers: [{url: ''}, {url: /v1, variables: {unused: {default: ''}}}]",
		v30 + "paths: {x-a: 1, /a: {x-a: 1, get: {responses: {x-a: 1, 2XX: {description: ''}}}}}",
		v30 + "paths: {'/a/{id:b}': {parameters: [{name: 'id:b', in: path, required: true, schema: {}}], get: {" + ok + "}}}",
		parameter(v30, "{name: a, in: query, style: deepObject, schema: {type: object}}"),
		parameter(v30, "{name: a, in: query, schema: {}}, {name: a, in: header, schema: {}}"),
		parameter(v30, "{name: a, in: query, schema: {type: integer}, examples: {a: {value: text}, b: {summary: none}, c: {value: null}}}"),
		component(v30, "requestBodies", "{content: {application/json: {}, 'application/JSON': {}, '*/*': {encoding: {a: {contentType: 'a/b, c/*'}}}}}"),
		component(v30, "securitySchemes", "{type: http, scheme: Bearer, bearerFormat: JWT}"),
		component(v30, "callbacks", "{'{$request.body#/url}': {post: {"+ok+"}}}"),
		schema(v30, "{type: string, pattern: '^(?!a)(?<=b)\\p{Han}', format: shelfmark, example: 5}"),
		schema(v30, "{type: string, enum: [a], default: b}"),
		schema(v30, "{type: array, items: {}, default: [1], minItems: 1.0, maxItems: 99999999999999999999999}"),
		schema(v30, "{type: number, maximum: 1e999, default: 1, nullable: true}"),
		schema(v30, "{additionalProperties: false, properties: {$ref: {}, x-a: {}, required: {}, s: {$ref: '#/components/schemas/S', type: ignored}}}"),
		schema(v31, "{type: [array, 'null'], prefixItems: [true], items: false, const: 1, examples: [1], exclusiveMinimum: 1, nullable: maybe, unknown: 1}"),
		schema(v31, "{type: integer, default: none, readOnly: true, writeOnly: true, $defs: {a: {$anchor: a}}, not: {$ref: '#a', description: d}}"),
		component(v31, "pathItems", "{get: {}}"),
		v31 + "webhooks: {a: {post: {}}}",
		swagger + "paths: {'/{a}': {}, '/{b}': {}}\ndefinitions: {'Page«图书»': {}}",
		swagger + aPath + "securityDefinitions: {a: {type: oauth2, flow: application, tokenUrl: /t, scopes: {}}, b: {type: basic}}\nsecurity: [{a: []}]",
		parameter(swagger, "{name: a, in: formData, type: file}, {name: b, in: query, type: array, collectionFormat: tsv, items: {type: integer}}"),
		schema(swagger, "{discriminator: kind, properties: {a: {type: file}, b: {type: [string, 'null']}, c: {type: array, items: [{}]}}}"),
	} {
		r := lintText(t, text)
		g := NewWithT(t)
		g.Expect(found(r)).To(BeEmpty(), text)
		g.Expect(r.Results).To(HaveEach(And(HaveField("Outcome", reports.Pass), HaveField("Omitted", BeEmpty()))), text)
	}
}

func TestEveryProblemHasItsFileItsLineAndItsOperation(t *testing.T) {
	t.Parallel()
	folder, g := t.TempDir(), NewWithT(t)
	for name, text := range map[string]string{
		"openapi.yaml": v30 + "paths:\n  /a:\n    $ref: a.yaml\n",
		"a.yaml":       "get:\n  summry: a\n  responses:\n    200:\n      content: {a/b: {schema: {$ref: 'book.json#/Book'}}}\n",
		"book.json":    "{\"Book\": {\n\"type\": \"array\",\n\"const\": 1,\n\"minItems\": \"1\",\n\"min\": 1}}",
	} {
		g.Expect(os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600)).To(Succeed())
	}
	r := lint(t, suites.Config{Spec: filepath.Join(folder, "openapi.yaml")})
	g.Expect(found(r)).To(ConsistOf(
		HavePrefix(`a.yaml:2 GET /a: invalid: an operation has no member "summry"`),
		HavePrefix(`a.yaml:4 GET /a: invalid at responses.200: a response must have "description"`),
		HavePrefix(`book.json:1 (service): invalid at book.json#/Book: an array must have "items"`),
		HavePrefix(`book.json:3 (service): invalid at book.json#/Book: "const" needs`),
		HavePrefix(`book.json:4 (service): invalid at book.json#/Book: "minItems" should be`),
		HavePrefix(`book.json:5 (service): invalid at book.json#/Book: a schema has no member "min"`),
	))
	g.Expect(r).To(suites.Conform(), "it only warns")
}

func TestARemoteRefIsFetchedOnlyWhereThatIsAllowed(t *testing.T) {
	t.Parallel()
	var fetched atomic.Int32
	remote := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fetched.Add(1)
		fmt.Fprint(w, "type: int")
	}))
	defer remote.Close()
	g := NewWithT(t)
	c := suites.Config{Spec: testrun.File(t, "openapi.yaml", schema(v30, "{$ref: '"+remote.URL+"/s.yaml'}"))}
	r := lint(t, c)
	g.Expect(found(r)).To(BeEmpty())
	g.Expect(r.Results[1].Omitted).To(ConsistOf(HaveField("Reason", ContainSubstring("--allow-remote-refs"))))

	c.AllowRemoteRefs = true
	g.Expect(suites.Preview(t.Context(), c)).NotTo(BeNil())
	g.Expect(fetched.Load()).To(BeZero(), "plan does not validate, and no operation uses the schema")
	g.Expect(found(lint(t, c))).To(ConsistOf(ContainSubstring(`"type" is "int"`)))
	g.Expect(fetched.Load()).To(BeEquivalentTo(1))
}

func TestUnknownRulesAreNotGuessedAt(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	later := lintText(t, strings.Replace(v31, "3.1.0", "3.2.0", 1)+aPath+"$self: /a")
	g.Expect(later.Results).To(HaveEach(And(HaveField("Outcome", reports.Skip), HaveField("Message", ContainSubstring("OpenAPI 3.2.0")))))

	draft := lintText(t, schema(v31, "{$schema: 'http://json-schema.org/draft-04/schema#', exclusiveMinimum: true}"))
	g.Expect(found(draft)).To(BeEmpty())
	g.Expect(draft.Results[1].Omitted).To(ConsistOf(HaveField("Reason", ContainSubstring("draft-04"))))
}

func TestLintRunsItUnderEveryProfile(t *testing.T) {
	t.Parallel()
	for _, name := range profile.BuiltinNames() {
		r, err := suites.Lint(t.Context(), suites.Config{Profile: name, Spec: testrun.File(t, "openapi.yaml", schema(v30, "{type: int}"))})
		NewWithT(t).Expect(r, err).To(suites.HaveFinding("spec/valid", reports.Service), name)
	}
}
