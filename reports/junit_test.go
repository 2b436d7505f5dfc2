package reports_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/joshdk/go-junit"
	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

func parseJUnit(t *testing.T, r *reports.Report) []junit.Test {
	t.Helper()
	g := NewWithT(t)
	xml := render(t, reports.JUnit, r, reports.Options{})
	suites, err := junit.Ingest([]byte(xml))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(suites).To(ConsistOf(HaveField("Suites", BeEmpty())))
	n := suites[0].Totals
	g.Expect(xml).To(ContainSubstring(`<testsuite name="apiconform" tests="%d" failures="%d" errors="%d" skipped="%d"`, n.Tests, n.Failed, n.Error, n.Skipped))
	return suites[0].Tests
}

func TestJUnitCases(t *testing.T) {
	passed, warned := judged("a/a", "GET /a"), judged("a/a", "GET /a", warn("x"))
	for _, tt := range []struct {
		name     string
		report   *reports.Report
		testName string
		status   junit.Status
		text     string
	}{
		{"fail", runOf(judged("a/a", "GET /a", noAllow("/a"))), "a/a", junit.StatusFailed, "without an Allow header"},
		{"warn under fail-on warn", with(runOf(warned), strict), "a/a", junit.StatusFailed, "answered 404"},
		{"error", runOf(unjudged("a/a", "GET /a", reports.Error, "timeout", "wait")), "a/a", junit.StatusError, "timeout (wait)"},
		{"aborted", with(runOf(passed), aborted, shard(1, 2)), "completed (shard 1/2)", junit.StatusError, "interrupted"},
		{"nothing reached", with(runOf(passed), reaching(0, 1), refused), "tested something", junit.StatusError, "401"},
		{"no case", runOf(), "tested something", junit.StatusError, "no case"},
		{"coverage", with(runOf(passed), reaching(1, 2), needing(80)), "coverage", junit.StatusFailed, "50%"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			NewWithT(t).Expect(parseJUnit(t, tt.report)[0]).To(And(
				HaveField("Name", tt.testName), HaveField("Status", tt.status),
				HaveField("Message", ContainSubstring(tt.text)), HaveField("Error", HaveField("Body", ContainSubstring(tt.text))),
			))
		})
	}
}

func TestJUnitCasesThatDoNotFail(t *testing.T) {
	known := reports.Finding{Outcome: reports.Known, Level: reports.Fail, Message: "answered 500"}
	r := runOf(judged("a/a", "GET /a"), judged("a/b", "GET /a", warn("x")), judged("a/c", "GET /a", known), unjudged("a/d", "GET /a", reports.Skip, "no id", "give one"))
	NewWithT(t).Expect(parseJUnit(t, r)).To(HaveExactElements(
		And(HaveField("Status", junit.StatusPassed), HaveField("SystemOut", ContainSubstring("answered 404"))),
		And(HaveField("Status", junit.StatusSkipped), HaveField("Message", HavePrefix("known"))),
		HaveField("Status", junit.StatusPassed),
		And(HaveField("Status", junit.StatusSkipped), HaveField("Message", "no id (give one)")),
	))
}

func TestJUnitNamesAreUniqueAndWithoutDots(t *testing.T) {
	g := NewWithT(t)
	names := map[string]bool{}
	for _, test := range parseJUnit(t, runOf(judged("a/a", "GET /a.b"), judged("a/a", "GET /a_b"), judged("a/a", "GET /a-b"), judged("a/b", "GET /a.b"))) {
		g.Expect(test.Classname).NotTo(ContainSubstring("."))
		names[test.Classname+" "+test.Name] = true
	}
	g.Expect(names).To(HaveLen(4))
}

func TestJUnitCutsNeitherAnEntityNorACurlLine(t *testing.T) {
	g := NewWithT(t)
	for shift := range 5 {
		f := fail("x")
		f.Message = strings.Repeat("x", shift) + strings.Repeat("&书", 2000)
		f.Curl = "curl " + strings.Repeat("y", 70_000)
		test := parseJUnit(t, runOf(judged("a/a", "GET /a", f)))[0]
		g.Expect(test.Message).To(MatchRegexp(`[&书]…$`))
		g.Expect(test.Error).To(HaveField("Body", And(HaveSuffix("see the JSON report]"), Not(ContainSubstring("curl")))))
	}
}

type byteCount int

func (n *byteCount) Write(p []byte) (int, error) {
	*n += byteCount(len(p))
	return len(p), nil
}

func TestJUnitFitsGitLabWhenEverythingFails(t *testing.T) {
	g := NewWithT(t)
	failed := cited(judged("request/missing-required", "POST /a", accepted("/a", "title")), "the spec", 12345)
	failed.Message = strings.Repeat("long ", 40)
	r := &reports.Report{Results: make([]reports.Result, 2000*40)}
	for i := range r.Results {
		r.Results[i] = failed
		r.Results[i].Operation = fmt.Sprint("POST /v1/organisations/{orgId}/projects/{projectId}/things", i/40)
	}
	var size byteCount
	g.Expect(reports.Write(&size, reports.JUnit, r, reports.Options{})).To(Succeed())
	g.Expect(size).To(BeNumerically("~", 25_000_000, 4_900_000))
}
