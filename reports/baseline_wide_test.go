package reports_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

func noHeader() reports.Finding { return costing(reports.Manners, "no header") }

// updated is the file that an update writes, read again.
func updated(t *testing.T, b *reports.Baseline, r *reports.Report) (*reports.Baseline, string) {
	t.Helper()
	b.Update(r)
	file := written(t, b)
	return baselineOf(t, file), file
}

func TestAnEntryForTheServiceExcusesOnlyTheSameHabit(t *testing.T) {
	night := func(more ...reports.Result) *reports.Report {
		return runOf(append(habit("a/a", "/a", 6, 6, noHeader()), more...)...)
	}
	b, file := updated(t, new(reports.Baseline), night(judged("a/a", "GET /sound/{id}")))
	NewWithT(t).Expect(file).To(And(ContainSubstring("version: 2"), ContainSubstring("operations: '*'"), Not(ContainSubstring("operation:"))))
	for name, tt := range map[string]struct {
		result reports.Result
		code   int
	}{
		"a new operation":                    {judged("a/a", "POST /new", noHeader()), 0},
		"an operation that was sound":        {judged("a/a", "GET /sound/{key}", noHeader()), 1},
		"another cause":                      {judged("a/a", "POST /new", costing(reports.Manners, "other")), 1},
		"another check":                      {judged("a/b", "POST /new", noHeader()), 1},
		"the same cause, and now it crashes": {judged("a/a", "POST /new", costing(reports.Crash, "no header")), 1},
	} {
		r := night(tt.result)
		b.Apply(r, today())
		NewWithT(t).Expect(r.Verdict().ExitCode).To(Equal(tt.code), name)
	}
}

func TestWhatAnUpdateWidens(t *testing.T) {
	filtered := func(r *reports.Report) { r.Run.Filtered = true }
	for name, tt := range map[string]struct {
		report *reports.Report
		globs  int
		has    string
	}{
		"most of one part": {runOf(append(habit("a/a", "/admin", 4, 5, noHeader()), habit("a/a", "/shop", 1, 9, noHeader())...)...), 1, "operations: /admin\n"},
		"a filtered run":   {with(runOf(habit("a/a", "/v2/admin", 4, 4, noHeader())...), filtered), 1, "operations: /v2/admin\n"},
		"a minority":       {runOf(habit("a/a", "/a", 4, 8, noHeader())...), 0, "GET /a/n3"},
		"a replay":         {with(runOf(habit("a/a", "/a", 5, 5, noHeader())...), command("replay")), 0, "GET /a/n4"},
		"crashes":          {runOf(habit("a/a", "/a", 5, 5, costing(reports.Crash, "x"))...), 0, "GET /a/n4"},
		"open doors":       {runOf(habit("a/a", "/a", 5, 5, costing(reports.OpenDoor, "x"))...), 0, "GET /a/n4"},
		"wrong data":       {runOf(habit("a/a", "/a", 5, 5, costing(reports.WrongData, "x"))...), 0, "GET /a/n4"},
	} {
		g := NewWithT(t)
		b, file := updated(t, new(reports.Baseline), tt.report)
		g.Expect(strings.Count(file, "operations:")).To(Equal(tt.globs), name)
		g.Expect(file).To(ContainSubstring(tt.has), name)
		_, again := updated(t, b, tt.report)
		g.Expect(again).To(Equal(file), name)
		b.Apply(tt.report, today())
		g.Expect(tt.report.Summary.Fail).To(BeZero(), name)
	}
}

func TestAnUpdateKeepsEntriesThatPeopleWroteOn(t *testing.T) {
	g := NewWithT(t)
	const file = `findings:
- {check: a/a, operation: GET /a/n0, cause: no header}
- {check: a/a, operation: GET /a/n1, cause: no header, expires: 2026-01-01}
- check: a/a
  operation: GET /a/n2 # Ask the gateway team.
  cause: no header
`
	r := runOf(habit("a/a", "/a", 6, 6, noHeader())...)
	b, after := updated(t, baselineOf(t, file), r)
	g.Expect(after).To(And(Not(ContainSubstring("/a/n0")), ContainSubstring("gateway team"), ContainSubstring("operations:")))
	b.Apply(r, today())
	g.Expect(r.Summary).To(And(HaveField("Known", 5), HaveField("Fail", 1)), "the expired entry counts, though the wide one covers its operation")
}

