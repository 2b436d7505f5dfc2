package suites

import (
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/reports"
)

// Conform succeeds for a *reports.Report whose exit code would be 0, and for a
// reports.Result that neither failed nor broke.
func Conform() types.GomegaMatcher {
	return matcher{
		wanted: "conform",
		result: func(r reports.Result) bool { return r.Outcome != reports.Fail && r.Outcome != reports.Error },
		report: func(r *reports.Report) (bool, error) { return r.Verdict().ExitCode == 0, nil },
	}
}

// HaveFinding succeeds for a *reports.Report or a reports.Result in which a
// check, or a check of a family, failed or warned: on any operation, or on one
// of those named, such as "GET /books/{bookId}".
//
// A report in which no such case was judged is an error, under NotTo as well,
// so that a misspelt name or a skipped check cannot pass for a sound service.
func HaveFinding(check string, operations ...string) types.GomegaMatcher {
	what := check
	if len(operations) > 0 {
		what += " on " + strings.Join(operations, " or ")
	}
	among := func(outcomes ...reports.Outcome) func(reports.Result) bool {
		return func(r reports.Result) bool {
			return slices.Contains(outcomes, r.Outcome) && strings.HasPrefix(r.Check+"/", check+"/") &&
				(len(operations) == 0 || slices.Contains(operations, r.Operation))
		}
	}
	found := among(reports.Fail, reports.Warn)
	return matcher{wanted: "have a finding of " + what, result: found, report: func(r *reports.Report) (bool, error) {
		if !slices.ContainsFunc(r.Results, among(reports.Pass, reports.Fail, reports.Warn, reports.Known)) {
			return false, fmt.Errorf("the run judged no case of %s: check the spelling, and that it was neither left out nor skipped", what)
		}
		return slices.ContainsFunc(r.Results, found), nil
	}}
}

// matcher judges a whole report or one result.
type matcher struct {
	wanted string
	result func(reports.Result) bool
	report func(*reports.Report) (bool, error)
}

func (m matcher) Match(actual any) (bool, error) {
	switch value := actual.(type) {
	case reports.Result:
		return m.result(value), nil
	case *reports.Report:
		if value != nil {
			return m.report(value)
		}
		actual = nil
	}
	return false, fmt.Errorf("apiconform's matchers take a *reports.Report or a reports.Result, not %T", actual)
}

func (m matcher) FailureMessage(actual any) string {
	return "Expected the service to " + m.wanted + "\n" + describe(actual)
}

func (m matcher) NegatedFailureMessage(actual any) string {
	return "Expected the service not to " + m.wanted + "\n" + describe(actual)
}

func describe(actual any) string {
	var text strings.Builder
	switch value := actual.(type) {
	case reports.Result:
		return describeResult(value)
	case *reports.Report:
		// A strings.Builder does not fail.
		_ = reports.Write(&text, reports.Console, value, reports.Options{})
	}
	return text.String()
}

func describeResult(r reports.Result) string {
	lines := []string{inert.Line(fmt.Sprintf("%s %s on %s", strings.ToUpper(string(r.Outcome)), r.Check, r.Operation))}
	add := func(label, value string) {
		if value != "" {
			lines = append(lines, fmt.Sprintf("  %-9s %s", label, inert.Line(value)))
		}
	}
	if len(r.Findings) == 0 || r.Outcome == reports.Error {
		add("reason", r.Message)
	}
	if r.Remedy != reports.NoRemedy {
		add("lifted by", r.Remedy)
	}
	for _, f := range r.Findings {
		add("finding", f.Message)
		add("rule", r.Source)
		add("sent", f.Sent)
		add("expected", f.Expected)
		add("actual", f.Actual)
		add("accepted", f.Reason)
		if f.Steps != nil {
			for i, step := range *f.Steps {
				add(fmt.Sprint("step ", i+1), step.String())
			}
		}
		if f.Curl != "" {
			lines = append(lines, "  "+inert.Shell(f.Curl))
		}
		add("note", f.Note)
	}
	return strings.Join(lines, "\n")
}
