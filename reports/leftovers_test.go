package reports_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

func leaving(r *reports.Report) {
	r.Leftovers = []reports.Leftover{
		{Resource: "/books/8", Reason: "DELETE answered 409"},
		{Resource: "/shelves/1", Reason: "its count differs", Changed: true, Possible: true},
	}
}

func failingOnLeftovers(r *reports.Report) { r.Run.FailOnLeftovers = true }

func TestLeftoversComeBeforeFindings(t *testing.T) {
	r := with(runOf(judged("first/check", "GET /a", fail("x"))), leaving)
	for _, f := range []reports.Format{reports.Console, reports.JSON, reports.JUnit, reports.HTML, reports.Markdown, reports.SARIF} {
		text := render(t, f, r, reports.Options{})
		if f == reports.SARIF {
			_, text, _ = strings.Cut(text, `"invocations"`) // The rules stand before everything that the run found.
		}
		before, _, found := strings.Cut(text, "first/check")
		if !found || !strings.Contains(before, "/books/8") || !strings.Contains(before, "/shelves/1") {
			t.Errorf("%s does not open with the leftovers:\n%s", f, before)
		}
	}
}

func TestLeftoversInTheVerdict(t *testing.T) {
	g := NewWithT(t)
	passed, failed := judged("a/a", "GET /a"), judged("a/b", "GET /a", fail("x"))
	g.Expect(render(t, reports.Console, with(runOf(passed), leaving), reports.Options{})).To(
		HaveSuffix("PASSED: no case failed; on the service: 1 record left, 1 possibly changed (exit 0)\n"))
	g.Expect(render(t, reports.JUnit, with(runOf(passed), leaving, strict), reports.Options{})).To(ContainSubstring(`failures="0" errors="0"`))
	g.Expect(with(runOf(passed), failingOnLeftovers).Verdict().ExitCode).To(Equal(0))
	g.Expect(with(runOf(failed), leaving, failingOnLeftovers).Verdict().ExitCode).To(Equal(2))
	g.Expect(render(t, reports.JUnit, with(runOf(passed), leaving, failingOnLeftovers), reports.Options{})).To(ContainSubstring(`errors="1"`))

	merged, err := reports.Merge(with(runOf(passed), leaving, shard(1, 2)), with(runOf(passed), failingOnLeftovers, shard(2, 2)))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(merged.Verdict().ExitCode).To(Equal(2))
	g.Expect(merged.Summary).To(And(HaveField("Left", 1), HaveField("Changed", 1)))

	killed := with(runOf(passed), shard(2, 2), func(r *reports.Report) { r.Run.CleaningUp = true })
	merged, err = reports.Merge(with(runOf(passed), shard(1, 2)), killed)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(merged.Verdict()).To(And(HaveField("ExitCode", 2), HaveField("Reason", ContainSubstring("apiconform clean"))))
}

func TestALongListOfLeftoversIsGrouped(t *testing.T) {
	r := with(runOf(judged("a/a", "GET /a")), leaving)
	for i := range 40 {
		path := fmt.Sprintf("/v1/shelves/%d/books/b%d", i%3, i)
		r.Leftovers = append(r.Leftovers, reports.Leftover{Resource: path, Reason: "DELETE " + path + " answered 409"})
	}
	NewWithT(t).Expect(render(t, reports.Console, r, reports.Options{})).To(HavePrefix(`On the service: 41 records left, 1 possibly changed
  - left: 40 records of /v1/shelves/*/books: DELETE /v1/shelves/0/books/b0 answered 409 (and the like)
    records   /v1/shelves/0/books/b0, /v1/shelves/1/books/b1, /v1/shelves/2/books/b2 and 37 more
  - left: /books/8: DELETE answered 409
  - possibly changed: /shelves/1: its count differs
`))
}
