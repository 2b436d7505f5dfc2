package reports_test

import (
	"fmt"
	"testing"

	"github.com/apiconform/apiconform/reports"
	. "github.com/onsi/gomega"
)

type change = func(*reports.Report)

func with(r *reports.Report, changes ...change) *reports.Report {
	for _, change := range changes {
		change(r)
	}
	return r
}

func reaching(reached, of int) change {
	return func(r *reports.Report) {
		r.Operations = make([]reports.Operation, of)
		for i := range of {
			r.Operations[i] = reports.Operation{Name: fmt.Sprintf("GET /%d", i), Reached: i < reached}
		}
	}
}

func command(name string) change { return func(r *reports.Report) { r.Run.Command = name } }

func needing(percent float64) change { return func(r *reports.Report) { r.Run.MinCoverage = percent } }

func shard(index, count int) change {
	return func(r *reports.Report) { r.Run.Shard = &reports.Shard{Index: index, Count: count, Plan: "p"} }
}

func strict(r *reports.Report)  { r.Run.FailOn = reports.Warn }
func aborted(r *reports.Report) { r.Run.Aborted = "interrupted" }
func refused(r *reports.Report) { r.Run.Unreached = "every answer was 401" }

func TestVerdict(t *testing.T) {
	passed, failed, warned := judged("a/a", "GET /a"), judged("a/b", "GET /a", fail("x")), judged("a/c", "GET /a", warn("x"))
	known := judged("a/d", "GET /a", reports.Finding{Outcome: reports.Known, Level: reports.Fail})
	broken, skipped := unjudged("a/e", "GET /a", reports.Error, "timeout", ""), unjudged("a/f", "GET /a", reports.Skip, "held back", "")
	for _, tt := range []struct {
		name   string
		report *reports.Report
		code   int
		reason string
	}{
		{"passes", runOf(passed, skipped), 0, "no case failed"},
		{"a failure", runOf(passed, failed, warned), 1, "1 case failed"},
		{"a warning", runOf(warned), 0, "1 warned"},
		{"a warning under fail-on warn", with(runOf(warned), strict), 1, "--fail-on warn"},
		{"both under fail-on warn", with(runOf(warned, failed), strict), 1, "1 case failed and 1 warned"},
		{"known", with(runOf(known), strict), 0, "baseline"},
		{"only skips", runOf(skipped), 0, "every case was skipped"},
		{"an error", runOf(passed, broken), 2, "1 case ended in an error"},
		{"an error beside a failure", runOf(failed, broken), 1, "failed"},
		{"aborted", with(runOf(passed), aborted), 2, "interrupted"},
		{"aborted after a failure", with(runOf(failed), aborted), 1, "interrupted"},
		{"aborted at the start", with(runOf(), aborted), 2, "interrupted"},
		{"no case", runOf(), 2, "no case was selected"},
		{"nothing reached", with(runOf(passed), reaching(0, 1)), 2, "base URL"},
		{"nothing reached, with findings", with(runOf(failed), reaching(0, 1), refused), 2, "every answer was 401"},
		{"coverage too low", with(runOf(passed), reaching(2, 3), needing(66.7)), 1, "66.6% (2 of 3 operations)"},
		{"coverage just enough", with(runOf(passed), reaching(29, 100), needing(29)), 0, "no case failed"},
		{"coverage too low beside a failure", with(runOf(failed), reaching(1, 2), needing(80)), 1, "failed, and coverage"},
		{"coverage lowered by errors", with(runOf(broken), reaching(1, 2), needing(80)), 2, "error"},
		{"lint", with(runOf(passed), command("lint"), reaching(0, 2), needing(80)), 0, "no case failed"},
		{"lint with a failure", with(runOf(failed), command("lint"), reaching(0, 2)), 1, "failed"},
		{"lint without a case", with(runOf(), command("lint")), 2, "no case"},
		{"nothing to replay", with(runOf(), command("replay"), needing(80)), 0, "nothing to replay"},
		{"replay aborted at the start", with(runOf(), command("replay"), aborted), 2, "interrupted"},
		{"replay that reached nothing", with(runOf(passed), command("replay"), reaching(0, 1)), 2, "no operation"},
		{"empty shard", with(runOf(), shard(2, 3)), 0, "shard 2/3"},
		{"shard held back", with(runOf(skipped), shard(2, 3), reaching(0, 1), needing(80)), 0, "merged report"},
		{"shard refused", with(runOf(failed), shard(2, 3), reaching(0, 1), refused), 2, "401"},
		{"shard aborted", with(runOf(), shard(2, 3), aborted), 2, "interrupted"},
		{"shard with a failure", with(runOf(failed), shard(2, 3), reaching(0, 1)), 1, "failed"},
		{"the only shard", with(runOf(), shard(1, 1)), 2, "no case"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			NewWithT(t).Expect(tt.report.Verdict()).To(And(HaveField("ExitCode", tt.code), HaveField("Reason", ContainSubstring(tt.reason))))
		})
	}
}
