package body_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/reports"
)

const fail, pass, skip = reports.Fail, reports.Pass, reports.Skip

// member is a row for a service that answers with one declared member.
func member(check, params, name, schema, value string, want reports.Outcome) fixed.Row {
	return fixed.Row{
		Name: name + "=" + value + " " + params, Check: check, Params: params, Want: want,
		Paths:  fixed.Get("/report", "{type: object, properties: {'"+name+"': "+schema+"}}"),
		Routes: fixed.OK("/report", `{"`+name+`":`+value+`}`),
	}
}

// rows is a row for a collection that the spec says little about.
func rows(check, params, body string, want reports.Outcome) fixed.Row {
	return fixed.Row{
		Name: body, Check: check, Params: params, Want: want,
		Paths: fixed.Get("/books", "{type: array, items: {type: object}}"), Routes: fixed.OK("/books", body),
	}
}

func TestNames(t *testing.T) {
	const keyCase, abbreviations = "body/key-case", "body/abbreviations"
	fixed.Run(t, []fixed.Row{
		member(keyCase, "", "page_count", "{}", "1", fail),
		member(keyCase, "case: snake", "page_count", "{}", "1", pass),
		member(keyCase, "case: snake", "pageCount", "{}", "1", fail),
		member(keyCase, "allow: [page_count]", "page_count", "{}", "1", pass),
		member(keyCase, "", "_links", "{}", "1", pass),
		member(keyCase, "", "labels", "{additionalProperties: {type: string}}", `{"My_Label":"x"}`, pass),
		member(keyCase, "", "extra", "{type: object}", `{"My_Key":[{"Deep_Key":1}]}`, pass),
		member(keyCase, "", "byShop", "{additionalProperties: {properties: {in_stock: {}}}}", `{"A_1":{"in_stock":1}}`, fail),
		member(keyCase, "", "owner", "{properties: {id: {}}}", `{"id":1,"not_declared":1}`, fail),
		rows(keyCase, "", `[{"id":1,"page_count":2}]`, fail),
		rows(keyCase, "", `[{"id":1,"labels":{"My_Label":2}}]`, pass),
		rows(keyCase, "", `[{"User_Column":2}]`, pass),
		member(abbreviations, "", "orderQty", "{}", "1", fail),
		member(abbreviations, "allow: [msg]", "replyMsg", "{}", "1", pass),
		member(abbreviations, "allow: [msg]", "msgCnt", "{}", "1", fail),
	})
}

func TestTimes(t *testing.T) {
	const times, unix, utc = "body/times", "formats: [seconds, milliseconds, local]", "formats: [utc]"
	fixed.Run(t, []fixed.Row{
		member(times, unix, "createdAt", "{}", "1709283600", pass),
		member(times, unix, "createdAt", "{}", `"1709283600000"`, pass),
		member(times, unix, "gmtModified", "{}", `"2024-03-01 17:00:00"`, pass),
		member(times, unix, "createdAt", "{}", "1709283600.25", fail),
		member(times, unix, "createTime", "{}", "20240301170000", fail),
		member(times, unix, "createdAt", "{}", "1709283600000000", fail),
		member(times, unix, "moment", "{format: date-time}", `"2024-03-01T09:00:00Z"`, fail),
		member(times, unix, "runTimes", "{items: {format: date-time}}", `["2024-03-01T09:00:00Z"]`, fail),
		member(times, unix, "title", "{}", `"2024-03-01T09:00:00Z"`, pass),
		member(times, unix, "birthDate", "{}", `"2024-03-01"`, pass),
		member(times, utc, "createdAt", "{}", `"2024-03-01T09:00:00.123Z"`, pass),
		member(times, utc, "createdAt", "{}", `"2024-03-01T09:00:00+00:00"`, fail),
		member(times, utc, "createdAt", "{}", `"2024-03-01T09:00:00"`, fail),
		member(times, utc, "createdAt", "{}", `"Fri, 01 Mar 2024 09:00:00 GMT"`, fail),
		member(times, utc, "elapsedTime", "{}", "1709283600", pass),
		member(times, utc, "phone", "{}", "1709283600", pass),
		member(times, utc, "deletedAt", "{}", "0", pass),
		member(times, "", "createdAt", "{}", `"2024-03-01T17:00:00+08:00"`, pass),
	})
}

