package contract_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// judgeAnswer runs a check on an operation with this documented 200, which answers with these headers and this body.
func judgeAnswer(t *testing.T, check, documented string, header http.Header, body string) testrun.Result {
	t.Helper()
	service := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		for name, lines := range header {
			w.Header()[name] = lines
		}
		fmt.Fprint(w, body)
	})
	text := preamble + "  /card: {get: {summary: Get the card, responses: {200: {description: ok, " + documented + "}}}}"
	return testrun.Against(t, service, "", testrun.Spec(t, text), testrun.Checks(check))
}

func wantFailure(t *testing.T, r testrun.Result, check string, fails bool) {
	t.Helper()
	if fails {
		r.Want(t, "fail "+check)
	} else if r.Want(t); !r.Passed(check) {
		t.Errorf("nothing was judged\n%s", r)
	}
}

func TestHeadersAreReadByTheirOwnSyntax(t *testing.T) {
	t.Parallel()
	const cookies, cookie = "{type: array, items: {type: string, pattern: '^[a-z]+='}}", "sid=1; Expires=Tue, 03 Mar 2099 10:00:00 GMT"
	for _, row := range []struct {
		name, schema string
		lines        []string
		fails        bool
	}{
		{"Content-Location", "{type: string, format: uri}", []string{"../cards/3"}, false},
		{"Location", "{type: string, format: uri}", []string{"/cards/3"}, false},
		{"X-Source", "{type: string, format: uri}", []string{"/cards/3"}, true},
		{"Set-Cookie", cookies, []string{cookie, "theme=dark"}, false},
		{"Set-Cookie", cookies, []string{cookie, "Theme"}, true},
		{"Set-Cookie", "{type: string, pattern: '^sid='}", []string{"theme=dark", cookie}, false},
		{"Set-Cookie", "{type: string, pattern: '^sid='}", []string{"theme=dark"}, true},
		{"Link", "{type: array, items: {type: string, pattern: '^<'}}", []string{`</a?x=1,2>; title="one, two", </b>`}, false},
		{"X-Seats", "{type: array, items: {type: integer}}", []string{"1, 2", "3"}, false},
		{"X-Seats", "{type: array, items: {type: integer}}", []string{"1, aisle"}, true},
	} {
		t.Run(fmt.Sprint(row.name, row.lines), func(t *testing.T) {
			t.Parallel()
			documented := fmt.Sprintf("headers: {%s: {schema: %s}}", row.name, row.schema)
			wantFailure(t, judgeAnswer(t, "contract/headers", documented, http.Header{row.name: row.lines}, "{}"), "contract/headers", row.fails)
		})
	}
}

func TestAParameterOfTheMediaTypeChoosesTheSchema(t *testing.T) {
	t.Parallel()
	const views = `content: {'application/json; view=brief': {schema: {required: [code]}}, 'application/json;view="long"': {schema: {required: [text]}}}`
	for _, row := range []struct {
		label, body string
		fails       bool
	}{
		{"application/json; charset=utf-8; View=long", `{"text": 1}`, false},
		{"application/json; view=long", `{"code": 1}`, true},
		{"application/json", `{"text": 1}`, false},
		{"application/json", `{}`, true},
	} {
		t.Run(row.label+row.body, func(t *testing.T) {
			t.Parallel()
			wantFailure(t, judgeAnswer(t, "contract/schema", views, http.Header{"Content-Type": {row.label}}, row.body), "contract/schema", row.fails)
		})
	}
}

func TestURITemplates(t *testing.T) {
	t.Parallel()
	const documented = "content: {application/json: {schema: {type: string, format: uri-template}}}"
	for template, fails := range map[string]bool{"{+base}/cards{/id*}{?sort,dir}{#top}": false, "/cards{?sort": true, "/cards/{a{b}}": true} {
		t.Run(template, func(t *testing.T) {
			t.Parallel()
			wantFailure(t, judgeAnswer(t, "contract/schema", documented, nil, `"`+template+`"`), "contract/schema", fails)
		})
	}
}

