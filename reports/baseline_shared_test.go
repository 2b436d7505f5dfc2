package reports_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

const nullFlaw = "null for an optional member in the body"

func tookNull(input string) reports.Finding {
	return reports.Finding{
		Outcome: reports.Warn, Impact: reports.BrokenContract, Cause: "accepted: " + input, Kind: "accepted: " + nullFlaw,
		Message: "answered 200", Sent: input + " is null",
	}
}

func tried(res reports.Result) reports.Result {
	res.Tried = []string{nullFlaw}
	return res
}

func nullMember(cause, member string) reports.Finding {
	return reports.Finding{
		Outcome: reports.Fail, Impact: reports.BrokenContract, Cause: cause, Kind: "null where the schema allows none", Member: member, Message: "departs",
	}
}

// lenient is a service of which five operations take null for inputs of their own, one refuses it, and nine have no such input.
func lenient(more ...reports.Result) *reports.Report {
	results := append(habit("a/a", "/plain", 0, 9, reports.Finding{}), tried(judged("a/a", "POST /strict")))
	for i := range 5 {
		results = append(results, tried(judged("a/a", fmt.Sprint("POST /n", i), tookNull(fmt.Sprint("x", i)), tookNull(fmt.Sprint("y", i)))))
	}
	return runOf(append(results, more...)...)
}

func unexcused(b *reports.Baseline, r *reports.Report) int {
	b.Apply(r, today())
	return r.Summary.Fail + r.Summary.Warn
}

func TestAHabitIsOneEntryWhicheverInputsShowIt(t *testing.T) {
	g := NewWithT(t)
	b, file := updated(t, new(reports.Baseline), lenient())
	g.Expect(file).To(HaveSuffix("findings:\n  - check: a/a\n    operations: '*'\n    kind: 'accepted: " + nullFlaw +
		"'\n    level: warn\n    impact: contract\n    found: 5\n    except:\n      - POST /strict\n"))
	g.Expect(unexcused(b, lenient(tried(judged("a/a", "POST /new", tookNull("z")))))).To(BeZero())

	other, crash := tookNull("z"), tookNull("z")
	other.Kind, crash.Impact = "accepted: a word for a number", reports.Crash
	g.Expect(unexcused(b, runOf(
		tried(judged("a/a", "POST /strict", tookNull("z"))), tried(judged("a/a", "POST /n0", other)), tried(judged("a/a", "POST /n1", crash)),
	))).To(Equal(3))

	r := runOf(habit("a/a", "/plain", 0, 9, reports.Finding{})...)
	b.Apply(r, today())
	g.Expect(r.Baseline.Fixed).To(BeEmpty(), "no null was sent")
	for i := range r.Results {
		r.Results[i] = tried(r.Results[i])
	}
	b.Apply(r, today())
	g.Expect(r.Baseline.Fixed).To(HaveLen(1))
}

func TestAHabitIsOneCauseInEveryReport(t *testing.T) {
	g, r := NewWithT(t), lenient(judged("a/a", "PUT /other", reports.Finding{Outcome: reports.Warn, Cause: "x", Message: "answered 200"}))
	causes := causesIn(t, r)
	g.Expect(causes).To(HaveLen(2))
	g.Expect(causes[0].Get("summary").String()).To(Equal("the service, 5 of 6 operations: answered 200 (sent: " + nullFlaw + ")"))
	g.Expect(sarifRun(t, r).Get("results.#.properties.cause").Value()).To(HaveExactElements("accepted: "+nullFlaw, "x"))
	g.Expect(render(t, reports.Console, r, reports.Options{Verbose: true})).To(ContainSubstring("y4 is null"))
	r.Run.FailOn = reports.Warn
	g.Expect(strings.Count(render(t, reports.JUnit, r, reports.Options{}), "one cause for the service, 5 of 6 operations")).To(Equal(5))
}

func TestAServiceThatValidatesNothingHasOneCause(t *testing.T) {
	var results []reports.Result
	for i, check := range []string{"a/a", "a/b", "a/c"} {
		results = append(results, habit(check, "/a", 4+i, 6, costing(reports.BrokenContract, check))...)
	}
	NewWithT(t).Expect(causesIn(t, runOf(results...))).To(HaveLen(1))
	NewWithT(t).Expect(sarifRun(t, runOf(results...)).Get("results").Array()).To(HaveLen(1))
}

