package status_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/reports"
)

const fail, pass, skip = reports.Fail, reports.Pass, reports.Skip

func TestAllowedAndSuccess(t *testing.T) {
	// An `n` that is no number is refused, so that there is a success and a refusal to judge.
	row := func(name, check, params, more string, success, refusal int, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: name, Check: check, Params: params, More: more, Want: want,
			Paths: "/report: {get: {parameters: [{name: 'n', in: query, schema: {type: integer}}], responses: {2XX: {description: OK}}}}",
			Routes: fixed.Routes{"GET /report": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.WriteHeader(map[bool]int{false: success, true: refusal}[strings.Trim(r.URL.Query().Get("n"), "0123456789") != ""])
			})},
		}
	}
	const allowed, lists, strict = "status/allowed", "statuses: [400, 404], get: 200, delete: 204", "  request: {statuses: 400, strict: true}"
	fixed.Run(t, []fixed.Row{
		row("listed", allowed, lists, "", 200, 400, pass),
		row("another method's", allowed, lists, "", 204, 400, fail),
		row("unlisted refusal", allowed, lists, "", 200, 422, fail),
		row("left to a strict check", allowed, lists, strict, 200, 422, pass),
		row("a refusal that a strict check passes over", allowed, lists, strict, 200, 409, fail),
		row("left to status/success", allowed, lists, "  status/success: {level: fail, read: 200}", 204, 400, pass),
		row("never", allowed, "never: [422]", "", 200, 422, fail),
		row("successes alone", allowed, "get: 200", "", 200, 422, pass),
		row("a method without a list", allowed, "statuses: [400, 404], put: 200", "", 200, 400, pass),
		row("no list", allowed, "", "", 200, 400, skip),
		row("its role's", "status/success", "read: [200, 206]", "", 206, 400, pass),
		row("not its role's", "status/success", "read: 200", "", 203, 400, fail),
		row("always 200", "status/success", "always-200: true, read: 204", "", 204, 400, fail),
	})
}

func TestRetired(t *testing.T) {
	row := func(status int, want reports.Outcome, header ...string) fixed.Row {
		return fixed.Row{
			Name: fmt.Sprint(status, header), Check: "status/retired", Want: want,
			Paths:  fixed.Get("/new", "{}") + "/old: {get: {summary: Get it, deprecated: true, responses: {200: {description: OK}}}}",
			Routes: fixed.Routes{"GET /new": fixed.Reply{Body: "{}"}, "GET /old": fixed.Reply{Status: status, Header: header}},
		}
	}
	fixed.Run(t, []fixed.Row{
		row(200, pass), row(404, pass), row(410, pass), row(301, pass, "Location: /new"),
		row(301, fail), row(302, fail, "Location: /new"), row(405, fail), row(400, skip),
	})
}

func TestShadowed(t *testing.T) {
	byID := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if id := r.PathValue("id"); id != "1" {
			fixed.Reply{Status: 400, Body: fmt.Sprintf(`{"error":"%s is no number","trace":"a%d"}`, id, len(id))}.ServeHTTP(w, r)
		}
	})
	row := func(name, literal string, own http.Handler, want reports.Outcome) fixed.Row {
		routes := fixed.Routes{"GET /users/{id}": byID, "GET /ping": fixed.Reply{}}
		if own != nil {
			routes["GET /users/summary"] = own
		}
		return fixed.Row{Name: name, Check: "status/shadowed", Want: want, Routes: routes, Paths: fixed.Get("/ping", "{}") + fixed.Get("/users/{id}", "{}") + literal}
	}
	summary := fixed.Get("/users/summary", "{}")
	fixed.Run(t, []fixed.Row{
		row("served", summary, fixed.Reply{Body: "{}"}, pass),
		row("taken for an id", summary, nil, fail),
		row("refused for a reason of its own", summary, fixed.Reply{Status: 400, Body: `{"error":"the books are not closed"}`}, skip),
		row("a search that meets the item's methods", "/users/_search: {post: {responses: {200: {description: OK}}}}", nil, fail),
	})
}

func TestEndpoint(t *testing.T) {
	row := func(name, prefix, served string, status int, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: name, Check: "status/endpoint", Params: "path: /api/status", Want: want, Paths: fixed.Get("/books", "{}"), Config: "base-path: " + prefix,
			Routes: fixed.Routes{"GET " + prefix + "/books": fixed.Reply{Body: "{}"}, "GET " + served: fixed.Reply{Status: status}},
		}
	}
	fixed.Run(t, []fixed.Row{
		row("undocumented", "/api/v3", "/api/status", 200, pass),
		row("behind a gateway", "/shop/api", "/shop/api/status", 200, pass),
		row("for administrators", "/api", "/api/status", 403, pass),
		row("elsewhere", "/api", "/health", 200, fail),
	})
}
