package custom_test

import (
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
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
