package reports_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

const origin = "http://127.0.0.1:8080"

func allFormats() []reports.Format {
	return []reports.Format{reports.Console, reports.JSON, reports.JUnit, reports.HTML, reports.Markdown, reports.SARIF, reports.FindingsHAR}
}

func today() time.Time { return time.Date(2026, 3, 14, 9, 30, 0, 0, time.UTC) }

func render(t testing.TB, f reports.Format, r *reports.Report, o reports.Options) string {
	t.Helper()
	var out bytes.Buffer
	NewWithT(t).Expect(reports.Write(&out, f, r, o)).To(Succeed())
	return out.String()
}

func tempFile(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	NewWithT(t).Expect(os.WriteFile(path, []byte(content), 0o600)).To(Succeed())
	return path
}

// judged is a case that passed, or else has the given findings.
func judged(check, operation string, findings ...reports.Finding) reports.Result {
	res := reports.Result{ID: reports.CaseID(check, operation), Check: check, Operation: operation, Outcome: reports.Pass, Findings: findings, DurationMS: 2}
	res.Settle()
	return res
}

func unjudged(check, operation string, outcome reports.Outcome, reason, remedy string) reports.Result {
	res := judged(check, operation)
	res.Outcome, res.Message, res.Remedy = outcome, reason, remedy
	return res
}

func omitting(res reports.Result, reason string) reports.Result {
	res.Omitted = append(res.Omitted, reports.Omission{Reason: reason, Remedy: "pass --writes all on a throwaway service"})
	return res
}

func cited(res reports.Result, source string, line int) reports.Result {
	res.Source, res.Spec = source, reports.Position{File: "api/openapi.yaml", Line: line}
	return res
}

func fail(cause string) reports.Finding {
	return reports.Finding{Outcome: reports.Fail, Cause: cause, Message: "answered 500"}
}

func warn(cause string) reports.Finding {
	return reports.Finding{Outcome: reports.Warn, Cause: cause, Message: "answered 404"}
}

// exchanged gives a finding its evidence.
func exchanged(f reports.Finding, method, path, body string, status int, answer string) reports.Finding {
	f.Curl = fmt.Sprintf(`curl -i -X %s -H "Authorization: $AUTHORIZATION" '%s'`, method, origin+path)
	f.Exchange = &reports.Exchange{
		Method: method, URL: origin + path, Protocol: "HTTP/1.1", RequestBody: body,
		RequestHeaders:  []reports.Header{{Name: "Authorization", Value: "[masked]"}},
		Status:          status,
		ResponseHeaders: []reports.Header{{Name: "Content-Type", Value: "application/json"}},
		ResponseBody:    answer, Started: today(), DurationMS: 1.5,
	}
	if body != "" {
		f.Curl += " -H 'Content-Type: application/json' --data-raw '" + body + "'"
		f.Exchange.RequestHeaders = append(f.Exchange.RequestHeaders, reports.Header{Name: "Content-Type", Value: "application/json"})
	}
	return f
}

// runOf is a run that reached every operation of the results.
func runOf(results ...reports.Result) *reports.Report {
	r := &reports.Report{
		Version: reports.Version,
		Run: reports.Run{
			Command: "run", ID: "k3f9a2", Tool: "1.0.0", BaseURL: origin, Spec: "api/openapi.yaml", Title: "Bookshop",
			Profile: "http", Seed: 7, Writes: "own", Started: today(), DurationMS: 1234, FailOn: reports.Fail,
		},
		Results: results,
	}
	seen := map[string]bool{reports.Service: true}
	for _, res := range results {
		if !seen[res.Operation] {
			seen[res.Operation] = true
			n := len(r.Operations)
			r.Operations = append(r.Operations, reports.Operation{
				Name: res.Operation, Index: n, Reached: true, Requests: 20, MedianMS: float64(n%9) + 1.2, MaxMS: float64(n%9)*3 + 8,
			})
		}
	}
	r.Summary.Requests = 20 * len(r.Operations)
	r.Tally()
	return r
}

func noAllow(path string) reports.Finding {
	f := reports.Finding{Outcome: reports.Fail, Cause: "missing", Message: "answered 405 without an Allow header", Expected: "Allow: GET, PUT, DELETE"}
	return exchanged(f, "POST", path, "", 405, `{"error":"method not allowed"}`)
}

func accepted(path, property string) reports.Finding {
	f := reports.Finding{
		Outcome: reports.Fail, Cause: "body." + property, Message: "accepted an invalid request with 201",
		Sent: "body." + property + " left out", Expected: "400 or 422", Actual: "201",
	}
	return exchanged(f, "POST", path, `{"note":"三体"}`, 201, `{"id":8,"note":"三体"}`)
}

