package probes_test

import (
	"net/http"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

func TestImpactFollowsFromTheCheckAndTheAnswer(t *testing.T) {
	const document = `
openapi: 3.0.3
security: [{key: []}]
components: {securitySchemes: {key: {type: apiKey, in: header, name: X-Key}}}
paths:
  /open/rates: {get: {responses: {"200": {content: {application/json: {schema: {type: array}}}}}}}
  /frail/rates: {get: {responses: {"200": {content: {application/json: {schema: {type: array}}}}}}}
  /gruff/rates: {get: {responses: {"200": {content: {application/json: {schema: {type: array}}}}}}}
  /mute/rates: {get: {responses: {"200": {content: {application/json: {schema: {type: object}}}}}}}
`
	anonymous := map[string]int{"/open/rates": 200, "/frail/rates": 500, "/gruff/rates": 403, "/mute/rates": 401}
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if status := anonymous[r.URL.Path]; status == 0 {
			w.WriteHeader(http.StatusNotFound)
		} else if r.Header.Get("X-Key") != "right-key" {
			w.WriteHeader(status)
		}
		_, _ = w.Write([]byte("[]"))
	}), "header: {X-Key: right-key}", testrun.Spec(t, document), testrun.Checks("auth", "contract"))
	for _, tt := range []struct {
		check, operation string
		want             reports.Impact
	}{
		{"auth/missing", "GET /open/rates", reports.OpenDoor},
		{"auth/missing", "GET /frail/rates", reports.Crash},
		{"auth/missing", "GET /gruff/rates", reports.Manners},
		{"auth/challenge", "GET /mute/rates", reports.Manners},
		{"contract/schema", "GET /mute/rates", reports.BrokenContract},
	} {
		NewWithT(t).Expect(r.Case(tt.check, tt.operation).Findings).To(ConsistOf(HaveField("Impact", tt.want)), "%s on %s", tt.check, tt.operation)
	}
}
