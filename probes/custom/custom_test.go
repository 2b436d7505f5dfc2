package custom_test

import (
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

func TestRules(t *testing.T) {
	const fail, pass, skip = reports.Fail, reports.Pass, reports.Skip
	routes := fixed.Routes{
		"GET /books":  fixed.Reply{Body: `{"total":2,"items":[{"id":1,"title":"呐喊"},{"id":2}]}`, Header: []string{"X-Limit: 60", "X-Region: eu-1"}},
		"GET /cover":  fixed.Reply{Body: "GIF89a", Header: []string{"Content-Type: image/gif"}},
		"GET /broken": fixed.Reply{Status: 500, Body: "oops", Header: []string{"Content-Type: text/plain"}},
		"/":           fixed.Reply{Status: 404, Body: `{"traceId":"a1"}`},
	}
	paths := fixed.Get("/books", "{}") + fixed.Get("/broken", "{}") + "/cover: {get: {summary: Get the cover, tags: [Files], responses: {200: {description: OK}}}}"
	var rows []fixed.Row
	for rule, want := range map[string]reports.Outcome{
		"on: 4xx, path: traceId, type: string":                     pass,
		"on: 4xx, path: traceId, type: integer":                    fail,
		"path: traceId":                                            fail,
		"path: traceId, optional: true, type: string":              pass,
		"on: 5xx, path: traceId":                                   fail,
		"on: 3xx, path: traceId":                                   skip,
		"on: 2xx, path: total, type: number, equals: 2.0":          pass,
		"on: 2xx, path: total, equals: '2'":                        fail,
		"on: 2xx, path: items.#, equals: 2":                        pass,
		"on: 2xx, path: items.#.id, type: integer":                 pass,
		"on: 2xx, path: items.#.title":                             fail,
		"path: items.#.title, optional: true, matches: '^呐'":       pass,
		"path: items.#.title, absent: true":                        fail,
		"path: items.#.password, absent: true":                     pass,
		"on: 2xx, schema: {required: [total]}":                     pass,
		"on: 2xx, path: items, schema: {maxItems: 1}":              fail,
		"paths: /books, header: x-limit, type: integer":            pass,
		"paths: /books, header: X-Limit, equals: 60":               pass,
		"paths: /books, header: X-Limit, equals: '60'":             pass,
		"paths: /bo*, header: X-Region, matches: '^us-'":           fail,
		"header: X-Region":                                         fail,
		"tag: files, method: get, header: X-Region, absent: true":  pass,
		"tag: files, path: total":                                  skip,
		"on: 2xx, method: [GET, POST], header: Server, equals: ng": fail,
	} {
		rows = append(rows, fixed.Row{Name: rule, Check: "custom/own", More: "rules: [{id: own, " + rule + "}]", Paths: paths, Routes: routes, Want: want})
	}
	fixed.Run(t, rows)
}

func TestRulesByBusinessCode(t *testing.T) {
	routes := fixed.Routes{
		"GET /books":  fixed.Reply{Body: `{"code":0,"msg":"ok","data":[1]}`},
		"GET /locked": fixed.Reply{Body: `{"code":1004,"msg":"locked","hint":"wait"}`},
		"/":           fixed.Reply{Status: 404, Body: `{"code":2000}`},
	}
	var rows []fixed.Row
	for rule, want := range map[string]reports.Outcome{
		"code: 0, path: data":                      reports.Pass,
		"code: [0, 1004], path: data":              reports.Fail,
		"code: 1000..1999, path: hint":             reports.Pass,
		"code: 1000..2999, path: hint":             reports.Fail,
		"code: 7, path: hint":                      reports.Skip,
		"outcome: success, path: data":             reports.Pass,
		"outcome: failure, path: data, absent: on": reports.Pass,
		"outcome: failure, path: msg":              reports.Fail,
		"outcome: [conflict, crashed], path: msg":  reports.Skip,
	} {
		rows = append(rows, fixed.Row{
			Name: rule, Check: "custom/own", More: "envelope: {code: code, success: 0, refused: 1004}\nrules: [{id: own, " + rule + "}]",
			Paths: fixed.Get("/books", "{}") + fixed.Get("/locked", "{}"), Routes: routes, Want: want,
		})
	}
	fixed.Run(t, rows)
}

func TestRulesAboutRequestsAndTheSpec(t *testing.T) {
	const text = `
openapi: 3.0.3
info: {title: t, version: '1'}
components: {securitySchemes: {key: {type: apiKey, in: header, name: X-Key}}}
paths:
  /books:
    post:
      operationId: addBook
      tags: [books]
      x-owner: shop
      security: [{key: []}]
      parameters:
        - {name: X-Tenant, in: header, required: true, schema: {type: string}}
        - {name: size, in: query, schema: {type: integer, maximum: 200}}
      requestBody: {content: {application/json: {schema: {required: [title], properties: {title: {type: string}, id: {readOnly: true}, parts: {items: {properties: {no: {type: integer}}}}}}}}}
      responses: {'200': {description: ok, content: {application/json: {schema: {properties: {code: {type: integer}}}}}}}
`
	for rule, breaks := range map[string]bool{
		"request, header: x-tenant, required: true, type: string":                false,
		"request, header: X-Key, required: true":                                 false,
		"request, header: X-Trace":                                               true,
		"request, header: X-Trace, optional: true, type: string":                 false,
		"request, query: size, required: true":                                   true,
		"request, query: size, type: string":                                     true,
		"request, query: size, absent: true":                                     true,
		"request, query: size, schema: {required: [maximum]}":                    false,
		"request, query: size, schema: {properties: {maximum: {maximum: 100}}}":  true,
		"request, path: title, required: true":                                   false,
		"request, path: id, absent: true":                                        false,
		"request, path: parts.#.no, type: string":                                true,
		"spec, path: operationId, matches: '^[a-z][A-Za-z]*$'":                   false,
		"spec, path: summary":                                                    true,
		"spec, path: tags.#, equals: 1":                                          false,
		"spec, path: x-owner, equals: books":                                     true,
		"spec, path: responses.200.schema.properties.code.type, equals: integer": false,
		"spec, path: responses.400":                                              true,
		"spec, path: parameters.#.name, matches: '^[a-z]+$'":                     true,
		"spec, schema: {required: [tags, requestBody]}":                          false,
	} {
		t.Run(rule, func(t *testing.T) {
			want := map[bool][]string{true: {"fail custom/own"}}[breaks]
			testrun.Lint(t, text, testrun.Profile(t, "rules: [{id: own, about: "+rule+"}]")).Want(t, want...)
		})
	}
}
