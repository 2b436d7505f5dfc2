package reports_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/reports"
)

func costing(impact reports.Impact, cause string) reports.Finding {
	return reports.Finding{Outcome: reports.Fail, Impact: impact, Cause: cause, Message: "has the fault " + string(impact), Sent: cause}
}

// habit is a check's cases on so many operations under a path, of which the first few have the finding.
func habit(check, path string, faulty, judgedOn int, f reports.Finding) (results []reports.Result) {
	for i := range judgedOn {
		res := judged(check, fmt.Sprintf("GET %s/n%d", path, i))
		if i < faulty {
			res = judged(check, res.Operation, f)
		}
		results = append(results, res)
	}
	return results
}

func causesIn(t *testing.T, r *reports.Report) []gjson.Result {
	t.Helper()
	return gjson.Get(render(t, reports.JSON, r, reports.Options{}), "causes").Array()
}

func TestEveryFormatPutsTheCostliestFirst(t *testing.T) {
	want := []string{"harm", "crash", "open-door", "wrong-data", "contract", "manners"}
	results := habit("a/header", "/a", 9, 9, costing(reports.Manners, "x"))
	for i := len(want) - 2; i >= 0; i-- {
		results = append(results, judged(fmt.Sprint("b/check-", 9-i), "GET /b", costing(reports.Impact(want[i]), "x")))
	}
	for _, format := range []reports.Format{reports.Console, reports.Markdown, reports.HTML, reports.JUnit, reports.SARIF, reports.JSON} {
		var got []string
		for _, match := range regexp.MustCompile(`has the fault ([a-z-]+)`).FindAllStringSubmatch(render(t, format, runOf(results...), reports.Options{}), len(want)*2) {
			if len(got) < len(want) && (got == nil || got[len(got)-1] != match[1]) {
				got = append(got, match[1])
			}
		}
		NewWithT(t).Expect(got).To(Equal(want), string(format))
	}
}

func TestA5xxOfAnOlderReportIsACrash(t *testing.T) {
	r := runOf(judged("a/a", "GET /a", noAllow("/a")), judged("z/z", "GET /a", exchanged(fail("x"), "GET", "/a", "", 502, "")))
	NewWithT(t).Expect(causesIn(t, r)[0].Get("[impact,checks.0]").Value()).To(HaveExactElements("crash", "z/z"))
}

func TestACauseOnMostOperationsIsOneAboutTheService(t *testing.T) {
	for _, tt := range []struct {
		faulty, judged, alerts int
		extent                 string
	}{
		{7, 9, 1, "the service, 7 of 9 operations"},
		{4, 9, 4, "4 operations"},
		{2, 2, 2, "2 operations"},
	} {
		g := NewWithT(t)
		r := runOf(habit("a/header", "/a", tt.faulty, tt.judged, costing(reports.Manners, "x"))...)
		g.Expect(render(t, reports.Console, r, reports.Options{})).To(HavePrefix("FAIL a/header  " + tt.extent + "\n"))
		g.Expect(sarifRun(t, r).Get("results").Array()).To(HaveLen(tt.alerts))
		g.Expect(causesIn(t, r)[0].Get("serviceWide").Bool()).To(Equal(tt.alerts == 1))
	}
}

func TestOneFaultUnderSeveralChecksIsOneCause(t *testing.T) {
	under := func(impact reports.Impact, operation string, checks ...string) (results []reports.Result) {
		for _, check := range checks {
			results = append(results, judged(check, operation, costing(impact, "probe of "+check)))
		}
		return results
	}
	answering := func(operation, body string) reports.Result {
		return judged("a/a", operation, reports.Finding{Outcome: reports.Fail, Impact: reports.Crash, Cause: "valid", Message: "answered 500", Actual: body})
	}
	for name, tt := range map[string]struct {
		results []reports.Result
		causes  int
	}{
		"one operation crashes": {under(reports.Crash, "PUT /a", "a/a", "b/b", "c/c"), 1},
		"two operations crash":  {append(under(reports.Crash, "PUT /a", "a/a", "b/b"), under(reports.Crash, "PUT /b", "c/c")...), 2},
		"valid requests crash, in two ways": {[]reports.Result{
			answering("GET /a", `{"error": "no user 7"}`), answering("GET /b", `{"error": "no user 12"}`), answering("GET /c", `{"error": "bad image"}`),
		}, 2},
		"a door with no lock":     {under(reports.OpenDoor, "PUT /a", "a/a", "a/b"), 1},
		"nothing is validated":    {under(reports.BrokenContract, "PUT /a", "a/a", "a/b", "a/c"), 1},
		"two slips":               {under(reports.BrokenContract, "PUT /a", "a/a", "a/b"), 2},
		"slips of three families": {under(reports.BrokenContract, "PUT /a", "a/a", "b/b", "c/c"), 3},
	} {
		NewWithT(t).Expect(causesIn(t, runOf(tt.results...))).To(HaveLen(tt.causes), name)
	}
	alerts := sarifRun(t, runOf(under(reports.Crash, "PUT /a", "a/a", "b/b", "c/c")...)).Get("results.#.message.text").Value()
	NewWithT(t).Expect(alerts).To(ConsistOf(HaveSuffix("Also under: b/b (probe of b/b), c/c (probe of c/c)")))
}

func TestConsoleStaysNearAHundredLinesAndShowsEveryImpact(t *testing.T) {
	g := NewWithT(t)
	r := large(100, 4)
	for i := range 80 {
		r.Results = append(r.Results, judged("a/a", fmt.Sprint("PUT /frail", i), costing(reports.Crash, fmt.Sprint("x", i))))
	}
	r.Results = append(r.Results, judged("z/z", "GET /rare", costing(reports.Manners, "x")))
	out := render(t, reports.Console, r, reports.Options{})
	g.Expect(strings.Count(out, "\n")).To(BeNumerically("~", 100, 10))
	g.Expect(out).To(And(HavePrefix("Findings: "), ContainSubstring("more causes, under a/a"), ContainSubstring("GET /rare has the fault manners")))
}

func TestCoverageOfDocumentedStatuses(t *testing.T) {
	r := runOf(judged("a/a", "GET /a"))
	r.Operations[0].Documented, r.Operations[0].Statuses = []string{"200", "4XX", "503"}, []int{200, 404, 500}
	NewWithT(t).Expect(render(t, reports.Console, r, reports.Options{Verbose: true})).To(And(
		ContainSubstring("saw 2 of the 3 documented statuses"), ContainSubstring("GET /a: saw 200, 4XX; did not see 503")))
}
