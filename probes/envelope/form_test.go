package envelope_test

import (
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/reports"
)

func TestFormsOfSuccesses(t *testing.T) {
	const (
		fail, pass, skip = reports.Fail, reports.Pass, reports.Skip
		success          = "envelope/success"
		coded            = "envelope: {data: data, code: code, success: 0}"
		bare             = "  envelope/error: {level: fail, schema: {required: [error], properties: {error: {type: string}}}}"
		page             = "{properties: {size: {}, items: {type: array, nullable: true, items: {type: object}}}}"
	)
	row := func(check, params, more, schema string, reply fixed.Reply, want reports.Outcome) fixed.Row {
		return fixed.Row{
			Name: params + reply.Body, Check: check, Params: params, More: more, Want: want,
			Paths: fixed.Get("/books", schema), Routes: fixed.Routes{"GET /books": reply},
		}
	}
	body := func(text string, header ...string) fixed.Reply { return fixed.Reply{Body: text, Header: header} }
	const lenient = "  contract/content-type: off"
	fixed.Run(t, []fixed.Row{
		row(success, "", coded, "{}", body(`{"code":0}`), pass),
		row(success, "", coded, "{}", body(`{"code":1001}`), fail),
		row(success, "", bare, "{}", body(`{"error":"no such shop"}`), fail),
		row(success, "", bare, "{}", body(`{"error":""}`), pass),
		row(success, "", bare, "{}", body(`{"id":7,"error":"the job failed"}`), pass),
		row(success, "", bare, "{properties: {state: {}, error: {}}}", body(`{"state":"down","error":"no database"}`), pass),
		row(success, "body-on: 200", "", "{}", fixed.Reply{}, fail),
		row(success, "body-on: 201", "", "{}", fixed.Reply{}, skip),
		row(success, "status: status", "", "{}", body(`{"status":201}`), fail),
		row(success, "headers: [meta.trace=X-Trace]", "", "{}", body(`{"meta":{"trace":"a"}}`, "X-Trace: a"), pass),
		row(success, "headers: [meta.trace=X-Trace]", "", "{}", body(`{"meta":{"trace":"b"}}`, "X-Trace: a"), fail),
		row(success, "headers: [trace]", "", "{}", body(`{}`), reports.Error),
		row("envelope/media-type", "", lenient, "{}", body("<a/>", "Content-Type: text/xml"), fail),
		row("envelope/media-type", "", "", "{}", body("<b/>", "Content-Type: text/xml"), skip),
		row("envelope/media-type", "downloads: true", lenient, "{}", body("a,b", "Content-Type: text/csv", "Content-Disposition: attachment"), pass),
		row("envelope/null-data", "", coded, "{}", body(`{"code":0,"data":null}`), fail),
		row("envelope/null-data", "", coded, "{}", body(`{"code":0}`), pass),
		row("envelope/empty", "", "", page, body(`{"items":null}`), fail),
		row("envelope/empty", "", "", page, body(`{"items":[],"size":null}`), pass),
		row("envelope/empty", "", "", "{type: array}", body(`null`), fail),
		row("envelope/list", "schema: {type: array}", "", page, body(`{"items":[]}`), fail),
	})
}

func TestFormsOfErrors(t *testing.T) {
	row := func(params, body string, want reports.Outcome, header ...string) fixed.Row {
		return fixed.Row{
			Name: params + body, Check: "envelope/error", Params: params, Want: want, Paths: fixed.Get("/ping", "{}"),
			Routes: fixed.Routes{"GET /ping": fixed.Reply{}, "/": fixed.Reply{Status: 404, Body: body, Header: header}},
		}
	}
	fixed.Run(t, []fixed.Row{
		row("", "", reports.Fail),
		row("body-on: 400", "", reports.Pass),
		row("", "Not Found", reports.Fail, "Content-Type: text/plain"),
		row("", `{"cut":`, reports.Fail),
		row("media: application/problem+json", "{}", reports.Fail),
		row("media: application/problem+json", "{ }", reports.Pass, "Content-Type: application/problem+json; charset=utf-8"),
		row("status: errors.#.status", `{"errors":[{"status":"404"},{}]}`, reports.Pass),
		row("status: errors.#.status", `{"errors":[{"status":"409"},{"status":"400"}]}`, reports.Fail),
	})
}
