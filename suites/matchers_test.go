package suites_test

import (
	"testing"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func gzipResult(outcome reports.Outcome) reports.Result {
	return reports.Result{Check: "gzip/intact", Operation: "GET /books", Outcome: outcome}
}

func gzipReport(outcome reports.Outcome) *reports.Report {
	return &reports.Report{Results: []reports.Result{gzipResult(outcome)}, Operations: []reports.Operation{{Name: "GET /books", Reached: true}}}
}

func TestMatchers(t *testing.T) {
	t.Parallel()
	for name, row := range map[string]struct {
		matcher types.GomegaMatcher
		actual  any
		matches bool
		refusal string
	}{
		"a report that warns conforms": {matcher: suites.Conform(), actual: gzipReport(reports.Warn), matches: true},
		"a report that fails":          {matcher: suites.Conform(), actual: gzipReport(reports.Fail)},
		"an empty report":              {matcher: suites.Conform(), actual: &reports.Report{}},
		"a known result conforms":      {matcher: suites.Conform(), actual: gzipResult(reports.Known), matches: true},
		"a result that broke":          {matcher: suites.Conform(), actual: gzipResult(reports.Error)},
		"no report":                    {matcher: suites.Conform(), actual: (*reports.Report)(nil), refusal: "not <nil>"},
		"another type":                 {matcher: suites.Conform(), actual: 7, refusal: "not int"},
		"a finding by id":              {matcher: suites.HaveFinding("gzip/intact"), actual: gzipReport(reports.Fail), matches: true},
		"a warning by family":          {matcher: suites.HaveFinding("gzip", "GET /a", "GET /books"), actual: gzipReport(reports.Warn), matches: true},
		"a pass is no finding":         {matcher: suites.HaveFinding("gzip"), actual: gzipReport(reports.Pass)},
		"nor is what is known":         {matcher: suites.HaveFinding("gzip"), actual: gzipReport(reports.Known)},
		"a result of another check":    {matcher: suites.HaveFinding("cors"), actual: gzipResult(reports.Fail)},
		"half a name":                  {matcher: suites.HaveFinding("gzip/int"), actual: gzipReport(reports.Fail), refusal: "no case of gzip/int:"},
		"an operation without a case":  {matcher: suites.HaveFinding("gzip", "GET /a"), actual: gzipReport(reports.Fail), refusal: "gzip on GET /a"},
		"a skipped check":              {matcher: suites.HaveFinding("gzip"), actual: gzipReport(reports.Skip), refusal: "skipped"},
	} {
		t.Run(name, func(t *testing.T) {
			g := gomega.NewWithT(t)
			if row.refusal != "" {
				g.Expect(row.matcher.Match(row.actual)).Error().To(gomega.MatchError(gomega.ContainSubstring(row.refusal)))
				return
			}
			g.Expect(row.matcher.Match(row.actual)).To(gomega.Equal(row.matches))
		})
	}
}

func TestMatcherMessages(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	failed := gzipResult(reports.Fail)
	failed.Source = "RFC 9110, 8.4"
	failed.Findings = []reports.Finding{{Message: "answered broken gzip", Actual: "\x1b[2J\nwiped", Curl: "curl -i http://shop.test/books"}}
	g.Expect(suites.Conform().FailureMessage(failed)).To(gomega.Equal(`Expected the service to conform
FAIL gzip/intact on GET /books
  finding   answered broken gzip
  rule      RFC 9110, 8.4
  actual    \x1b[2J\nwiped
  curl -i http://shop.test/books`))

	broken := gzipResult(reports.Error)
	broken.Message, broken.Remedy = "the service timed out", "a longer --request-timeout"
	g.Expect(suites.Conform().FailureMessage(broken)).To(gomega.HaveSuffix("reason    the service timed out\n  lifted by a longer --request-timeout"))

	g.Expect(suites.HaveFinding("gzip").NegatedFailureMessage(gzipReport(reports.Fail))).To(gomega.And(
		gomega.HavePrefix("Expected the service not to have a finding of gzip\n"), gomega.ContainSubstring("FAIL gzip/intact")))
}
