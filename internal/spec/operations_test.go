package spec_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec"
)

var operationCases = map[string]struct{ text, want string }{
	"path-level parameters": {v30 + `paths:
  /a/{id}:
    parameters: [{name: id, in: path}, {name: q, in: query}, {name: X-A, in: header}, {name: id, in: cookie}]
    get:
      parameters: [{name: q, in: query, required: yes, type: integer}, {name: x-a, in: header, required: 'true'}]`, `
GET /a/{id}
  path id! simple {}
  query q! form* {integer}
  header x-a! simple {}
  cookie id form* {}`},

	"headers that other parts describe": {v30 + `paths:
  /a:
    get:
      parameters: [{name: Accept, in: header}, {name: content-type, in: header}, {name: Authorization, in: header}, {name: accept, in: query}]
      responses: {200: {headers: {Content-Type: {}, ETag: {required: true, schema: {type: string}}}}}`, `
GET /a
  query accept form* {}
  200
    header ETag! simple {string}`},

	"styles and examples": {v30 + `paths:
  /a/{m}:
    post:
      parameters:
        - {name: m, in: path, style: matrix, explode: true, example: 007, schema: {type: string}}
        - {name: p, in: query, style: pipeDelimited, examples: {one: {$ref: '#/components/examples/one'}}}
        - {name: d, in: query, style: deepObject}
        - {name: j, in: query, content: {application/json: {schema: {type: object}}}}
        - {name: w, in: header, style: form}
      requestBody:
        content:
          multipart/form-data: {encoding: {a: {contentType: image/png}, b: {explode: false}}}
          JSON: {example: {n: 1}}
components: {examples: {one: {value: [1]}}}`, `
POST /a/{m}
  path m! matrix* {string} e.g. ['007']
  query p pipeDelimited {} e.g. [[1]]
  query d deepObject* {}
  query j form* application/json {object}
  header w simple {}
  body multipart/form-data a=image/png* b=form application/json e.g. [map[n:1]]
line 10: the style "form" does not exist for a header parameter; the default is used
line 14: "JSON" is not a media type; application/json is assumed`},

	"parts lost to references": {v30 + `paths:
  /a/{id}:
    put:
      parameters: [{$ref: '#/x/id'}, {$ref: '#/x/limit'}]
      requestBody: {$ref: '#/x/body'}
      responses: {200: {$ref: '#/x/ok'}}
  /b: {$ref: '#/x/b'}`, `
PUT /a/{id}
  path id! simple {Defect}
  query limit form* {Defect}
  body application/json {Defect}
  200 implied */* {Defect}
line 5: $ref "#/x/id" cannot be followed: there is nothing at that place
line 5: $ref "#/x/limit" cannot be followed: there is nothing at that place
line 6: $ref "#/x/body" cannot be followed: there is nothing at that place
line 7: $ref "#/x/ok" cannot be followed: there is nothing at that place
line 8: $ref "#/x/b" cannot be followed: there is nothing at that place`},

	"paths and parameters that disagree": {v30 + `paths:
  /a/{id}: {get: {}, delete: {}}
  /b/:id: {get: {parameters: [{name: id, in: path}, {in: query}, {name: x, in: url}, {name: a b, in: header}]}}`, `
GET /a/{id}
  path id! simple {Defect}
DELETE /a/{id}
  path id! simple {Defect}
GET /b/:id
line 3: the path parameter "id" of /a/{id} is not declared
line 4: a parameter has no name
line 4: the parameter "x" is in "url", which is no place for one
line 4: "a b" cannot be the name of a header
line 4: the path parameter "id" is declared, but /b/:id has no {id}`},

	"queries and fragments in paths": {v30 + `paths:
  /a?acl&kind=b%20c: {get: {}}
  /a?q={term}: {get: {parameters: [{name: term, in: path, schema: {type: integer}}]}}
  /a#List: {get: {}}
  /a{?page,size}: {get: {}}
  a: {get: {}}
  /a: {get: {}}
  x-note: {get: {}}`, `
GET /a?acl&kind=b%20c as /a
  query acl! form* fixed {string Enum:['']}
  query kind! form* fixed {string Enum:['b c']}
GET /a?q={term} as /a
  query q! form* {integer}
GET /a#List as /a
GET /a{?page,size} as /a
GET /a
line 8: GET /a is described twice; the first is used`},

	"router syntax": {v30 + `paths:
  /a/{id:[0-9]{1,3}}.{ext}/{rest+}:
    get: {parameters: [{name: id, in: path}, {name: ext, in: path}, {name: rest+, in: path}]}`, `
GET /a/{id:[0-9]{1,3}}.{ext}/{rest+} as /a/{id}.{ext}/{rest}
  path id! simple {}
  path ext! simple {}
  path rest! simple reserved {}`},

	"path items by reference": {v31 + `paths:
  /a: {$ref: '#/components/pathItems/a', put: {}, parameters: [{name: q, in: query}]}
components: {pathItems: {a: {get: {responses: {2xx: {}, Default: , ok: {}, x-a: {}}}}}}`, `
PUT /a
  query q form* {}
GET /a
  query q form* {}
  2XX
  default
line 4: "ok" is not a status code`},

	"anchors, merge keys and a repeated key": {v30 + `x-errors: &errors {404: {}, 500: {}}
paths:
  /a: {put: {}}
  /a: {get: {responses: {200: {}, <<: *errors}}}`, `
GET /a
  404
  500
  200
line 5: the key "/a" is repeated; its last value is used`},

	"OpenAPI 3.2": {v32 + `paths:
  /a:
    query: {parameters: [{name: q, in: querystring, content: {application/x-www-form-urlencoded: {schema: {type: object}}}}]}
    additionalOperations:
      COPY: {parameters: [{name: q, in: querystring, content: {application/json: {}}}]}
      NO GOOD: {}`, `
QUERY /a
  query q form* {object}
COPY /a
line 6: the querystring parameter "q" is not a form, and is left out
line 7: "NO GOOD" is not an HTTP method`},

	"links": {v30 + `paths:
  /a:
    post:
      responses:
        201:
          links:
            byID: {operationId: read, parameters: {path.id: $response.body#/id}}
            byRef: {operationRef: '#/paths/~1a~1%7Bid%7D/get', parameters: {id: 5}}
            gone: {operationId: gone}
            unclear: {operationId: twice}
            elsewhere: {operationRef: 'https://other.test/api#/paths/~1a/get'}
  /a/{id}: {get: {operationId: read, parameters: [{name: id, in: path}]}}
  /b: {get: {operationId: twice}, put: {operationId: twice}}`, `
POST /a
  201
    link GET /a/{id} map[id:$response.body#/id]
    link GET /a/{id} map[id:5]
GET /a/{id}
  path id! simple {}
GET /b
PUT /b
line 10: a link names the operationId "gone", which no operation has
line 14: the operationId "twice" is used more than once`},

	"security and servers of operations": {v30 + `servers: [{url: /v1}]
security: [{key: []}]
paths:
  /a: {get: {}, put: {security: []}, post: {security: [{key: []}, {}]}, patch: {security: [{gone: []}]}, head: {security: [{odd: []}]}}
  /b: {servers: [{url: /v2}], get: {}, put: {servers: [{url: 'https://b.test/v1'}]}}
components: {securitySchemes: {key: {type: apiKey, in: query, name: k}, odd: {type: jwt}}}`, `
GET /a secured
PUT /a
POST /a
PATCH /a
HEAD /a
GET /b under /v2 secured
PUT /b secured
line 5: the security scheme "gone" is not declared
line 7: the security scheme "odd" cannot be used: its type "jwt" is unknown`},

	"collectionFormat": {v2 + `paths:
  /a/{ids}:
    get:
      parameters:
        - {name: ids, in: path, type: array}
        - {name: a, in: query, type: array, items: {type: integer}, x-example: [1]}
        - {name: m, in: query, type: array, collectionFormat: multi}
        - {name: s, in: query, type: array, collectionFormat: ssv}
        - {name: t, in: query, type: array, collectionFormat: tsv}
        - {name: p, in: query, type: array, collectionFormat: pipes}`, `
GET /a/{ids}
  path ids! simple {array}
  query a form {array Items:{integer} Examples:[[1]]} e.g. [[1]]
  query m form* {array}
  query s spaceDelimited {array}
  query t tabDelimited {array}
  query p pipeDelimited {array}`},

	"a file as an object": {v2 + `paths:
  /a:
    post: {consumes: [image/png], parameters: [{name: f, in: body, schema: {type: object, format: file}}]}`, `
POST /a
  body image/png {string Format:binary}`},

	"consumes and produces": {v2 + `consumes: [application/xml]
produces: [text/csv]
paths:
  /a:
    parameters: [{name: shared, in: body, schema: {type: string}}]
    post: {responses: {200: {schema: {type: string}, examples: {text/csv: a}}, 204: {}}}
    put:
      consumes: []
      produces: []
      parameters: [{name: own, in: body, required: true, schema: {type: object}}]
      responses: {200: {schema: {type: object}, headers: {X-N: {type: integer}}}, 206: {schema: {type: file}}}`, `
POST /a
  body application/xml {string}
  200 text/csv {string} e.g. ['a']
  204
PUT /a
  body! application/json {object}
  200 implied application/json {object}
    header X-N simple {integer}
  206 implied application/octet-stream {string Format:binary}`},

	"formData": {v2 + `consumes: [application/json]
paths:
  /a:
    post: {parameters: [{name: tags, in: formData, type: array}]}
    put: {parameters: [{name: f, in: formData, type: file, required: true}]}
    patch: {consumes: [multipart/form-data], parameters: [{name: n, in: formData, type: integer}]}`, `
POST /a
  body application/x-www-form-urlencoded {object Properties:[tags={array}]} tags=form
PUT /a
  body! multipart/form-data {object Properties:[f={string Format:binary}] Required:[f]}
PATCH /a
  body multipart/form-data {object Properties:[n={integer}]}`},
}