func TestAWideEntryFollowsTheMending(t *testing.T) {
	g := NewWithT(t)
	night := func(faulty, judged int) *reports.Report {
		return runOf(habit("a/a", "/a", faulty, judged, noHeader())...)
	}
	b, first := updated(t, new(reports.Baseline), night(6, 6))

	part := night(0, 2)
	b.Apply(part, today())
	g.Expect(part.Baseline.Fixed).To(BeEmpty(), "the run saw only two of the six")

	b, file := updated(t, b, night(5, 6))
	g.Expect(file).To(And(ContainSubstring("found: 5"), ContainSubstring("- GET /a/n5")))
	relapse := night(6, 6)
	b.Apply(relapse, today())
	g.Expect(relapse.Summary.Fail).To(Equal(1))
	b, file = updated(t, b, relapse)
	g.Expect(file).To(Equal(first))

	mended := night(0, 6)
	b.Apply(mended, today())
	g.Expect(stored(t, mended).Baseline.Fixed).To(ConsistOf(HaveField("Operations", "*")))
	g.Expect(merged(t, mended, night(1, 6)).Baseline.Fixed).To(BeEmpty())
	_, file = updated(t, b, mended)
	g.Expect(file).To(ContainSubstring("version: 1\nfindings: []"))
}

// The file stands for baselines that users have committed, so it is never rewritten.
func TestVersion2Baseline(t *testing.T) {
	g := NewWithT(t)
	content, err := os.ReadFile("testdata/version2/baseline.yaml")
	g.Expect(err).NotTo(HaveOccurred())
	b := baselineOf(t, string(content))
	g.Expect(written(t, b)).To(BeEquivalentTo(content))
	open := costing(reports.OpenDoor, "accepted: no credentials")
	r := runOf(
		judged("auth/challenge", "GET /books", costing(reports.Manners, "no WWW-Authenticate")),
		judged("auth/challenge", "GET /legacy/{key}", costing(reports.Manners, "no WWW-Authenticate")),
		judged("auth/missing", "GET /public", open),
		judged("auth/missing", "GET /public/news/{id}", open),
		judged("auth/missing", "PUT /public/news/{id}", open),
		judged("auth/missing", "GET /publications", open),
		judged("contract/schema", "GET /books", fail("200 $[*].price type")),
		judged("contract/schema", "GET /shelves", nullMember("200 $[*].books[*].isbn type", "Book.isbn")),
		judged("request/parameter", "GET /books", costing(reports.Crash, "crash: query page overflow type")),
		judged("request/parameter", "GET /shelves", costing(reports.Crash, "crash: query page overflow type")),
		tried(judged("request/wrong-type", "POST /shelves", tookNull("label"))),
	)
	b.Apply(r, today())
	failed := slices.DeleteFunc(r.Results, func(res reports.Result) bool { return res.Outcome == reports.Known })
	g.Expect(failed).To(HaveExactElements(
		HaveField("Operation", "GET /legacy/{key}"), HaveField("Operation", "PUT /public/news/{id}"), HaveField("Operation", "GET /publications"),
		And(HaveField("Check", "request/parameter"), HaveField("Operation", "GET /shelves"))))
}

func TestAnUpdateShowsWhatItAccepted(t *testing.T) {
	g := NewWithT(t)
	update := func(b *reports.Baseline, r *reports.Report) string {
		b.Update(r)
		b.Apply(r, today())
		return render(t, reports.Console, r, reports.Options{})
	}
	var b reports.Baseline
	old := func() reports.Result { return judged("a/old", "GET /a", fail("x")) }
	g.Expect(update(&b, runOf(old()))).To(And(HavePrefix("Accepted into the baseline: 1 cause"), ContainSubstring("KNOWN a/old"), ContainSubstring("PASSED")))
	g.Expect(update(&b, runOf(old(), judged("a/new", "GET /a", fail("x"))))).To(And(
		ContainSubstring("KNOWN a/new"), Not(ContainSubstring("a/old")), ContainSubstring("Known from the baseline: 1 finding")))
}

func TestAFaultThatHadNoChanceToShowIsNotFixed(t *testing.T) {
	for _, tt := range []struct {
		cause string
		fixed int
	}{{"200 $.items[*].price type", 0}, {"200 $.total type", 1}, {"422 $.detail type", 0}, {"404 $.detail type", 1}, {reports.IntermittentCrash, 0}} {
		var b reports.Baseline
		b.Update(runOf(judged("a/a", "GET /a", fail(tt.cause))))
		r := runOf(judged("a/a", "GET /a"))
		r.Results[0].Unseen, r.Operations[0].Statuses = []string{"200 $.items[*]"}, []int{200, 404}
		b.Apply(r, today())
		NewWithT(t).Expect(r.Baseline.Fixed).To(HaveLen(tt.fixed), tt.cause)
	}
}
