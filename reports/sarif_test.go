package reports_test

import (
	"testing"

	. "github.com/onsi/gomega"
	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/reports"
)

func sarifRun(t *testing.T, r *reports.Report) gjson.Result {
	t.Helper()
	return gjson.Get(render(t, reports.SARIF, r, reports.Options{}), "runs.0")
}

func TestSARIFResultsHaveARuleALineAndAFingerprint(t *testing.T) {
	g := NewWithT(t)
	run := sarifRun(t, sample())
	fingerprints := map[string]bool{}
	for _, result := range run.Get("results").Array() {
		g.Expect(run.Get("tool.driver.rules." + result.Get("ruleIndex").Raw + ".id").Str).To(Equal(result.Get("ruleId").Str))
		g.Expect(result.Get("locations.0.physicalLocation.region.startLine").Int()).To(BeNumerically(">", 1))
		fingerprints[result.Get("partialFingerprints").Raw] = true
		g.Expect(result.Raw).NotTo(ContainSubstring("primaryLocationLineHash"))
	}
	g.Expect(fingerprints).To(HaveLen(12))
}

func TestSARIFSuppressionsAreOnAllResultsOrNone(t *testing.T) {
	g := NewWithT(t)
	known := reports.Finding{Outcome: reports.Known, Level: reports.Fail, Reason: "until May", Cause: "old"}
	r := runOf(judged("a/a", "GET /a", known, fail("new")))
	results := func(o reports.Options) string {
		return gjson.Get(render(t, reports.SARIF, r, o), "runs.0.results.#.[properties.cause,suppressions]").Raw
	}
	g.Expect(results(reports.Options{})).To(MatchJSON(`[["new"]]`))
	g.Expect(results(reports.Options{SARIFKnown: true})).To(MatchJSON(`[["new", []], ["old", [{"kind": "external", "justification": "until May"}]]]`))
}

func TestSARIFResultsAreNullOnlyWhereNothingWasJudged(t *testing.T) {
	passed, broke := judged("a/a", "GET /a"), unjudged("a/b", "GET /a", reports.Error, "timeout", "")
	for name, tt := range map[string]struct {
		report *reports.Report
		want   string
	}{
		"it never began":      {with(runOf(), aborted), "null"},
		"nothing was reached": {with(runOf(passed), reaching(0, 1), refused), "null"},
		"every case broke":    {runOf(broke), "null"},
		"one case broke":      {runOf(passed, broke), "[]"},
		"all is well":         {runOf(passed), "[]"},
	} {
		NewWithT(t).Expect(sarifRun(t, tt.report).Get("results").Raw).To(Equal(tt.want), name)
	}
}

func TestSARIFFingerprintOutlivesEdits(t *testing.T) {
	fingerprints := func(operation, path string, line int) string {
		return sarifRun(t, runOf(cited(judged("a/a", operation, noAllow(path)), "", line))).Get("results.0.partialFingerprints").Raw
	}
	NewWithT(t).Expect(fingerprints("GET /a/{id}", "/a/1", 10)).To(And(Not(BeEmpty()), Equal(fingerprints("GET /a/{key}", "/a/2", 20))))
}

func TestSARIFLocations(t *testing.T) {
	for spec, want := range map[string]string{
		"./api/open api.yaml":                   "api/open%20api.yaml",
		`api\openapi.yaml`:                      "api/openapi.yaml",
		"a:b.yaml":                              "./a:b.yaml",
		"/repo/openapi.yaml":                    "file:///repo/openapi.yaml",
		"file:///repo/openapi.yaml":             "file:///repo/openapi.yaml",
		`C:\repo\openapi.yaml`:                  "file:///C:/repo/openapi.yaml",
		"http://127.0.0.1:8080/v3/api-docs?a=b": "v3/api-docs",
		"http://127.0.0.1:8080":                 "openapi",
		"http://%":                              "openapi",
		"-":                                     "openapi",
	} {
		r := runOf(judged("a/a", "GET /a", fail("x")))
		r.Run.Spec = spec
		location := sarifRun(t, r).Get("results.0.locations.0.physicalLocation.[artifactLocation.uri,region.startLine]")
		NewWithT(t).Expect(location.Value()).To(HaveExactElements(want, 1.0), spec)
	}
}

func TestSARIFSaysWhenARunCouldNotJudge(t *testing.T) {
	g := NewWithT(t)
	invocation := sarifRun(t, with(runOf(), aborted)).Get("invocations.0")
	g.Expect(invocation.Get("executionSuccessful").Raw).To(Equal("false"))
	g.Expect(invocation.Get("toolExecutionNotifications.0.message.text").Str).To(ContainSubstring("interrupted"))
}

func TestSARIFGivesThePointerIntoAOneLineSpec(t *testing.T) {
	res := judged("a/a", "GET /a", fail("x"))
	res.Spec = reports.Position{File: "openapi.json", Line: 1, Pointer: "/paths/~1a/get"}
	NewWithT(t).Expect(sarifRun(t, runOf(res)).Get("results.0.locations.0.logicalLocations.0.fullyQualifiedName").Str).To(Equal("/paths/~1a/get"))
}
