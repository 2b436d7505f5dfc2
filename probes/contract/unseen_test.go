package contract_test

import (
	"fmt"
	"io"
	"net/http"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

func TestABaselineCallsFixedOnlyWhatAnAnswerShowed(t *testing.T) {
	const document = `
openapi: 3.0.3
paths:
  /depot:
    get:
      responses:
        "503": {description: closed}
        "200":
          content:
            application/json:
              schema:
                properties:
                  vans:
                    type: array
                    items: {properties: {driver: {type: object, nullable: true, required: [name], properties: {age: {type: integer}}}}}
`
	night := func(body string) *reports.Report {
		return testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, body)
		}), "", testrun.Spec(t, document), testrun.Checks("contract/schema")).Report
	}
	g := NewWithT(t)
	first := night(`{"vans": [{"driver": {"age": "old"}}]}`)
	g.Expect(first.Operations[0]).To(And(HaveField("Statuses", []int{200}), HaveField("Documented", ConsistOf("200", "503"))))
	var b reports.Baseline
	b.Update(first)
	for body, fixed := range map[string]int{
		`{}`:                           0,
		`{"vans": []}`:                 0,
		`{"vans": [{}]}`:               0,
		`{"vans": [{"driver": null}]}`: 0,
		`{"vans": [{"driver": null}, {"driver": {"name": "Ida", "age": 50}}]}`: 2,
	} {
		r := night(body)
		b.Apply(r, time.Now())
		g.Expect(r.Baseline.Fixed).To(HaveLen(fixed), body)
	}
}

func TestACauseHoldsNoRunID(t *testing.T) {
	const document = `
openapi: 3.0.3
paths:
  /stock: {get: {responses: {"200": {content: {application/json: {schema: {additionalProperties: {type: integer}}}}}}}}
`
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"bolt%[1]sa": "few", "nut%[1]sb": "few", "washer": "few"}`, r.Header.Get("X-Apiconform-Run"))
	}), "", testrun.Spec(t, document), testrun.Checks("contract/schema"))
	NewWithT(t).Expect(r.Case("contract/schema", "GET /stock").Findings).To(ConsistOf(
		HaveField("Cause", "200 $.* type"), HaveField("Cause", "200 $.washer type")))
}
