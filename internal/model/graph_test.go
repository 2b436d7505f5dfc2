package model

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	listAnswer = `responses: {'200': {description: x, content: {application/json: {schema: {type: array, items: {type: object}}}}}}`
	madeAnswer = `responses: {'201': {description: x}}`
)

func answering(schema string) string {
	return "responses: {'200': {description: x, content: {application/json: {schema: " + schema + "}}}}"
}

func taking(schema string) string {
	return "requestBody: {content: {application/json: {schema: " + schema + "}}}"
}

// shorthand spells out the parts of an operation that the tests name in capitals.
var shorthand = strings.NewReplacer(
	"ROWS", listAnswer,
	"RECORD", answering("{properties: {id: {type: integer}, name: {type: string}, status: {type: string}}}"),
	"OBJECT", answering("{type: object}"),
	"ENVELOPE", answering("{properties: {code: {type: integer}, msg: {type: string}, data: {type: object}}}"),
	"QUERY_ID", "parameters: [{name: id, in: query, required: true, schema: {type: integer}}]",
	"BODY_IDS", taking("{properties: {ids: {type: array, items: {type: integer}}}}"),
	"BODY_ID", taking("{required: [id], properties: {id: {type: integer}, name: {type: string}}}"),
	"BODY_NAME", taking("{required: [name], properties: {name: {type: string}}}"),
	"LINKS", taking("{properties: {userId: {type: integer}, roleIds: {type: array, items: {type: integer}}}}"),
	"BODY_PAGE", taking("{properties: {pageNum: {type: integer}, pageSize: {type: integer}}}"),
)

// build makes a graph of lines such as "GET /books list" or "POST /books summary: Add a book".
func build(t *testing.T, lines ...string) *Graph {
	t.Helper()
	return configured(t, "", lines...)
}