// sample has something of everything that a report can hold.
func sample() *reports.Report {
	var missing []reports.Finding
	for _, property := range strings.Fields("author isbn pages price publisher stock title year") {
		missing = append(missing, accepted("/books", property))
	}
	crash := exchanged(reports.Finding{Outcome: reports.Fail, Cause: "crash", Message: "crashed with 500", Sent: "no body"}, "POST", "/books", "", 500, "boom\n")
	crash.Steps = &reports.Steps{
		{Operation: "POST /authors", Creates: []string{"author1"}},
		{Operation: "POST /books", Keys: map[string]string{"authorId": "author1"}, Status: 500, Evidence: true},
	}
	plain := exchanged(reports.Finding{Outcome: reports.Warn, Cause: "plain", Message: "sent 4096 bytes without gzip"}, "GET", "/books?limit=100", "", 200, "[]")
	known := reports.Finding{Outcome: reports.Known, Level: reports.Fail, Reason: "旧客户端依赖此字段", Cause: "$.born", Message: "answered with a number at $.born, where the schema has a string"}
	const noCORS, giveOrigin = "no response allows a foreign origin", "name an allowed one with --origin"
	r := runOf(
		judged("contract/schema", "GET /books"),
		cited(judged("gzip/offered", "GET /books", plain), "RFC 9110, 12.5.3", 12),
		unjudged("cors/response", "GET /books", reports.Skip, noCORS, giveOrigin),
		judged("contract/schema", "POST /books"),
		cited(judged("request/missing-required", "POST /books", append(missing, crash)...), "the spec", 30),
		unjudged("cors/preflight", "POST /books", reports.Skip, noCORS, giveOrigin),
		omitting(judged("method/not-allowed", "GET /books/{bookId}"), "PATCH is a write to a record that the run does not own"),
		cited(judged("method/allow-header", "GET /books/{bookId}", noAllow("/books/7")), "RFC 9110, 15.5.6", 41),
		cited(judged("contract/schema", "GET /authors/{id}", known), "the spec", 77),
		cited(judged("method/allow-header", "GET /authors/{id}", noAllow("/authors/3")), "RFC 9110, 15.5.6", 77),
		unjudged("contract/schema", "GET /v1.0/export.csv", reports.Error, "no answer within 10s", "raise --request-timeout"),
		unjudged("contract/schema", "POST /cache/flush", reports.Skip, "it is an action that cannot be undone", "allow it in apiconform.yaml"),
		judged("not-found/path", reports.Service),
	)
	r.Operations[0].Tags = []string{"catalogue"}
	r.Operations[4].Reached = false
	r.Operations[5] = reports.Operation{Name: "POST /cache/flush", Index: 5,
		Unreached: &reports.Omission{Reason: "it is an action that cannot be undone", Remedy: "allow it in apiconform.yaml"}}
	r.Summary.Created, r.Summary.Removed = 9, 8
	r.Defects = []reports.Defect{{Message: `the type "int" is unknown`, Spec: reports.Position{File: "api/openapi.yaml", Line: 120}}}
	r.Leftovers = []reports.Leftover{{Resource: "/books/8", Reason: "DELETE answered 409"}}
	r.Notices = []string{"the responses look like the profile code-msg-data"}
	r.Checks = map[string]string{"method/allow-header": "A 405 lists the methods\nthat would have worked."}
	r.Baseline.Fixed = []reports.BaselineEntry{{Check: "contract/schema", Operation: "GET /books", Cause: "$[].price", Level: reports.Fail}}
	r.Baseline.Expired = []reports.BaselineEntry{{Check: "gzip/offered", Operation: "GET /books", Cause: "plain", Level: reports.Warn, Expires: "2026-01-31", Reason: "until the proxy is in"}}
	r.Tally()
	return r
}

// earlier is a run before sample.
func earlier() *reports.Report {
	return runOf(
		judged("contract/schema", "POST /books", fail("$.id")),
		judged("method/allow-header", "GET /books/{id}", noAllow("/books/1")),
		judged("gzip/offered", "GET /books", warn("plain")),
		judged("contract/schema", "GET /authors/{id}", fail("$.born")),
		judged("contract/schema", "GET /v1.0/export.csv", fail("$")),
	)
}

// large has 40 cases on each operation. One case in failEvery fails, and one
// in seven of the rest is skipped.
func large(operations, failEvery int) *reports.Report {
	families := strings.Fields("contract request not-found method media pagination gzip cors auth cache")
	results := make([]reports.Result, 0, operations*40)
	for n := range cap(results) {
		path := fmt.Sprintf("/v1/organisations/{orgId}/things%d", n/40)
		check := fmt.Sprintf("%s/some-check-%d", families[n%40/4], n%4)
		res := judged(check, "POST "+path)
		if n%failEvery == 0 {
			res = judged(check, "POST "+path, accepted(path, fmt.Sprintf("field%d", n%23)))
		} else if n%7 == 0 {
			res = unjudged(check, "POST "+path, reports.Skip, "the valid request to "+path+" got 404", "give an id in apiconform.yaml")
		}
		results = append(results, cited(res, "the spec", n/2+1))
	}
	return runOf(results...)
}