func TestTimeZone(t *testing.T) {
	const paths = "/log: {get: {parameters: [{name: since, in: query, schema: {type: string, format: date-time}}], responses: {200: {description: OK}}}}"
	takes := func(name string, accepts func(since string) bool, want reports.Outcome) fixed.Row {
		return fixed.Row{Name: name, Check: "body/time-zone", Paths: paths, Want: want, Routes: fixed.Routes{
			"GET /log": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if since := r.URL.Query().Get("since"); since != "" && !accepts(since) {
					w.WriteHeader(http.StatusBadRequest)
				}
			}),
		}}
	}
	fixed.Run(t, []fixed.Row{
		takes("UTC alone", func(since string) bool { return strings.HasSuffix(since, "Z") }, pass),
		takes("any zone", func(string) bool { return true }, fail),
		takes("no time at all", func(string) bool { return false }, skip),
	})
}

func TestValues(t *testing.T) {
	const large, id, keys = "body/large-integers", "body/id", "body/foreign-keys"
	const uuid = "0f8fad5b-d9cb-469f-a165-70867728950e"
	echo := fixed.Row{
		Name: "an echo", Check: large, Want: pass,
		Paths: "/search: {post: {requestBody: {content: {application/json: {schema: {properties: {serial: {type: integer}}}}}}," +
			" responses: {200: {description: OK, content: {application/json: {schema: {properties: {serial: {type: integer}}}}}}}}}",
		Routes: fixed.Routes{"POST /search": fixed.Reply{Body: `{"serial":9007199254740993}`}},
	}
	fixed.Run(t, []fixed.Row{
		echo,
		member(large, "", "serial", "{type: integer}", "9007199254740992", pass),
		member(large, "", "serial", "{type: integer}", "-9007199254740993", fail),
		member(large, "", "serials", "{items: {type: integer}}", "[9007199254740993]", fail),
		member(large, "", "mass", "{type: number}", "5972000000000000000000", pass),
		member("body/null-booleans", "", "paid", "{type: boolean, nullable: true}", "null", fail),
		member("body/null-booleans", "", "note", "{type: string, nullable: true}", "null", pass),
		rows(id, "", `[{"id":"`+uuid+`"},{"id":7}]`, pass),
		rows(id, "", `[{"id":"`+strings.ToUpper(uuid)+`"}]`, fail),
		rows(id, "", `[{"id":1},{"title":"x"}]`, fail),
		rows(id, "name: isbn", `[{"isbn":"1"}]`, pass),
		rows(id, "", `[]`, skip),
		rows("body/uuid", "", `[{"id":7}]`, fail),
		rows("body/members", "names: [createdAt]", `[{"id":7}]`, fail),
		rows(keys, "", `[{"id":7,"owner_id":3}]`, fail),
		rows(keys, "", `[{"id":7,"taxId":"3","externalId":"4","paid":true,"owner":{"id":3}}]`, pass),
		rows("body/minified", "", "[{\"title\":\"a  b\"}]\n", pass),
		rows("body/minified", "", `[{"id": 7}]`, fail),
	})
}

func TestLanguage(t *testing.T) {
	const check, zh, en = "body/language", "language: zh, message: msg", "language: en, message: msg"
	fixed.Run(t, []fixed.Row{
		member(check, zh, "msg", "{}", `"参数 shippingAddress 不合法"`, pass),
		member(check, zh, "msg", "{}", `"OK"`, fail),
		member(check, zh, "msg", "{}", `""`, skip),
		member(check, en, "msg", "{}", `"参数 title 不合法"`, fail),
		member(check, en, "msg", "{}", `"There is no author named 鲁迅"`, pass),
		member(check, "language: '??', message: msg", "msg", "{}", `"OK"`, skip),
	})
}

func TestRootLinks(t *testing.T) {
	root := func(name string, reply fixed.Reply, want reports.Outcome) fixed.Row {
		harm := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a harmful link was followed") })
		return fixed.Row{Name: name, Check: "body/root-links", Want: want, Paths: fixed.Get("/books", "{}"), Routes: fixed.Routes{
			"GET /{$}": reply, "GET /books": fixed.Reply{Body: "[]"}, "/logout": harm, "/cache/flush": harm,
		}}
	}
	fixed.Run(t, []fixed.Row{
		root("relative", fixed.Reply{Body: `{"links":[{"rel":"books","href":"/books"}]}`}, pass),
		root("broken", fixed.Reply{Body: `{"books_url":"/novels"}`}, fail),
		root("none", fixed.Reply{Body: `{"name":"shop"}`}, fail),
		root("not to follow", fixed.Reply{Body: `{"a_url":"/books/{id}","b_url":"https://docs.invalid/","c_url":"/logout","d_url":"/cache/flush"}`}, pass),
		root("a web page", fixed.Reply{Body: "<html>", Header: []string{"Content-Type: text/html"}}, skip),
		root("absent", fixed.Reply{Status: http.StatusNotFound}, skip),
	})
}