// configured is build with an apiconform.yaml.
func configured(t *testing.T, settings string, lines ...string) *Graph {
	t.Helper()
	var order []string
	methods := map[string]string{}
	for _, line := range lines {
		parts := append(strings.SplitN(line, " ", 3), "")
		detail := map[string]string{"list": listAnswer, "201": madeAnswer}[parts[2]]
		if detail == "" {
			detail = shorthand.Replace(parts[2])
		}
		if methods[parts[1]] == "" {
			order = append(order, parts[1])
		}
		methods[parts[1]] += fmt.Sprintf("    %s: {%s}\n", strings.ToLower(parts[0]), detail)
	}
	text := "openapi: 3.0.3\ninfo: {title: t, version: '1'}\npaths:\n"
	for _, path := range order {
		text += fmt.Sprintf("  %q:\n%s", path, methods[path])
	}
	doc, err := spec.Parse(t.Context(), "spec.yaml", []byte(text), spec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "apiconform.yaml")
	if err := os.WriteFile(path, []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := config.Load(path, &struct{}{})
	if err != nil {
		t.Fatal(err)
	}
	bound, err := file.For(doc)
	if err != nil {
		t.Fatal(err)
	}
	return Build(doc, Settings{Prefix: func(*spec.Operation) string { return "/v1" }, Operations: bound, Words: file.Words})
}

func name(op *Operation) string {
	if op == nil {
		return "-"
	}
	return op.Name()
}

// Each row describes the resource that its last line names.
func TestWhereIDsComeFrom(t *testing.T) {
	for title, tt := range map[string]struct {
		lines []string
		want  string
	}{
		"a collection":           {[]string{"GET /books list", "POST /books 201", "GET /books/{id}"}, "GET /books, POST /books"},
		"trailing slashes":       {[]string{"GET /books/ list", "POST /books/ 201", "GET /books/{id}/"}, "GET /books/, POST /books/"},
		"a format suffix":        {[]string{"GET /books.json list", "POST /books.json 201", "GET /books/{id}.json"}, "GET /books.json, POST /books.json"},
		"a singular item":        {[]string{"GET /silences list", "POST /silences", "GET /silence/{silenceID}"}, "GET /silences, POST /silences"},
		"shallow nesting":        {[]string{"GET /shops/{id}/books list", "POST /shops/{id}/books requestBody: {content: {application/json: {}}}", "GET /books/{id}"}, "GET /shops/{id}/books, POST /shops/{id}/books"},
		"the widest list":        {[]string{"GET /shops/{id}/books list", "POST /books/search list", "GET /books/{id}"}, "POST /books/search, -"},
		"a call named list":      {[]string{"GET /book/findBook list", "GET /book/getBookList list", "POST /book/createBook BODY_NAME", "GET /book/{id}"}, "GET /book/getBookList, POST /book/createBook"},
		"attaching is no create": {[]string{"POST /shops/{id}/books summary: Assign a book", "GET /books/{id}"}, "-, -"},
		"updating is no create":  {[]string{"POST /books summary: Update a book", "GET /books/{id}"}, "-, -"},
		"verbs below":            {[]string{"POST /books/search list", "POST /books/create", "GET /books/{id}"}, "POST /books/search, POST /books/create"},
		"a composite key":        {[]string{"GET /repos list", "POST /repos 201", "GET /repos/{owner}/{name}"}, "GET /repos, POST /repos"},
		"a client-chosen id":     {[]string{"PUT /flags/{key} 201", "GET /flags/{key}"}, "-, PUT /flags/{key}"},
		"a link": {[]string{
			"POST /checkout responses: {'200': {description: x, links: {it: {operationId: order, parameters: {id: '$response.body#/n'}}}}}",
			"GET /orders/{id} operationId: order",
		}, "-, POST /checkout"},
		"an id by name": {[]string{
			"POST /signup responses: {'201': {description: x, content: {application/json: {schema: {properties: {userId: {type: string}}}}}}}",
			"GET /users/{userId}",
		}, "-, POST /signup"},
		"a job that no DELETE undoes": {[]string{
			"POST /cache/rebuild responses: {'201': {description: x, content: {application/json: {schema: {properties: {jobId: {type: string}}}}}}}",
			"GET /jobs/{jobId}",
		}, "-, -"},
		"lists that need each other": {[]string{"GET /domains/{id}/packages list", "GET /packages/{id}/domains list", "GET /domains/{id}"}, "-, -"},
		"another's ids":              {[]string{"GET /users list", "GET /users/{id}", "PUT /teams/{id}/members/{userId}"}, "-, - from /users/{id}"},
	} {
		t.Run(title, func(t *testing.T) {
			g := build(t, tt.lines...)
			r := g.Operations[len(g.Operations)-1].Route.Resource
			got := name(r.List) + ", " + name(r.Create)
			if r.IDSource != nil {
				got += " from " + r.IDSource.Template
			}
			if got != tt.want {
				t.Errorf("got %s, want %s", got, tt.want)
			}
		})
	}
}

func TestSensitive(t *testing.T) {
	for line, want := range map[string]bool{
		"POST /logout": true, "GET /auth/sign-out": true, "POST /auth/end operationId: logOut": true,
		"POST /x summary: Logs out the user": true, "DELETE /session": true, "PUT /users/{id}/password": true,
		"POST /oauth/revoke": true, "DELETE /tokens/{id}": true, "POST /admin/shutdown": true, "POST /-/quit": true, "DELETE /me": true, "POST /firewalls": true, "GET /refresh_token": true,
		"PUT /me requestBody: {content: {application/json: {schema: {properties: {password: {type: string}}}}}}": true,
		"GET /session": false, "DELETE /sessions/{id}": false, "GET /tokens": false, "GET /catalog/outlets": false,
		"DELETE /invitations/{id} operationId: revokeInvitation": false, "POST /servers/{id}/restart": false,
	} {
		if got := build(t, line).Operations[0].Sensitive; got != want {
			t.Errorf("%s: sensitive is %v", line, got)
		}
	}
}

func TestMatchPutsLiteralsFirst(t *testing.T) {
	g := build(t, "GET /users/{id}", "GET /users/me", "POST /users/{id}:ban", "GET /{tenant}/me")
	for path, want := range map[string][]string{
		"/v1/users/me":     {"GET /users/me []", "GET /users/{id} [me]", "GET /{tenant}/me [users]"},
		"/v1/users/a%2Fb/": {"GET /users/{id} [a/b]"},
		"/v1/users/7:ban":  {"POST /users/{id}:ban [7]", "GET /users/{id} [7:ban]"},
		"/users/7":         nil,
	} {
		var got []string
		for _, m := range g.Match(path) {
			got = append(got, fmt.Sprint(m.Route.Operations[0].Name(), " ", m.Ref.Values))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", path, diff)
		}
	}
}

func TestLocate(t *testing.T) {
	for _, tt := range []struct{ template, record, want string }{
		{"/books/{id}", `{"id": 9007199254740993}`, "/books/9007199254740993"},
		{"/books/{bookId}", `{"ID": 1, "name": "x"}`, "/books/1"},
		{"/books/{id}", `{"book_id": 4}`, "/books/4"},
		{"/books/{book_slug}", `{"id": 1, "slug": "a b"}`, "/books/a%20b"},
		{"/books/{book}", `{"name": "shelves/1/books/2"}`, "/books/2"},
		{"/books/{name}", `{"metadata": {"name": "x"}}`, "/books/x"},
		{"/books/{id}", `7`, "/books/7"},
		{"/repos/{owner}/{repo}", `{"owner": {"login": "o", "id": 1}, "name": "r"}`, "/repos/o/r"},
		{"/authors/{authorId}/books/{id}", `{"id": 2, "authorId": 1}`, "/authors/1/books/2"},
		{"/authors/{id}/books/{bookId}", `{"id": 2}`, ""},
		{"/books/{id}", `{"id": ".."}`, ""},
	} {
		record, _ := schema.Decode([]byte(tt.record))
		got := ""
		if found := build(t, "GET "+tt.template).Operations[0].Route.Resource.Locate(nil, record); len(found) > 0 {
			got = found[0].Ref.String()
		}
		if got != tt.want {
			t.Errorf("%s in %s: got %q, want %q", tt.template, tt.record, got, tt.want)
		}
	}
}

func TestReference(t *testing.T) {
	g := build(t, "POST /books 201", "GET /books/{id}", "GET /authors list", "GET /authors/{id}", "GET /pages list", "GET /pages/{id}",
		"POST /dict/type "+taking("{required: [dictType]}"), "GET /dict/type/{id}")
	integer, text := &schema.Schema{Types: []string{schema.Integer}}, &schema.Schema{Types: []string{schema.String}}
	for _, tt := range []struct {
		path   string
		schema *schema.Schema
		want   string
	}{
		{"authorId", integer, "author"}, {"author_ids.0", text, "author"}, {"author.id", text, "author"}, {"author", integer, "author"},
		{"coAuthorId", integer, "author"}, {"parentId", integer, "book"}, {"relationships.author.data.id", text, "author"},
		{"dictType", text, "type"}, {"type", text, ""}, {"bookType", text, ""}, {"author", text, ""}, {"authorName", text, ""}, {"pages", integer, ""}, {"ownerId", integer, ""},
	} {
		got := ""
		if reference, ok := g.Reference(g.Operations[0], strings.Split(tt.path, "."), tt.schema); ok {
			got = reference.Resource.Noun
		}
		if got != tt.want {
			t.Errorf("%s refers to %q, want %q", tt.path, got, tt.want)
		}
	}
}
