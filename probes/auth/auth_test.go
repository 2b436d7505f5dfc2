package auth_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

const specWithSecurity = `
openapi: 3.0.3
info: {title: Reports, version: "1"}
security: %s
paths:
  /report: {get: {responses: {200: {description: fine}}}}
  /audit: {get: {operationId: audit, responses: {200: {description: fine}}}}
components: {securitySchemes: {bearer: {type: http, scheme: bearer}}}
`

const (
	required = "[{bearer: []}]"
	config   = "credentials: {token: strong-4711}\nsecond-identity: {token: weak-4711}\noperations: {audit: {privileged: true}}"
)

func answer(status int, header, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if name, value, ok := strings.Cut(header, ": "); ok {
			w.Header().Set(name, value)
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// gate serves the strong token, and leaves every other caller to refuse.
func gate(refuse http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "Bearer strong-4711" {
			refuse(w, r)
			return
		}
		answer(200, "", `{"code": 0, "msg": "ok"}`)(w, r)
	}
}

func TestAnOpenWriteIsNotLostAmongOpenReads(t *testing.T) {
	t.Parallel()
	const document = `
openapi: 3.0.3
security: [{bearer: []}]
paths:
  /report: {get: {responses: {200: {description: fine}}}}
  /prices: {get: {responses: {200: {description: fine}}}}
  /notes: {post: {responses: {200: {description: fine}}}}
components: {securitySchemes: {bearer: {type: http, scheme: bearer}}}
`
	r := testrun.Against(t, answer(200, "", "{}"), "credentials: {token: strong-4711}", testrun.Spec(t, document), testrun.Checks("auth/missing"), testrun.Writes("all"))
	var console strings.Builder
	if err := reports.Write(&console, reports.Console, r.Report, reports.Options{}); err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(console.String(), "\n")
	write := slices.IndexFunc(rows, func(row string) bool {
		return strings.Contains(row, "POST /notes answered 200 without credentials, so anyone")
	})
	if write < 0 || !strings.Contains(rows[write+1], "2 operations") || !strings.Contains(rows[write+1], "security: []") {
		t.Errorf("the write should have the first row, and the reads the second:\n%s", &console)
	}
}

func TestWaysToRefuse(t *testing.T) {
	t.Parallel()
	served, wrongStatus := answer(200, "", `{"code": 0, "msg": "ok"}`), []string{"warn auth/invalid", "warn auth/missing"}
	for name, row := range map[string]struct {
		refuse http.HandlerFunc
		want   []string
	}{
		"401":                        {answer(401, "WWW-Authenticate: Bearer", ""), nil},
		"401 without a challenge":    {answer(401, "", ""), []string{"fail auth/challenge"}},
		"403":                        {answer(403, "", ""), wrongStatus},
		"404 hides the operation":    {answer(404, "", ""), nil},
		"a redirect to a login page": {answer(302, "Location: /login", ""), wrongStatus},
		"a login page":               {answer(200, "Content-Type: text/html", "<form>"), wrongStatus},
		"an error under 200":         {answer(200, "", `{"code": 401, "msg": "log in"}`), nil}, // status/error-under-2xx reports it.,
		"not at all is one finding":  {served, []string{"fail auth/missing"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := testrun.Against(t, gate(row.refuse), config, testrun.Checks("auth"), testrun.Spec(t, fmt.Sprintf(specWithSecurity, required)))
			r.Want(t, row.want...)
			if got := r.Case("auth/forbidden", "GET /audit"); got.Outcome != reports.Skip {
				t.Errorf("auth/forbidden is %s, though the service does not know the second identity", got.Outcome)
			}
			if n := len(r.Case("auth/challenge", "GET /report").Findings); n > 1 {
				t.Errorf("auth/challenge has %d findings on one operation", n)
			}
		})
	}
}

func TestUnsecuredOperationsAreNotAccused(t *testing.T) {
	t.Parallel()
	for _, security := range []string{"[]", "[{bearer: []}, {}]"} {
		r := testrun.Against(t, answer(200, "", "{}"), "credentials: {token: strong-4711}", testrun.Checks("auth"), testrun.Spec(t, fmt.Sprintf(specWithSecurity, security)))
		if len(r.Results) != 1 || r.Case("auth/missing", reports.Service).Outcome != reports.Skip {
			t.Errorf("security %s should give one skip\n%s", security, r)
		}
	}
}

func TestGuidelineChecks(t *testing.T) {
	t.Parallel()
	for _, row := range []struct{ style, check, params, fault string }{
		{"errors-array", "auth/channels", "headers: [authentication], cookies: [authentication]", "ignores-cookie"},
		{"errors-array", "auth/admin-key", "header: X-Admin-Key", "admin-key-not-required"},
		{"status-result", "auth/own-user", "", "user-from-url"},
		{"code-msg-data", "auth/form", "", "token-without-type"},
	} {
		t.Run(row.check, func(t *testing.T) {
			t.Parallel()
			tweaks := []testrun.Tweak{testrun.Checks(row.check), testrun.Profile(t, fmt.Sprintf("checks: {%s: {level: fail, %s}}", row.check, row.params))}
			sound := testrun.Shop(t, bookshop.Options{Style: row.style}, tweaks...)
			if sound.Want(t); !sound.Passed(row.check) {
				t.Errorf("it does not pass on the sound shop\n%s", sound)
			}
			faulty := testrun.Shop(t, bookshop.Options{Style: row.style, Switches: []string{row.style + "-" + row.fault}}, tweaks...)
			if faulty.Want(t, "fail "+row.check); strings.Contains(faulty.String(), bookshop.Token) {
				t.Errorf("the report shows the token\n%s", faulty)
			}
		})
	}
}

func TestBareTokenIsAccepted(t *testing.T) {
	t.Parallel()
	lenient := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.Header.Get("Authorization"), "strong-4711") {
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	r := testrun.Against(t, lenient, config, testrun.Checks("auth/form"), testrun.Profile(t, "checks: {auth/form: fail}"), testrun.Spec(t, fmt.Sprintf(specWithSecurity, required)))
	if r.Want(t, "fail auth/form"); strings.Contains(r.String(), "strong-4711") {
		t.Errorf("the report shows the token\n%s", r)
	}
}

func TestAMereMessageIsNoOpenDoor(t *testing.T) {
	t.Parallel()
	const document = `
openapi: 3.0.3
security: [{bearer: []}]
paths:
  /report: {get: {responses: {200: {description: fine, content: {application/json: {schema: {properties: %s}}}}}}}
components: {securitySchemes: {bearer: {type: http, scheme: bearer}}}
`
	for name, row := range map[string]struct{ properties, body, want string }{
		"where to log in":         {"{code: {}, total: {}}", `{"weiter": "/anmelden"}`, "warn auth/missing"},
		"a part of the data":      {"{code: {}, total: {}}", `{"total": 3}`, "fail auth/missing"},
		"data under another name": {"{code: {}, total: {}}", `{"rows": [3]}`, "fail auth/missing"},
		"a map with other keys":   {"{}", `{"north": 3}`, "fail auth/missing"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testrun.Against(t, gate(answer(200, "", row.body)), "credentials: {token: strong-4711}",
				testrun.Checks("auth/missing"), testrun.Spec(t, fmt.Sprintf(document, row.properties))).Want(t, row.want)
		})
	}
}