func TestAFaultOfASchemaIsOneLineForAllOperations(t *testing.T) {
	g := NewWithT(t)
	van := func(findings ...reports.Finding) reports.Result { return judged("a/a", "GET /van", findings...) }
	vans := judged("a/a", "GET /vans", nullMember("200 $[*].plate type", "Van.plate"))
	first := runOf(van(nullMember("200 $.plate type", "Van.plate")), vans)
	g.Expect(sarifRun(t, first).Get("results").Array()).To(HaveLen(1))
	b, file := updated(t, baselineOf(t, `findings: [{check: a/a, operation: GET /vans, cause: "200 $[*].plate type"}]`), first)
	g.Expect(file).To(HaveSuffix("members:\n      Van.plate: GET /van, 200 $.plate type\n"))
	g.Expect(file).NotTo(ContainSubstring("/vans"))

	otherKind, inCrash := nullMember("200 $.van.plate type", "Van.plate"), nullMember("500 $.van.plate type", "Van.plate")
	otherKind.Kind, inCrash.Impact = "a number", reports.Crash
	for want, findings := range [][]reports.Finding{
		{nullMember("200 $.van.plate type", "Van.plate")},
		{nullMember("200 $.van.size type", "Van.size"), otherKind, inCrash},
	} {
		for _, f := range findings {
			g.Expect(unexcused(b, runOf(judged("a/a", "GET /new", f)))).To(Equal(want), f.Cause)
		}
	}

	for name, tt := range map[string]struct {
		report *reports.Report
		fixed  int
	}{
		"mended":                   {runOf(van()), 1},
		"mended in one place only": {runOf(van(), vans), 0},
		"a filtered run":           {with(runOf(van()), func(r *reports.Report) { r.Run.Filtered = true }), 0},
		"only others were seen":    {runOf(unjudged("a/a", "GET /van", reports.Skip, "no id", ""), judged("a/a", "GET /depots")), 0},
	} {
		b.Apply(tt.report, today())
		g.Expect(tt.report.Baseline.Fixed).To(HaveLen(tt.fixed), name)
	}
	_, file = updated(t, b, runOf(van(), vans))
	g.Expect(file).To(HaveSuffix("Van.plate: GET /vans, 200 $[*].plate type\n"))
}

func TestAListKeepsWhatPeopleWroteAndLendsItToNoOtherFinding(t *testing.T) {
	g := NewWithT(t)
	const before = `version: 2
findings:
  # Ticket 12.
  - check: a/a
    level: fail
    message: answered 500
    reason: the router
    expires: 2027-01-01
    causes:
      # Both of them.
      x:
        - GET /a
        # Hard to mend.
        - GET /b
        - GET /mended
      z: GET /a # Rare.
    omitted:
      GET /b: a write
`
	r := runOf(
		judged("a/a", "GET /a", fail("x"), fail("z")), omitting(judged("a/a", "GET /b"), "another write"),
		judged("a/a", "GET /mended"), judged("a/a", "GET /new", fail("x")),
	)
	_, after := updated(t, baselineOf(t, before), r)
	g.Expect(after).To(Equal(strings.Replace(before, "        - GET /mended\n", "", 1) +
		"  - check: a/a\n    operation: GET /new\n    cause: x\n    level: fail\n    message: answered 500\n"))
}

func TestAnUpdateJoinsTheEntriesOfVersion1ThatShareAReason(t *testing.T) {
	var file strings.Builder
	for i, more := range []string{"reason: soon", "reason: soon", "reason: never", "expires: 2026-01-01"} {
		fmt.Fprintf(&file, "- {check: a/a, operation: GET /a/n%d, cause: x, %s}\n", i, more)
	}
	g, r := NewWithT(t), runOf(habit("a/a", "/a", 4, 9, fail("x"))...)
	b, after := updated(t, baselineOf(t, "findings:\n"+file.String()), r)
	g.Expect(strings.Count(after, "- check:")).To(Equal(3))
	g.Expect(unexcused(b, r)).To(Equal(1))
	g.Expect(r.Results[1].Findings[0].Reason).To(Equal("soon"))
}

func TestASpecOfOneLineIsNotCitedByItsLine(t *testing.T) {
	g, r := NewWithT(t), runOf(judged("a/a", "GET /a", fail("x")))
	r.Results[0].Spec = reports.Position{File: "api.json", Line: 1, Pointer: "/paths/~1a/get"}
	g.Expect(render(t, reports.JUnit, r, reports.Options{})).To(And(ContainSubstring("api.json#/paths/~1a/get"), Not(ContainSubstring(" line="))))
	g.Expect(sarifRun(t, r).Get("results.0.message.text").String()).To(HaveSuffix("In the spec at: /paths/~1a/get"))
}
