package suites_test

import (
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

// The body of a large control is not kept between the phases. Its checks must see it all the same.
func TestALargeAnswerIsJudgedInEveryPhase(t *testing.T) {
	t.Parallel()
	rows := `[{"id": "first"}` + strings.Repeat(`,{"id": 1, "text": "`+strings.Repeat("x", 1000)+`"}`, 300) + `]`
	r := testrun.Against(t, routes{"GET /rows": canned(http.StatusOK, rows)}.handler(), "", paths(t, `  /rows: {get: {responses: {'200': {description: ok,
    content: {application/json: {schema: {type: array, items: {type: object, properties: {id: {type: integer}}}}}}}}}}`))
	g := NewWithT(t)
	g.Expect(r.Case("contract/schema", "GET /rows").Findings).To(ConsistOf(HaveField("Exchange.ResponseBody", HavePrefix(`[{"id": "first"}`))), r.String)
	g.Expect(r.Case("gzip/offered", "GET /rows").Outcome).To(Equal(reports.Warn), r.String)
}
