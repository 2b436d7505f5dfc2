package suites_test

import (
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func TestPublishAppliesTheMaskToAStoredReport(t *testing.T) {
	g := NewWithT(t)
	config, err := suites.LoadConfig(testrun.File(t, "apiconform.yaml", "mask: [iban, X-Customer]"))
	g.Expect(err).NotTo(HaveOccurred())
	config.JSON = filepath.Join(t.TempDir(), "report.json")
	res := reports.Result{Check: "a/a", Operation: "PUT /payee", Findings: []reports.Finding{{
		Outcome: reports.Fail, Cause: "read", Message: "gave NL02ABNA0123456789 back", Curl: `curl -H "Authorization: $AUTHORIZATION" /payee`,
		Exchange: &reports.Exchange{
			Method: "GET", Status: 200, ResponseBody: `{"iban": "NL02ABNA0123456789", "town": "Delft"}`,
			RequestHeaders:  []reports.Header{{Name: "Authorization", Value: "Bearer [masked]"}},
			ResponseHeaders: []reports.Header{{Name: "X-Customer", Value: "van Leeuwenhoek"}},
		},
	}, {
		Outcome: reports.Fail, Cause: "write", Curl: `curl --data-raw '{"iban": "GB33BUKB20201555"}' /payee`,
		Exchange: &reports.Exchange{Method: "PUT", Status: 200, RequestBody: `{"iban": "GB33BUKB20201555"}`},
	}}}
	res.Settle()
	g.Expect(suites.Publish(&reports.Report{Results: []reports.Result{res}}, config)).To(Succeed())
	g.Expect(os.ReadFile(config.JSON)).To(And(
		Not(MatchRegexp("NL02|GB33|Leeuwenhoek")), ContainSubstring("Delft"), ContainSubstring("$AUTHORIZATION")))
}
