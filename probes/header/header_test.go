package header_test

import (
	"crypto/rand"
	"net/http"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/reports"
)

const fail, pass, skip = reports.Fail, reports.Pass, reports.Skip

// everywhere answers every request as a function of it says.
func everywhere(reply func(*http.Request) fixed.Reply) fixed.Routes {
	return fixed.Routes{"/": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { reply(r).ServeHTTP(w, r) })}
}

func TestRequestID(t *testing.T) {
	row := func(name, params, config string, header func(*http.Request) []string, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: name, Check: "header/request-id", Params: params, Config: config, Paths: fixed.Get("/ping", "{}"), Want: want,
			Routes: everywhere(func(r *http.Request) fixed.Reply {
				return fixed.Reply{Status: map[bool]int{true: 200, false: 404}[r.URL.Path == "/ping"], Header: header(r)}
			}),
		}
	}
	always := func(lines ...string) func(*http.Request) []string {
		return func(*http.Request) []string { return lines }
	}
	fresh := func(*http.Request) []string { return []string{"X-Trace: " + rand.Text()} }
	fixed.Run(t, []fixed.Row{
		row("fresh", "name: X-Trace", "", fresh, pass),
		row("no UUID", "name: X-Trace, uuid: true", "", fresh, fail),
		row("under another name", "", "", fresh, fail),
		row("the same", "", "", always("X-Request-Id: 1"), fail),
		row("from a cache", "", "", always("X-Request-Id: 1", "Age: 3"), pass),
		row("the client's own", "uuid: true", "header: ['X-Request-Id: 1']", always("X-Request-Id: 1"), pass),
	})
}

func TestVersion(t *testing.T) {
	row := func(name, accept string, serves func(accept string) bool, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: name, Check: "header/version", Config: "header: ['Accept: " + accept + "']", Paths: fixed.Get("/ping", "{}"), Want: want,
			Routes: everywhere(func(r *http.Request) fixed.Reply {
				return fixed.Reply{Status: map[bool]int{true: 200, false: 406}[serves(r.Header.Get("Accept"))]}
			}),
		}
	}
	versioned := func(accept string) bool { return strings.Contains(accept, "3") }
	fixed.Run(t, []fixed.Row{
		row("as a parameter", "application/vnd.x+json; version=3", versioned, pass),
		row("in the type", "application/vnd.x.v3+json", versioned, pass),
		row("a default version", "application/vnd.x+json; version=3", func(accept string) bool { return versioned(accept) || accept == "*/*" }, fail),
		row("none given", "application/json", func(string) bool { return true }, skip),
	})
}

func TestLanguage(t *testing.T) {
	row := func(name, languages string, messages map[string]string, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: name, Check: "header/language", Config: "values: {id: 1}\nlanguages: [" + languages + "]", Want: want,
			Paths: "'/books/{id}': {get: {parameters: [{name: id, in: path, required: true, schema: {type: integer}}], responses: {200: {description: OK}}}}",
			Routes: everywhere(func(r *http.Request) fixed.Reply {
				if r.URL.Path == "/books/1" {
					return fixed.Reply{Body: `{"id":1}`}
				}
				return fixed.Reply{Status: 404, Body: `{"message":"` + messages[r.Header.Get("Accept-Language")] + `"}`}
			}),
		}
	}
	fixed.Run(t, []fixed.Row{
		row("followed", "zh, en, en-US, de", map[string]string{"zh": "没有这本书", "en": "No such book", "en-US": "No such book", "de": "Kein Buch"}, pass),
		row("another script", "zh-CN", map[string]string{"zh-CN": "No such book"}, fail),
		row("one message for two languages", "en, de", map[string]string{"en": "No such book", "de": "No such book"}, fail),
		row("no message", "en", nil, skip),
		row("no languages", "", nil, skip),
	})
}

func TestForeignParameter(t *testing.T) {
	const content = "content: {application/vnd.x+json: {schema: {type: object}}}"
	row := func(name, operation, header string, status int, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: name, Check: "header/foreign-parameter", Params: "media: application/vnd.x+json", Want: want,
			Paths: "/search: {" + operation + " responses: {200: {description: OK, " + content + "}}}}",
			Routes: everywhere(func(r *http.Request) fixed.Reply {
				return fixed.Reply{Status: map[bool]int{true: status, false: 200}[strings.Contains(r.Header.Get(header), "apiconform")]}
			}),
		}
	}
	const get, post = "get: {", "post: {requestBody: {" + content + "},"
	fixed.Run(t, []fixed.Row{
		row("406", get, "Accept", 406, pass), row("served", get, "Accept", 200, fail),
		row("415", post, "Content-Type", 415, pass), row("400", post, "Content-Type", 400, fail),
	})
}

func TestVersionInANamedHeader(t *testing.T) {
	row := func(name, config string, insists bool, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: name, Check: "header/version", Params: "name: X-Api-Version", Config: config, Paths: fixed.Get("/ping", "{}"), Want: want,
			Routes: everywhere(func(r *http.Request) fixed.Reply {
				return fixed.Reply{Status: map[bool]int{false: 200, true: 400}[insists && r.Header.Get("X-Api-Version") == ""]}
			}),
		}
	}
	const given = "header: ['x-api-version: 2']"
	fixed.Run(t, []fixed.Row{row("refused", given, true, pass), row("served", given, false, fail), row("not given", "", false, skip)})
}
