package reports_test

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

// split deals the operations of sample out to three shards.
func split() []*reports.Report {
	var shards []*reports.Report
	for i := range 3 {
		r := with(sample(), shard(i+1, 3))
		r.Operations = slices.DeleteFunc(r.Operations, func(op reports.Operation) bool { return op.Index%3 != i })
		r.Results = slices.DeleteFunc(r.Results, func(res reports.Result) bool {
			return res.Operation != reports.Service && !slices.ContainsFunc(r.Operations, func(op reports.Operation) bool { return op.Name == res.Operation })
		})
		r.Summary = reports.Summary{Requests: 40, Created: 3, Removed: 3 - i/2}
		r.Tally()
		shards = append(shards, r)
	}
	return shards
}

func merged(t *testing.T, parts ...*reports.Report) *reports.Report {
	t.Helper()
	r, err := reports.Merge(parts...)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return r
}

func TestShardsMergeToTheWholeRun(t *testing.T) {
	g := NewWithT(t)
	s := split()
	for _, order := range [][3]int{{0, 1, 2}, {2, 1, 0}, {1, 2, 0}} {
		g.Expect(cmp.Diff(sample(), merged(t, stored(t, s[order[0]]), s[order[1]], s[order[2]]))).To(BeEmpty())
	}
	g.Expect(s).To(Equal(split()), "merging changed its arguments")
	g.Expect(cmp.Diff(sample(), merged(t, sample()))).To(BeEmpty())
}

func TestMergeRefuses(t *testing.T) {
	part := func(index, count int) *reports.Report { return with(runOf(), shard(index, count)) }
	otherPlan := with(part(2, 2), func(r *reports.Report) { r.Run.Shard.Plan = "q" })
	for want, parts := range map[string][]*reports.Report{
		"no report":                                      nil,
		"shard 2/3 is missing":                           {part(1, 3), part(3, 3)},
		"shard 1/3, shard 3/3 are missing":               {part(2, 3)},
		"and 999989 more are missing":                    {part(1, 1_000_000)},
		"shard 1/2 is repeated":                          {part(1, 2), part(2, 2), part(1, 2)},
		"shard 1/2 and shard 2/2 are of different plans": {otherPlan, part(1, 2)},
		"shard 1/2 and shard 2/3 are of different plans": {part(1, 2), part(2, 3)},
		"there can be no shard 3/2":                      {part(1, 2), part(3, 2)},
	} {
		NewWithT(t).Expect(reports.Merge(parts...)).Error().To(MatchError(ContainSubstring(want)))
	}
}

func TestMergedVerdict(t *testing.T) {
	a, b := judged("a/a", "GET /a"), judged("a/a", "GET /b")
	for _, tt := range []struct {
		name        string
		first, then *reports.Report
		code        int
		reason      string
	}{
		{"an empty shard", with(runOf(a), shard(1, 2)), with(runOf(), shard(2, 2)), 0, "no case failed"},
		{"only empty shards", with(runOf(), shard(1, 2)), with(runOf(), shard(2, 2)), 2, "no case"},
		{"one shard refused", with(runOf(a), shard(1, 2)), with(runOf(b), shard(2, 2), reaching(0, 1), refused), 0, "no case failed"},
		{"every shard refused", with(runOf(), shard(1, 2)), with(runOf(b), shard(2, 2), reaching(0, 1), refused), 2, "401"},
		{"coverage", with(runOf(a), shard(1, 2)), with(runOf(b), shard(2, 2), reaching(0, 1), needing(60)), 1, "50%"},
		{"an aborted shard", with(runOf(a), shard(1, 2)), with(runOf(b), shard(2, 2), aborted), 2, "shard 2/2: interrupted"},
		{"the stricter gate", runOf(judged("a/a", "GET /a", warn("x"))), with(runOf(b), strict), 1, "warned"},
		{"a run and a lint", with(runOf(a), needing(100)), with(runOf(b), command("lint"), reaching(0, 5)), 0, "no case failed"},
		{"a run that reached nothing", runOf(a), with(runOf(b), reaching(0, 1), refused), 2, "401"},
		{"a failure and a pass", runOf(a), runOf(judged("a/a", "GET /a", fail("x"))), 1, "1 case failed"},
		{"an error and a warning", runOf(unjudged("a/a", "GET /a", reports.Error, "timeout", "")), runOf(judged("a/a", "GET /a", warn("x"))), 2, "error"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			g := NewWithT(t)
			r := merged(t, tt.first, tt.then)
			g.Expect(r.Verdict()).To(And(HaveField("ExitCode", tt.code), HaveField("Reason", ContainSubstring(tt.reason))))
			g.Expect(cmp.Diff(r, merged(t, tt.then, tt.first))).To(BeEmpty())
		})
	}
}

func TestMergeJoinsACaseOfTwoRuns(t *testing.T) {
	g := NewWithT(t)
	first, second := runOf(judged("a/a", "GET /a", warn("x"), warn("y"))), runOf(judged("a/a", "GET /a", fail("y"), fail("z")))
	first.Baseline.Fixed = []reports.BaselineEntry{{Check: "a/a", Operation: "GET /a", Cause: "z"}}
	second.Run.Started, second.Run.ID = today().Add(time.Second), "later"
	r := merged(t, first, second)
	g.Expect(r.Results).To(Equal([]reports.Result{judged("a/a", "GET /a", warn("x"), fail("y"), fail("z"))}))
	g.Expect(r.Operations).To(ConsistOf(HaveField("Requests", 40)))
	g.Expect(r.Baseline.Fixed).To(BeEmpty())
	g.Expect(r.Run).To(And(HaveField("DurationMS", 2234.0), HaveField("ID", "k3f9a2, later")))
}

func TestMergeFilesIsMerge(t *testing.T) {
	g := NewWithT(t)
	later := with(earlier(), func(r *reports.Report) { r.Run.Started = today().Add(time.Hour) })
	parts := append(split(), later)
	var paths []string
	for i, part := range slices.Backward(parts) {
		text := render(t, reports.JSON, part, reports.Options{})
		if i == 1 {
			text = "\ufeff" + text // As PowerShell saves it. Such a file is not streamed.
		}
		paths = append(paths, tempFile(t, text))
	}
	r, err := reports.MergeFiles(paths...)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(cmp.Diff(merged(t, parts...), r)).To(BeEmpty())
	g.Expect(reports.MergeFiles(paths[0], tempFile(t, `{"version": 1, "run": {}, "summary": {}, "results": [{`))).Error().To(MatchError(ContainSubstring("cut off")))
}

func TestReadPreviousComparesAsTheWholeReportDoes(t *testing.T) {
	g := NewWithT(t)
	slim, err := reports.ReadPrevious(tempFile(t, render(t, reports.JSON, sample(), reports.Options{})))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(slim.Results).To(And(HaveLen(5), HaveEach(HaveField("Findings", HaveEach(HaveField("Exchange", BeNil()))))))
	since := func(previous *reports.Report) string {
		return render(t, reports.Console, earlier(), reports.Options{Previous: previous})
	}
	g.Expect(since(slim)).To(Equal(since(sample())))
}
