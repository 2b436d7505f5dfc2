package likeness_test

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/likeness"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/probes"
)

func builtin(t *testing.T) []*profile.Profile {
	t.Helper()
	var profiles []*profile.Profile
	for _, summary := range profile.Builtin() {
		catalogue, err := probes.Load(summary.Name)
		if err != nil {
			t.Fatal(err)
		}
		profiles = append(profiles, catalogue.Profile)
	}
	return profiles
}

func TestGuess(t *testing.T) {
	profiles := builtin(t)
	const record = `200 json {"id":1,"name":"Ada"}`
	// An answer reads "status subtype body".
	for _, row := range []struct {
		name, want string
		answers    []string
	}{
		{"nothing", "", nil},
		{"FastAPI", "", []string{record, `422 json {"detail":[{"msg":"x"}]}`}},
		{"DRF", "", []string{`200 json {"count":0,"next":null,"results":[]}`, `404 json {"detail":"Not found."}`}},
		{"Fastify", "", []string{record, `404 json {"statusCode":404,"error":"Not Found","message":"x"}`}},
		{"Spring Boot", "", []string{record, `404 json {"timestamp":1,"status":404,"error":"Not Found","path":"/"}`}},
		{"Laravel", "", []string{`200 json {"data":[],"links":{},"meta":{}}`, `422 json {"message":"x","errors":{"name":["x"]}}`}},
		{"other errors", "", []string{record, `400 json {"errors":[{"message":"x"}]}`}},
		{"one record with a result", "", []string{record, record, `200 json {"result":"won"}`}},
		{"a textual code", "", []string{`200 json {"code":"OK","msg":"","data":{}}`}},
		{"bare records and a code on errors", "", []string{record, `404 json {"code":404,"msg":"x"}`}},
		{"code", "code-msg-data", []string{`200 json {"code":0,"msg":"","data":[],"traceId":"a"}`, `404 json {"error":"x"}`}},
		{"result", "status-result", []string{`200 json {"status":200,"timestamp":1,"result":{}}`}},
		{"error", "plain-json", []string{record, `404 json {"error":"x"}`}},
		{"errors with a slip", "errors-array", []string{`400 json {"errors":[{"requestId":"","type":"","serviceType":"","message":"","isSentry":0}]}`}},
		{"records", "paged-records", []string{record, record, `200 json {"pagination":{},"data":{"size":0,"records":[]}}`}},
		{"problem", "problem-details", []string{record, `404 problem+json {}`}},
		{"JSON:API", "jsonapi", []string{`200 vnd.api+json {"data":[]}`}},
		{"Google", "google-aip", []string{record, `404 json {"error":{"code":404,"message":"x","status":"NOT_FOUND"}}`}},
	} {
		var samples []*client.Exchange
		for _, answer := range row.answers {
			parts := strings.SplitN(answer, " ", 3)
			status, _ := strconv.Atoi(parts[0])
			samples = append(samples, &client.Exchange{Status: status, Header: http.Header{"Content-Type": {"application/" + parts[1]}}, Body: []byte(parts[2])})
		}
		if got := likeness.Guess(samples, profiles); got != row.want {
			t.Errorf("%s: got %q, want %q", row.name, got, row.want)
		}
	}
}

func TestFromSpec(t *testing.T) {
	profiles := builtin(t)
	for _, style := range bookshop.Styles() {
		if style == "always-200" {
			continue // It has no shape of its own: only its answers show it.
		}
		shop, _ := testrun.NewShop(t, bookshop.Options{Style: style, Empty: true})
		recorder := httptest.NewRecorder()
		shop.ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
		doc, err := spec.Load(t.Context(), testrun.File(t, "openapi.json", recorder.Body.String()), spec.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := strings.Replace(style, "http", "problem-details", 1)
		if got := likeness.FromSpec(doc, profiles); got != want {
			t.Errorf("%s: got %q, want %q", style, got, want)
		}
	}
}
