package suites

import (
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/apiconform/apiconform/reports"
)

// Conform succeeds for a *reports.Report whose exit code would be 0, and for a
// reports.Result that neither failed nor broke.
func Conform() types.GomegaMatcher { return conformAt(reports.Fail) }

// HaveFinding succeeds for a *reports.Report in which a check, or a check of a
// family, failed or warned: on any operation, or on one of those named.
func HaveFinding(check string, operations ...string) types.GomegaMatcher {
	return matcher{
		wanted: strings.TrimSpace("have a finding of " + check + " " + strings.Join(operations, " or ")),
		holds: func(r *reports.Report) bool {
			return slices.ContainsFunc(r.Results, func(result reports.Result) bool {
				return (result.Outcome == reports.Fail || result.Outcome == reports.Warn) &&
					strings.HasPrefix(result.Check+"/", check+"/") && (len(operations) == 0 || slices.Contains(operations, result.Operation))
			})
		},
	}
}

func conformAt(failOn reports.Outcome) types.GomegaMatcher {
	return matcher{wanted: "conform", holds: func(r *reports.Report) bool {
		if r.Version != 0 {
			return r.Verdict().ExitCode == 0
		}
		outcome := r.Results[0].Outcome
		return outcome != reports.Fail && outcome != reports.Error && outcome != failOn
	}}
}

// matcher judges a report. A lone result comes to it as a report without a version.
type matcher struct {
	wanted string
	holds  func(*reports.Report) bool
}

func asReport(actual any) *reports.Report {
	switch value := actual.(type) {
	case *reports.Report:
		return value
	case reports.Result:
		return &reports.Report{Results: []reports.Result{value}}
	}
	return nil
}

func (m matcher) Match(actual any) (bool, error) {
	r := asReport(actual)
	if r == nil {
		return false, fmt.Errorf("apiconform's matchers take a *reports.Report or a reports.Result, not %T", actual)
	}
	return m.holds(r), nil
}

func (m matcher) FailureMessage(actual any) string {
	return "Expected the service to " + m.wanted + "\n" + describe(asReport(actual))
}

func (m matcher) NegatedFailureMessage(actual any) string {
	return "Expected the service not to " + m.wanted + "\n" + describe(asReport(actual))
}

func describe(r *reports.Report) string {
	var text strings.Builder
	if r.Version != 0 {
		// A strings.Builder does not fail.
		_ = reports.Write(&text, reports.Console, r, reports.Options{})
		return text.String()
	}
	result := r.Results[0]
	fmt.Fprintf(&text, "%s %s on %s: %s (%s)\n", result.Outcome, result.Check, result.Operation, result.Message, result.Source)
	for _, f := range result.Findings {
		for _, line := range [][2]string{{"sent", f.Sent}, {"expected", f.Expected}, {"actual", f.Actual}, {"repeat", f.Curl}} {
			if line[1] != "" {
				fmt.Fprintf(&text, "  %-9s %s\n", line[0], line[1])
			}
		}
	}
	return text.String()
}