func TestTheTypesOfErrorsAreAdmitted(t *testing.T) {
	t.Parallel()
	const fault = "application/vnd.fault+json"
	const tides = preamble + `
  /tides:
    get:
      parameters: [{name: day, in: query, schema: {type: integer}}]
      responses:
        200: {description: ok, content: {application/json: {}}}
        400: {description: bad, content: {` + fault + `: {}}}
        503: {description: away, content: {text/html: {}}}
`
	for _, negotiates := range []bool{true, false} {
		t.Run(fmt.Sprint(negotiates), func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				accept := r.Header.Get("Accept")
				if strings.Contains(accept, "html") {
					t.Errorf("Accept is %q, as if from a browser", accept)
				}
				w.Header().Set("Content-Type", "application/json")
				if strings.Trim(r.URL.Query().Get("day"), "-0123456789") != "" {
					if negotiates && strings.Contains(accept, fault) {
						w.Header().Set("Content-Type", fault)
					}
					w.WriteHeader(http.StatusBadRequest)
				}
				fmt.Fprint(w, "{}")
			})
			const check = "contract/content-type"
			wantFailure(t, testrun.Against(t, service, "", testrun.Spec(t, tides), testrun.Checks(check)), check, !negotiates)
		})
	}
}

func TestTheLevelOfAWriteOnlyValue(t *testing.T) {
	t.Parallel()
	const check = "contract/write-only"
	const vault = "{openapi: %s, info: {title: Vault, version: '1'}, paths: {/vault: {get: {responses: {200: " +
		"{description: ok, content: {application/json: {schema: {properties: {pin: {type: string, writeOnly: true}}}}}}}}}}}"
	for _, row := range []struct {
		version, strict, pin string
		want                 []string
	}{
		{"3.0.3", "false", "7*41", []string{"warn " + check}},
		{"3.0.3", "true", "7*41", []string{"fail " + check}},
		{"3.1.0", "false", "7*41", []string{"fail " + check}},
		{"3.1.0", "false", "******41", nil},
		{"3.1.0", "false", "[REDACTED]", nil},
	} {
		t.Run(fmt.Sprint(row), func(t *testing.T) {
			t.Parallel()
			service := fixed.Reply{Body: `{"pin": "` + row.pin + `"}`, Header: []string{"Content-Type: application/json"}}
			strict := testrun.Profile(t, "checks: {"+check+": {strict: "+row.strict+"}}")
			testrun.Against(t, service, "", testrun.Spec(t, fmt.Sprintf(vault, row.version)), testrun.Checks(check), strict).Want(t, row.want...)
		})
	}
}

func TestARefusalOfAMadeUpText(t *testing.T) {
	t.Parallel()
	const rooms = preamble + `
  /rooms:
    get:
      parameters: [{name: wing, in: query, schema: %s}]
      responses: {200: {description: ok, content: {application/json: {schema: {type: array}}}}}
`
	warned := []string{"warn contract/valid-accepted"}
	for _, row := range []struct {
		schema, refusal string
		want            []string
	}{
		{"{type: string, maxLength: 40}", "no wing is called WING", nil},
		{"{type: string, maxLength: 40}", "unknown parameter", warned},
		{"{type: string, enum: [north-west]}", "no wing is called WING", warned},
	} {
		t.Run(fmt.Sprint(row), func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if wing := r.URL.Query().Get("wing"); wing != "" {
					http.Error(w, strings.ReplaceAll(row.refusal, "WING", wing), http.StatusBadRequest)
				}
			})
			testrun.Against(t, service, "", testrun.Spec(t, fmt.Sprintf(rooms, row.schema)), testrun.Checks("contract/valid-accepted")).Want(t, row.want...)
		})
	}
}

func TestA404FromTheOperationItself(t *testing.T) {
	t.Parallel()
	const banner = preamble + "  /banner: {get: {responses: {200: {description: ok, content: {application/json: {schema: {type: object}}}}}}}"
	for message, want := range map[string]string{"no banner is set": "warn", "": "fail"} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			service := http.NewServeMux()
			service.HandleFunc("/status", func(http.ResponseWriter, *http.Request) {})
			service.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
				text := "No static resource " + r.URL.Path[1:] + "."
				if r.URL.Path == "/banner" && message != "" {
					text = message
				}
				fixed.Reply{Status: http.StatusNotFound, Body: `{"message": "` + text + `"}`, Header: []string{"Content-Type: application/json"}}.ServeHTTP(w, r)
			})
			testrun.Against(t, service, "", testrun.Spec(t, banner), testrun.Checks("contract/valid-accepted")).Want(t, want+" contract/valid-accepted")
		})
	}
}
