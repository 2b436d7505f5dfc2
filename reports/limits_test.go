package reports_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

func TestMarkdownFitsAJobSummary(t *testing.T) {
	g := NewWithT(t)
	f := fail("x")
	f.Curl = "curl " + strings.Repeat("y", 10_000)
	results := []reports.Result{unjudged("a/a", "GET /a", reports.Skip, "no id", "give one")}
	for i := range 200 {
		results = append(results, judged(fmt.Sprint("a", i, "/a"), "GET /a", f))
	}
	out := render(t, reports.Markdown, runOf(results...), reports.Options{})
	g.Expect(len(out)).To(BeNumerically("<", 1_000_000))
	g.Expect(out).To(And(ContainSubstring("200 cases failed"), ContainSubstring("give one"), ContainSubstring("Not everything fits")))
	g.Expect(strings.Count(out, "```") % 2).To(BeZero())
}

func TestHTMLKeepsARareCauseBesideAHugeOne(t *testing.T) {
	g := NewWithT(t)
	common := make([]reports.Finding, 10_050)
	for i := range common {
		common[i] = fail("common")
	}
	out := render(t, reports.HTML, runOf(judged("a/a", "GET /a", common...), judged("z/z", "GET /a", noAllow("/rare"))), reports.Options{})
	g.Expect(strings.Count(out, `class="finding"`)).To(Equal(10_000))
	g.Expect(out).To(And(ContainSubstring("POST "+origin+"/rare"), ContainSubstring("51 more are in the JSON report")))
}
