package reports_test

import (
	"os"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

func baselineOf(t *testing.T, content string) *reports.Baseline {
	t.Helper()
	b, err := reports.ReadBaseline(tempFile(t, content))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return b
}

func written(t *testing.T, b *reports.Baseline) string {
	t.Helper()
	g := NewWithT(t)
	path := tempFile(t, "")
	g.Expect(b.WriteFile(path)).To(Succeed())
	content, err := os.ReadFile(path)
	g.Expect(err).NotTo(HaveOccurred())
	return string(content)
}

func TestApply(t *testing.T) {
	const operation = "GET /books/{id}"
	on := func(findings ...reports.Finding) reports.Result { return judged("a/a", operation, findings...) }
	brokeOff := on(fail("path.id"))
	brokeOff.Outcome = reports.Error
	for _, tt := range []struct {
		name, more     string
		result         reports.Result
		want           reports.Outcome
		fixed, expired int
	}{
		{"listed", "", on(fail("path.id")), reports.Known, 0, 0},
		{"milder than listed", "level: fail", on(warn("path.id")), reports.Known, 0, 0},
		{"graver than listed", "level: warn", on(fail("path.id")), reports.Fail, 0, 0},
		{"a further cause", "", on(fail("path.id"), warn("other")), reports.Warn, 0, 0},
		{"another cause", "", on(fail("other")), reports.Fail, 1, 0},
		{"another check", "", judged("a/b", operation, fail("path.id")), reports.Fail, 0, 0},
		{"another method", "", judged("a/a", "PUT /books/{id}", fail("path.id")), reports.Fail, 0, 0},
		{"a renamed parameter", "", judged("a/a", "GET /books/{bookId}", fail("path.id")), reports.Known, 0, 0},
		{"a renamed parameter in the cause", "", judged("a/a", "GET /books/{bookId}", fail("path.bookId")), reports.Known, 0, 0},
		{"on the last day", "expires: 2026-03-14", on(fail("path.id")), reports.Known, 0, 0},
		{"expired", "expires: 2026-03-13", on(fail("path.id")), reports.Fail, 0, 1},
		{"expired and fixed", "expires: 2026-03-13", on(), reports.Pass, 1, 0},
		{"fixed", "", on(), reports.Pass, 1, 0},
		{"skipped", "", unjudged("a/a", operation, reports.Skip, "no id", ""), reports.Skip, 0, 0},
		{"an error", "", unjudged("a/a", operation, reports.Error, "timeout", ""), reports.Error, 0, 0},
		{"an error after the finding", "", brokeOff, reports.Error, 0, 0},
		{"probes held back", "", omitting(on(), "a write"), reports.Pass, 0, 0},
		{"probes held back as before", "omitted: [a write to /books/1]", omitting(on(), "a write to /books/2"), reports.Pass, 1, 0},
	} {
		t.Run(tt.name, func(t *testing.T) {
			g := NewWithT(t)
			b := baselineOf(t, "findings:\n- check: a/a\n  operation: GET /books/{id}\n  cause: path.id\n  "+tt.more)
			r := runOf(tt.result)
			for range 2 {
				b.Apply(r, today())
				g.Expect(r.Results[0].Outcome).To(Equal(tt.want))
				g.Expect(stored(t, r).Baseline).To(And(HaveField("Fixed", HaveLen(tt.fixed)), HaveField("Expired", HaveLen(tt.expired))))
			}
		})
	}
}

func TestPassOnAnUnreachedOperationFixesNothing(t *testing.T) {
	unreached := func(r *reports.Report) { r.Operations[0].Reached = false }
	for fixed, before := range [][]change{nil, {unreached}} {
		var b reports.Baseline
		b.Update(with(runOf(judged("a/a", "GET /a", fail("x"))), before...))
		r := with(runOf(judged("a/a", "GET /a")), unreached)
		b.Apply(r, today())
		NewWithT(t).Expect(r.Baseline.Fixed).To(HaveLen(fixed))
	}
}

func TestEntryOfOneTwinDoesNotExcuseTheOther(t *testing.T) {
	r := runOf(judged("a/a", "GET /a/{id}"), judged("a/a", "GET /a/{name}", fail("x")))
	baselineOf(t, `findings: [{check: a/a, operation: "GET /a/{id}", cause: x}]`).Apply(r, today())
	NewWithT(t).Expect(r.Summary).To(And(HaveField("Fail", 1), HaveField("Known", 0)))
}

func TestUpdateThenApplyExcusesEverything(t *testing.T) {
	for _, text := range []string{"plain", "", "null", "123", " padded ", "# no comment", "- a: b", "\n", hostile + "\xff"} {
		g := NewWithT(t)
		r := runOf(omitting(judged("a/a", "GET /"+text, warn(text), fail(text), warn("other")), text))
		var b reports.Baseline
		b.Update(r)
		file := written(t, &b)
		g.Expect(strings.Count(file, "- check:")).To(Equal(2))

		again := baselineOf(t, file)
		again.Apply(r, today())
		g.Expect(r.Results[0].Findings).To(HaveEach(HaveField("Outcome", reports.Known)), file)
		again.Update(r)
		g.Expect(written(t, again)).To(Equal(file))

		new(reports.Baseline).Apply(r, today())
		g.Expect(r.Results[0].Outcome).To(Equal(reports.Fail))
	}
}

func TestACommentBelowAnEntryStaysWithIt(t *testing.T) {
	const file = "version: 1\nfindings:\n  - check: a/a\n    operation: GET /a\n    cause: x\n    level: fail\n    # below\n\n" +
		"  # above\n  - check: b/b\n    operation: GET /a\n    cause: x\n    level: fail\n"
	NewWithT(t).Expect(written(t, baselineOf(t, file))).To(Equal(file))
}

func TestFirstBaseline(t *testing.T) {
	var b reports.Baseline
	b.Update(sample())
	expectGolden(t, "baseline.yaml", written(t, &b))
}

// The file stands for baselines that users have committed, so it is never
// rewritten.
func TestVersion1Baseline(t *testing.T) {
	g := NewWithT(t)
	b, err := reports.ReadBaseline("testdata/version1/baseline.yaml")
	g.Expect(err).NotTo(HaveOccurred())
	r := runOf(
		judged("method/allow-header", "GET /books/{bookId}", noAllow("/books/9")),
		judged("gzip/offered", "GET /books", fail("plain")),
		judged("contract/schema", "GET /books", fail("$[].isbn")),
		unjudged("contract/schema", "GET /authors", reports.Skip, "no credentials", ""),
		unjudged("contract/schema", "GET /export", reports.Error, "timeout", ""),
	)
	b.Apply(r, today())
	g.Expect(r.Results[0].Findings).To(ConsistOf(And(HaveField("Outcome", reports.Known), HaveField("Reason", "网关会去掉这个头"))))
	g.Expect(r.Baseline.Fixed).To(ConsistOf(HaveField("Cause", "$[].price")))
	g.Expect(r.Baseline.Expired).To(ConsistOf(HaveField("Check", "gzip/offered")))
	b.Update(r)
	expectGolden(t, "baseline-updated.yaml", written(t, b))
}
