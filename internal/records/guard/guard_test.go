package guard

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	runID = "x7kq2mz"
	shop  = `
openapi: 3.0.3
info: {title: t, version: '1'}
x-parts:
  - &ok {responses: {'200': {description: d}}}
  - &list {responses: {'200': {description: d, content: {application/json: {schema: {type: array, items: {type: object}}}}}}}
  - &named {requestBody: {content: {application/json: {schema: {type: object, properties: {name: {type: string}}}}}}, responses: {'201': {description: d}}}
  - &id [{name: id, in: path, required: true, schema: {type: integer}}]
paths:
  /books: {get: *list, post: *named, put: *ok, delete: *ok}
  /books/{id}: {parameters: *id, get: *ok, put: *ok, delete: *ok}
  /books/{id}/publish: {parameters: *id, post: *ok}
  /books/{id}/notes: {parameters: *id, get: *list, post: *named}
  /books/{id}/notes/{noteId}: {get: *ok, delete: *ok}
  /books/search: {post: *list}
  /books/batch-delete:
    post: {<<: *ok, requestBody: {content: {application/json: {schema: {type: object, properties: {ids: {type: array, items: {type: integer}}}}}}}}
  /alarms:
    get: *list
    post: {<<: *ok, requestBody: {content: {application/json: {schema: {type: object, required: [kind], properties: {kind: {type: string, enum: [fire, flood, theft]}}}}}}}
  /alarms/{id}: {parameters: *id, delete: *ok}
  /invoices: {get: *list, post: *named}
  /settings: {put: *ok}
  /cache/flush: {get: *ok}
  /logout: {post: *ok}
`
)

// guardOf guards a spec, with consent for some operations. It can send nothing.
func guardOf(t testing.TB, document string, mode records.Mode, allowed ...string) *Guard {
	t.Helper()
	doc, err := spec.Load(t.Context(), "-", spec.Options{Stdin: strings.NewReader(document)})
	if err != nil {
		t.Fatal(err)
	}
	consents := map[*spec.Operation]*config.Operation{}
	for _, op := range doc.Operations {
		consents[op] = &config.Operation{Allow: slices.Contains(allowed, op.Name())}
	}
	j := journal.New(t.TempDir(), "http://127.0.0.1", runID)
	t.Cleanup(func() { _ = j.Close() })
	policy := records.Policy{Mode: mode, Excluded: func(*model.Operation) bool { return false }, ExcludedMethod: func(string) bool { return false }}
	graph := model.Build(doc, model.Settings{Prefix: func(*spec.Operation) string { return "" }, Operations: consents})
	builder := &draft.Builder{Graph: graph, Generator: generate.New(1, runID), Policy: policy, RunID: runID}
	return New(Options{Policy: policy, Graph: graph, Builder: builder, Journal: j, RunID: runID, MaxCreates: 100, Secrets: secret.NewVault()})
}

// request reads "METHOD /path?query body".
func request(line string) *client.Request {
	parts := append(strings.SplitN(line, " ", 3), "")
	path, query, _ := strings.Cut(parts[1], "?")
	return &client.Request{Method: parts[0], Path: path, Query: query, Body: []byte(parts[2]), Header: http.Header{"Content-Type": {"application/json"}}}
}

func (g *Guard) at(line string) resolvedRequest { return g.resolve(request(line)) }

// pretend enters records as if the run had created them.
func (g *Guard) pretend(paths ...string) {
	for _, path := range paths {
		g.enter(&pendingCreate{}, records.Record{Ref: g.at("GET " + path).target, Sent: map[string]any{"name": runID + path}}, nil)
	}
}

func (g *Guard) noteRows(t *testing.T, path, rows string) {
	t.Helper()
	decoded, err := schema.Decode([]byte(rows))
	if err != nil {
		t.Fatal(err)
	}
	g.Census(g.at("GET "+path).op, model.Ref{}, decoded.([]any), true)
}

