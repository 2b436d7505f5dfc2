package reports_test

import (
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/apiconform/apiconform/reports"
	"github.com/google/go-cmp/cmp"
	. "github.com/onsi/gomega"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func expectGolden(t *testing.T, name, got string) {
	t.Helper()
	g := NewWithT(t)
	path := filepath.Join("testdata", "golden", name)
	if *update {
		g.Expect(os.WriteFile(path, []byte(got), 0o644)).To(Succeed())
	}
	want, err := os.ReadFile(path)
	g.Expect(err).NotTo(HaveOccurred())
	if diff := cmp.Diff(string(want), got); diff != "" {
		t.Errorf("%s differs; if that is meant, run with -update (-want +got):\n%s", path, diff)
	}
}

func TestGolden(t *testing.T) {
	lint := runOf(cited(judged("design/plural", "GET /book", reports.Finding{Outcome: reports.Warn, Cause: "book", Message: "names a collection in the singular"}), "profile plain-json", 9))
	lint.Run = reports.Run{Command: "lint", Spec: "api/openapi.yaml", Profile: "plain-json"}
	compared := reports.Options{Previous: earlier()}
	// The page's style and script are files of their own.
	assets := regexp.MustCompile(`(?s)<style>.*</style>|<script>.*</script>|sha256-[^ ]*?=`)
	for _, tt := range []struct {
		name    string
		format  reports.Format
		report  *reports.Report
		options reports.Options
	}{
		{"console.txt", reports.Console, sample(), reports.Options{}},
		{"console-verbose.txt", reports.Console, sample(), reports.Options{Verbose: true}},
		{"console-previous.txt", reports.Console, sample(), compared},
		{"console-passed.txt", reports.Console, runOf(judged("contract/schema", "GET /books")), reports.Options{}},
		{"console-lint.txt", reports.Console, lint, reports.Options{}},
		{"junit.xml", reports.JUnit, sample(), reports.Options{}},
		{"summary.md", reports.Markdown, sample(), compared},
		{"report.html", reports.HTML, sample(), compared},
		{"report.json", reports.JSON, sample(), reports.Options{}},
		{"report.sarif", reports.SARIF, sample(), reports.Options{}},
		{"findings.har", reports.FindingsHAR, runOf(judged("request/missing-required", "POST /books", accepted("/books?a=1", "title"))), reports.Options{}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			expectGolden(t, tt.name, assets.ReplaceAllString(render(t, tt.format, tt.report, tt.options), ""))
		})
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestEveryFormat(t *testing.T) {
	bare := &reports.Report{Results: []reports.Result{{Check: "a/b", Operation: "GET /a", Outcome: reports.Fail, Message: "only a message"}}}
	for _, format := range allFormats() {
		t.Run(string(format), func(t *testing.T) {
			g := NewWithT(t)
			r, path := sample(), filepath.Join(t.TempDir(), "out", "report")
			g.Expect(reports.WriteFile(path, format, r, reports.Options{Previous: earlier()})).To(Succeed())
			g.Expect(os.ReadFile(path)).To(ContainSubstring("body.author left out"))
			g.Expect(r).To(Equal(sample()), "rendering changed the report")
			g.Expect(reports.Write(fullDisk{}, format, r, reports.Options{})).To(MatchError(ContainSubstring("disk full")))
			g.Expect(render(t, format, &reports.Report{}, reports.Options{})).NotTo(BeEmpty())
			if format != reports.FindingsHAR {
				g.Expect(render(t, format, bare, reports.Options{})).To(ContainSubstring("only a message"))
			}
		})
	}
}

func TestUnknownFormatKeepsTheFile(t *testing.T) {
	g := NewWithT(t)
	path := tempFile(t, "old")
	g.Expect(reports.WriteFile(path, "pdf", sample(), reports.Options{})).To(MatchError(ContainSubstring(`unknown report format "pdf"`)))
	g.Expect(os.ReadFile(path)).To(BeEquivalentTo("old"))
}

// BenchmarkWrite renders 80,000 results, of which about 2,000 fail.
func BenchmarkWrite(b *testing.B) {
	r := large(2000, 41)
	for _, format := range allFormats() {
		b.Run(string(format), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := reports.Write(io.Discard, format, r, reports.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
