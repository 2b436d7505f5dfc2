package compat_test

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/probes/compat"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

// compare lints a spec against a released one, with every check of the family at fail.
func compare(t *testing.T, released, current string, tweaks ...testrun.Tweak) testrun.Result {
	t.Helper()
	profile := "checks:\n"
	for _, c := range compat.Checks {
		profile += "  " + c.ID + ": fail\n"
	}
	against := func(c *suites.Config) { c.Against = testrun.File(t, "released.yaml", released) }
	return testrun.Lint(t, current, append([]testrun.Tweak{testrun.Profile(t, profile), against}, tweaks...)...)
}

// want takes "fail parameters" and the like, joined by commas.
func want(t *testing.T, r testrun.Result, findings string) {
	t.Helper()
	r.Want(t, strings.FieldsFunc(strings.NewReplacer(", ", ",", " ", " compat/").Replace(findings), func(r rune) bool { return r == ',' })...)
}

const released = `openapi: 3.0.3
info: {title: Books, version: '1'}
servers: [{url: /v1}]
paths:
  /books:
    get:
      parameters:
        - {name: page_size, in: query, schema: {type: integer}}
        - {name: tags, in: query, schema: {type: array, items: {type: string}}}
        - {name: X-Trace, in: header, schema: {type: string}}
      responses:
        '200': {description: a, headers: {ETag: {required: true, schema: {type: string}}}, content: {application/json: {schema: {type: object}}}}
    post:
      security: [{token: []}]
      requestBody: {required: false, content: {application/json: {schema: {type: object}}, text/csv: {}}}
      responses: {'201': {description: b}, '409': {description: c}}
  /books/{id}:
    delete:
      deprecated: true
      parameters: [{name: id, in: path, required: true, schema: {type: boolean}}]
      responses: {'204': {description: d}}
components:
  securitySchemes: {token: {type: http, scheme: bearer}}
`

func edited(t *testing.T, edits ...string) string {
	t.Helper()
	text := strings.NewReplacer(edits...).Replace(released)
	if text == released {
		t.Fatal("the edit changes nothing")
	}
	return text
}

func TestOperations(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct {
		want  string
		edits []string
	}{
		"method gone":            {"fail operations", []string{"delete:", "put:"}},
		"path renamed":           {"fail operations", []string{"/books:", "/titles:"}},
		"variable renamed":       {"", []string{"{id}", "{bookId}", "name: id", "name: bookId"}},
		"variable retyped":       {"fail input-types", []string{"type: boolean", "type: integer"}},
		"prefix moved":           {"", []string{"url: /v1", "url: /", "  /books", "  /v1/books"}},
		"base path changed":      {"fail base-path", []string{"url: /v1", "url: /v2"}},
		"base path unsaid":       {"warn base-path", []string{"servers: [{url: /v1}]", ""}},
		"server put first":       {"", []string{"{url: /v1}", "{url: /sandbox}, {url: /v1}"}},
		"parameter renamed":      {"fail parameters", []string{"name: page_size", "name: pageSize, required: true"}},
		"parameter moved":        {"fail parameters", []string{"in: header", "in: query"}},
		"header in another case": {"", []string{"X-Trace", "x-trace"}},
		"parameter required":     {"fail required-inputs", []string{"name: tags", "name: tags, required: true"}},
		"required one added":     {"fail required-inputs", []string{"- {name: tags", "- {name: q, in: query, required: true}\n        - {name: tags"}},
		"optional one added":     {"", []string{"- {name: tags", "- {name: q, in: query}\n        - {name: tags"}},
		"parameter in an object": {"", []string{"page_size, in: query, schema: {type: integer}", "pageable, in: query, required: true, schema: {properties: {page_size: {type: integer}}}"}},
		"value becomes a list":   {"", []string{"{type: integer}", "{type: array, items: {type: integer}}"}},
		"list in another style":  {"fail input-types", []string{"name: tags", "name: tags, explode: false"}},
		"body required":          {"fail required-inputs", []string{"required: false", "required: true"}},
		"body gone":              {"fail request-properties", []string{"requestBody:", "x-was:"}},
		"medium gone":            {"fail media-types", []string{", text/csv: {}", ""}},
		"medium widened":         {"", []string{"text/csv", "text/*"}},
		"success gone":           {"fail statuses", []string{"'201'", "'200'"}},
		"success as a range":     {"", []string{"'201'", "2XX"}},
		"error gone":             {"", []string{"'409'", "'400'"}},
		"response header gone":   {"fail response-properties", []string{"ETag", "Age"}},
		"header optional":        {"fail response-guarantees", []string{"ETag: {required: true,", "ETag: {"}},
		"response body gone":     {"fail response-properties", []string{"}}}, content:", "}}}, x-was:"}},
		"credentials needed":     {"fail credentials", []string{"paths:", "security: [{token: []}]\npaths:"}},
		"other credentials":      {"fail credentials", []string{"scheme: bearer", "scheme: basic"}},
		"scheme renamed":         {"", []string{"token", "jwt"}},
		"credentials optional":   {"", []string{"[{token: []}]", "[{token: []}, {}]"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			want(t, compare(t, released, edited(t, tc.edits...)), tc.want)
		})
	}
}

func TestEveryCheckPassesOnAnUnchangedSpec(t *testing.T) {
	t.Parallel()
	r := compare(t, released, released)
	r.Want(t)
	for _, c := range compat.Checks {
		if !r.Passed(c.ID) {
			t.Errorf("%s passes nowhere", c.ID)
		}
	}
}

func TestRemovedOperation(t *testing.T) {
	t.Parallel()
	current := edited(t, "delete:", "put:")
	found := compare(t, released, current).Case("compat/operations", reports.Service).Findings
	if len(found) != 1 || !strings.HasSuffix(found[0].Spec.File, "released.yaml") || found[0].Spec.Line != 18 {
		t.Errorf("findings are %+v, want one at line 18 of the released spec", found)
	}
	compare(t, released, current, testrun.Profile(t, "checks: {compat/operations: {level: fail, allow-deprecated: true}}")).Want(t)
}

func shopSpec(t *testing.T, switches ...string) string {
	t.Helper()
	shop, _ := testrun.NewShop(t, bookshop.Options{Style: "status-result", Switches: switches})
	answer := httptest.NewRecorder()
	shop.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
	return answer.Body.String()
}

func TestReferenceService(t *testing.T) {
	t.Parallel()
	sound := shopSpec(t)
	for name, check := range map[string]string{
		"removes-operation": "operations", "removes-method": "operations", "renames-path": "operations",
		"removes-parameter": "parameters", "retypes-parameter": "input-types", "requires-more-input": "required-inputs",
		"removes-property": "response-properties", "renames-property": "response-properties", "retypes-property": "response-types",
		"adds-optional-parts": "",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			findings := slices.DeleteFunc([]string{"fail compat/" + check}, func(string) bool { return check == "" })
			compare(t, sound, shopSpec(t, "status-result-"+name)).Want(t, findings...)
		})
	}
}
