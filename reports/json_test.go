package reports_test

import (
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/apiconform/apiconform/reports"
	"github.com/google/go-cmp/cmp"
	. "github.com/onsi/gomega"
)

// stored is r after a trip through a JSON file.
func stored(t *testing.T, r *reports.Report) *reports.Report {
	t.Helper()
	read, err := reports.Read(tempFile(t, render(t, reports.JSON, r, reports.Options{})))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return read
}

func TestJSONKeepsEverything(t *testing.T) {
	for _, r := range []*reports.Report{with(sample(), shard(1, 2), aborted), hostileRun(hostile + `"results": []`)} {
		NewWithT(t).Expect(cmp.Diff(r, stored(t, r))).To(BeEmpty())
	}
}

// The file stands for reports that users have kept, so it is never rewritten.
func TestReadsVersion1(t *testing.T) {
	g := NewWithT(t)
	r, err := reports.Read(filepath.Join("testdata", "version1", "report.json"))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(r.Verdict().ExitCode).To(Equal(1))
	g.Expect(r.Summary.Reached).To(Equal(4))
	g.Expect(r.Results).To(HaveLen(13))
	g.Expect(r.Results[7].Findings).To(Equal([]reports.Finding{noAllow("/books/7")}))
	g.Expect(r.Baseline.Expired).To(ConsistOf(HaveField("Expires", "2026-01-31")))
}

func TestReadRefuses(t *testing.T) {
	for _, tt := range []struct{ name, content, want string }{
		{"an empty file", "", "is not JSON"},
		{"a cut file", `{"version": 1, "summary": {`, "cut off"},
		{"JUnit", `<testsuites/>`, "is not JSON"},
		{"a list", `[1]`, "not an apiconform report"},
		{"a spec", `{"openapi": "3.1.0"}`, "not an apiconform report"},
		{"SARIF", `{"version": "2.1.0", "runs": []}`, "not an apiconform report"},
		{"a lock file", `{"version": 3}`, "not an apiconform report"},
		{"a later version", `{"version": 2, "summary": {}, "results": {}}`, "upgrade apiconform"},
		{"a plan", `{"version": 1, "summary": {"operations": 3}, "operations": ["GET /a"]}`, "is a plan"},
		{"a wrong type", `{"version": 1, "summary": {}, "results": 3}`, "is damaged"},
		{"an unknown outcome", `{"version": 1, "summary": {}, "results": [{"outcome": "failed"}]}`, `unknown outcome "failed"`},
		{"an unknown level", `{"version": 1, "summary": {}, "results": [{"outcome": "fail", "findings": [{}]}]}`, "not fail or warn"},
		{"an unknown gate", `{"version": 1, "summary": {}, "run": {"failOn": "pass"}, "results": []}`, "failOn"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			path := tempFile(t, tt.content)
			_, err := reports.Read(path)
			NewWithT(t).Expect(err).To(MatchError(And(ContainSubstring(path), ContainSubstring(tt.want))))
		})
	}
}

func TestMissingFiles(t *testing.T) {
	g := NewWithT(t)
	path := filepath.Join(t.TempDir(), "absent")
	g.Expect(reports.Read(path)).Error().To(MatchError(fs.ErrNotExist))
	g.Expect(reports.ReadBaseline(path)).Error().To(And(MatchError(fs.ErrNotExist), MatchError(ContainSubstring("--update-baseline"))))
}