func TestDecisions(t *testing.T) {
	const put, remove, batch = "PUT /books/{id}", "DELETE /books/{id}", "POST /books/batch-delete"
	for _, tt := range []struct {
		name           string
		mode           records.Mode
		allowed        []string
		admitted, held []string
	}{
		{
			name: "reads", mode: records.None,
			admitted: []string{"GET /books/1", "HEAD /books/1", "TRACE /books/1", "POST /books/search {}", "GET /nowhere"},
			held:     []string{"GET /cache/flush", "HEAD /cache/flush", "OPTIONS /settings", `POST /books {"name":"x7kq2mz"}`, "DELETE /books/7", "PATCH /books/7"},
		},
		{
			name: "changes", mode: records.Own,
			admitted: []string{"PUT /books/7 {}", `PUT /books/7 {"id":7}`, "DELETE /books/7", "DELETE /books/7,8", "POST /books/7/publish", "DELETE /books/900000"},
			held: []string{
				"PUT /books/1 {}", "DELETE /books/1", "DELETE /books/7,1", "DELETE /books/07", "DELETE /books/9", "DELETE /books/900001", "POST /books/1/publish",
				`PUT /books/7 {"id":1}`, `PUT /books/7 {"bookId":"1"} trailing`, "PUT /books/7?id=1 {}", `PUT /books/900000 {"id":1}`,
			},
		},
		{
			name: "nesting", mode: records.Own,
			admitted: []string{"DELETE /books/7/notes/1", "DELETE /books/8/notes/1", "DELETE /books/900000/notes/1"},
			held:     []string{"DELETE /books/1/notes/1", "DELETE /books/7/notes/2"},
		},
		{
			name: "undocumented methods", mode: records.Own,
			admitted: []string{"PATCH /books/7", "DELETE /books/7/publish", "GET /books/7/publish", "TRACE /invoices"},
			held:     []string{"PATCH /books/1", "PATCH /books", "GET /books/1/publish", "DELETE /invoices", "DELETE /books/7/notes", "POST /nowhere", "GET /logout"},
		},
		{
			name: "creates", mode: records.Own,
			admitted: []string{`POST /books {"name":"x7kq2mz"}`, `POST /books {"name":"b"}`, "POST /books {", `POST /alarms {"kind":"theft"}`},
			held:     []string{`POST /books {"name":" EMMA"}`, `POST /books {"name":"x7kq2mz","id":1}`, `POST /alarms {"kind":"fire"}`, `POST /invoices {"name":"x7kq2mz"}`},
		},
		{
			name: "batches and collections", mode: records.Own,
			admitted: []string{batch + ` {"ids":[7,8,900000]}`},
			held: []string{
				batch + ` {"ids":[7,1]}`, batch + ` {"ids":[]}`, batch + ` {}`, batch + ` {"ids":[7]`, batch + ` {"ids":[7],"all":true}`,
				"DELETE /books", "DELETE /books?id=7", `PUT /books {"id":7}`, "PUT /settings {}",
			},
		},
		{
			name: "consent", mode: records.Own, allowed: []string{put, remove, batch, "PUT /books", "PUT /settings", "POST /invoices", "POST /logout"},
			admitted: []string{"PUT /books/2 {}", batch + ` {"ids":[7],"reason":"x"}`, "PUT /settings {}", "POST /invoices {}", "POST /logout"},
			held:     []string{"PUT /books/1 {}", "DELETE /books/2", `PUT /books/2 {"id":1}`, `PUT /books {"id":7}`, batch + ` {"ids":[1]}`, batch + ` {}`, "PATCH /books/2"},
		},
		{
			name: "everything", mode: records.All,
			admitted: []string{"DELETE /books", "DELETE /books/1", "PATCH /books", "GET /cache/flush", batch + " {}"},
			held:     []string{"POST /logout", "GET /logout"},
		},
	} {
		t.Run(tt.name, func(t *testing.T) {
			g := guardOf(t, shop, tt.mode, tt.allowed...)
			g.noteRows(t, "/books", `[{"id":1,"name":"Emma"},{"id":2,"name":"Kim"}]`)
			g.noteRows(t, "/alarms", `[{"id":1,"kind":"fire"},{"id":2,"kind":"flood"}]`)
			g.pretend("/books/7", "/books/8", "/books/7/notes/1")
			g.absent[g.at("GET /books/900000").target.Key()] = true
			named := g.at("PUT /books/2")
			g.Given(named.target, named.op)
			for _, line := range tt.admitted {
				if held := g.judge(g.at(line)); held != nil {
					t.Errorf("%s is held: %v", line, held)
				}
			}
			for _, line := range tt.held {
				if g.judge(g.at(line)) == nil {
					t.Errorf("%s is admitted", line)
				}
			}
		})
	}
}

func TestWhichIDsAreFar(t *testing.T) {
	g := guardOf(t, shop, records.Own)
	g.noteRows(t, "/books", `[{"id":1},{"id":12}]`)
	for id, want := range map[string]bool{
		"900000": true, "none": true,
		"12": false, "13": false, "0": false, "-1": false, "12abc": false, "12.5": false, "all": false, "*": false, "900000,1": false,
	} {
		if got := g.far(g.at("GET /books/" + id).target); got != want {
			t.Errorf("far(%s) is %t", id, got)
		}
	}
}
