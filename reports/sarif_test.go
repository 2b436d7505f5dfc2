package reports_test

import (
	"testing"

	"github.com/apiconform/apiconform/reports"
	. "github.com/onsi/gomega"
	"github.com/tidwall/gjson"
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
		fingerprints[result.Get("partialFingerprints.primaryLocationLineHash").Str] = true
	}
	g.Expect(fingerprints).To(HaveLen(13))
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