func TestOperations(t *testing.T) {
	for name, c := range operationCases {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(c.want, outline(parse(t, c.text))); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestDescriptiveFields(t *testing.T) {
	g := NewWithT(t)
	d := parse(t, `openapi: 3.0
info: {title: 图书, version: 1.10}
paths:
  /a:
    get: {tags: books, description: "Lists them.\nAll of them.", deprecated: true, x-cost: 2, x-more: {a: 1}}`)
	g.Expect([]string{d.Source, d.Format, d.Title, d.Version}).To(Equal([]string{"api.yaml", "OpenAPI 3.0", "图书", "1.10"}))
	g.Expect(d.Position.Line).To(Equal(2))
	g.Expect(*d.Operations[0]).To(Equal(spec.Operation{
		Method: "GET", Path: "/a", Tags: []string{"books"}, Summary: "Lists them.", Description: "Lists them.", Deprecated: true,
		Extensions: map[string]any{"x-cost": json.Number("2")}, Position: spec.Position{File: "api.yaml", Line: 5},
	}))
}

func TestBasePath(t *testing.T) {
	for text, want := range map[string]string{
		v2 + "basePath: /v1/":                            "/v1",
		v2 + "basePath: /\nhost: a.test":                 "",
		v2 + "basePath: v1\nhost: 'https://a.test/api/'": "/api/v1",
		v2 + "basePath: 'http://a.test/v1'":              "/v1",
		v30:                                              "",
		v30 + "servers: [{url: 'https://a.test'}, {url: /v2}]": "",
		v30 + "servers: [{url: 'https://a.test/v1/?a=b'}]":     "/v1",
		v30 + "servers: [{url: //a.test/v1}]":                  "/v1",
		v30 + "servers: [{url: a.test/v1}]":                    "/v1",
		v30 + "servers: [{url: 'localhost:8080/v1'}]":          "/v1",
		v30 + "servers: [{url: 10.0.0.1/v1}]":                  "/v1",
		v30 + "servers: [{url: '{{baseUrl}}/v1'}]":             "/v1",
		v30 + "servers: [{url: v1.2/api}]":                     "/v1.2/api",
		v30 + "servers: [{url: ./v1}]":                         "/v1",
		v30 + "servers: ['https://a.test/v1']":                 "/v1",
		v30 + "servers: [{url: 'https://{h}:{p}/{v}/{w}', variables: {p: {default: 80}, v: {default: /v1}, w: {enum: [x]}}}]": "/v1/x",
	} {
		d := parse(t, text)
		NewWithT(t).Expect(d).To(And(HaveField("BasePath", want), HaveField("Defects", BeEmpty())), text)
	}
	g := NewWithT(t)
	g.Expect(parse(t, v2+"host: a.test\nbasePath: /v1\nschemes: [https]").Servers).To(ConsistOf("https://a.test/v1"))
	g.Expect(parse(t, v30+"servers: [{url: '/{v}'}]").Defects).To(ConsistOf(HaveField("Message", ContainSubstring("--base-path"))))
	g.Expect(spec.Parse(t.Context(), "http://a.test/app/openapi.json", []byte(v30+"servers: [{url: v1}]"), spec.Options{})).
		To(HaveField("BasePath", "/app/v1"))
}

func TestSecuritySchemes(t *testing.T) {
	const swagger, openAPI = v2 + "securityDefinitions: {s: ", v30 + "components:\n securitySchemes: {s: "
	for text, want := range map[string]spec.SecurityScheme{
		swagger + "{type: basic}}":                                    {Type: "http", Scheme: "basic"},
		swagger + "{type: apiKey, in: header, name: Authorization}}":  {Type: "apiKey", In: spec.InHeader, Name: "Authorization"},
		swagger + "{type: oauth2, flow: application, tokenUrl: /t}}":  {Type: "oauth2", TokenURL: "/t"},
		openAPI + "{type: http, scheme: Bearer, in: header}}":         {Type: "http", Scheme: "bearer"},
		openAPI + "{type: apiKey, in: cookie, name: sid}}":            {Type: "apiKey", In: spec.InCookie, Name: "sid"},
		openAPI + "{type: oauth2, flows: {password: {tokenUrl: t}}}}": {Type: "oauth2", TokenURL: "t"},
		openAPI + "{type: openIdConnect}}":                            {Type: "openIdConnect"},
		openAPI + "{type: mutualTLS}}":                                {Type: "mutualTLS"},
	} {
		got := *parse(t, text).SecuritySchemes[0]
		want.Key, want.Position = "s", got.Position
		NewWithT(t).Expect(got).To(Equal(want), text)
	}
}
