package request_test

import (
	"io"
	"net/http"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func TestA503ThatComesAndGoesIsNotBlamedOnAProbe(t *testing.T) {
	const document = `
openapi: 3.0.3
paths:
  /dials: {get: {responses: {"200": {content: {application/json: {schema: {type: array}}}}}}}
  /meters:
    get:
      parameters: [{name: floor, in: query, schema: {type: boolean}}]
      responses: {"200": {content: {application/json: {schema: {type: array}}}}}
`
	for name, tt := range map[string]struct {
		hiccup  bool
		status  int
		outcome reports.Outcome
	}{
		"a service with hiccups": {true, http.StatusServiceUnavailable, reports.Warn},
		"a steady service":       {false, http.StatusServiceUnavailable, reports.Fail},
		"a 500 beside hiccups":   {true, http.StatusInternalServerError, reports.Fail},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var reads atomic.Int32
			r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Type", "application/json")
				switch floor := r.URL.Query().Get("floor"); {
				case r.URL.Path == "/meters" && tt.hiccup && reads.Add(1) == 1:
					w.WriteHeader(http.StatusServiceUnavailable)
				case floor != "" && floor != "true" && floor != "false":
					w.WriteHeader(tt.status)
				}
				_, _ = io.WriteString(w, "[]")
			}), "", testrun.Spec(t, document), testrun.Checks("request/parameter"))
			g, res := NewWithT(t), r.Case("request/parameter", "GET /meters")
			g.Expect(res.Outcome).To(Equal(tt.outcome), r.String)
			intermittent := res.Findings[0].Cause == reports.IntermittentCrash
			g.Expect(intermittent).To(Equal(tt.outcome == reports.Warn))
		})
	}
}

func TestACaseThatRanOutOfRecordsShowsNothingFixed(t *testing.T) {
	night := func(most int) testrun.Result {
		return testrun.Shop(t, bookshop.Options{Switches: []string{"accepts-too-long"}}, testrun.Checks("request/constraint"), func(c *suites.Config) {
			c.IncludeOperationIDs, c.MaxCreates = []string{"createAuthor"}, most
		})
	}
	g := NewWithT(t)
	g.Expect(night(200).Case("request/constraint", "POST /authors").Unseen).To(BeEmpty())
	g.Expect(night(1).Case("request/constraint", "POST /authors").Unseen).To(ConsistOf(""))
}
