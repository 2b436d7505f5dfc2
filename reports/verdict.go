package reports

import (
	"cmp"
	"fmt"
	"math"

	"github.com/apiconform/apiconform/internal/words"
)

const (
	exitConforms = 0
	exitFindings = 1
	exitUnjudged = 2
)

const (
	commandRun    = "run"
	commandLint   = "lint"
	commandReplay = "replay"
)

// Verdict is the judgement on a whole run.
type Verdict struct {
	// ExitCode is 0 if the service conforms, 1 for findings or too little
	// coverage, and 2 if the run could not judge, or has leftovers under FailOnLeftovers.
	ExitCode int
	// Reason says why, and the way out where there is one.
	Reason string
}

// Verdict judges the run. One that selected or reached nothing is never
// green, and its findings prove too little to give exit code 1.
// The reason also says what the run left or changed on the service.
func (r *Report) Verdict() Verdict {
	v := r.verdictOnCases()
	if tally := r.leftoverTally(); tally != "" {
		v.Reason += "; on the service: " + tally
	}
	switch {
	case r.Run.CleaningUp:
		return Verdict{exitUnjudged, cleanUpUnfinished + "; so far " + v.Reason}
	case r.failsOnLeftovers():
		return Verdict{exitUnjudged, v.Reason + ", under --fail-on-leftovers"}
	}
	return v
}

func (r *Report) verdictOnCases() Verdict {
	s := r.totals()
	if reason := r.futile(s); reason != "" {
		return Verdict{exitUnjudged, reason}
	}
	if reason := r.gated(s); reason != "" {
		return Verdict{exitFindings, reason}
	}
	if r.Run.Aborted != "" {
		return Verdict{exitUnjudged, r.Run.abortion()}
	}
	if s.Error > 0 {
		return Verdict{exitUnjudged, words.Count(s.Error, "case") + " ended in an error"}
	}
	if reason := r.shortfall(s); reason != "" {
		return Verdict{exitFindings, reason}
	}
	return Verdict{exitConforms, r.clearance(s)}
}

// word is the verdict for a heading.
func (v *overview) word() string {
	if v.failsOnLeftovers() {
		return "Not cleaned up"
	}
	return [...]string{exitConforms: "Passed", exitFindings: "Failed", exitUnjudged: "Could not judge"}[v.verdict.ExitCode]
}

// outcome is the outcome whose colour the verdict takes.
func (v Verdict) outcome() Outcome {
	return [...]Outcome{exitConforms: Pass, exitFindings: Fail, exitUnjudged: Error}[v.ExitCode]
}

// futile says why the run tested nothing; it is empty if it tested something.
func (r *Report) futile(s Summary) string {
	run := &r.Run
	mayBeIdle := run.partial() || run.Command == commandReplay && s.Operations == 0
	unreached := run.Command != commandLint && s.Reached == 0
	switch {
	case len(r.Results) > 0 && !unreached, mayBeIdle && run.Unreached == "":
		return ""
	case run.Aborted != "":
		return run.abortion()
	case unreached && run.Unreached != "":
		return run.Unreached
	case len(r.Results) > 0:
		return "no operation answered a valid request with a 2xx; check the base URL, the base path and the credentials"
	case run.Command == commandReplay:
		return ""
	}
	return "no case was selected; check the filters, and that the profile switches these checks on"
}

// gated says what is at or over FailOn, if anything is.
func (r *Report) gated(s Summary) string {
	warned := r.Run.fails(Warn) && s.Warn > 0
	var reason string
	switch {
	case s.Fail > 0 && warned:
		reason = fmt.Sprintf("%s failed and %d warned", words.Count(s.Fail, "case"), s.Warn)
	case s.Fail > 0:
		reason = words.Count(s.Fail, "case") + " failed"
	case warned:
		reason = words.Count(s.Warn, "case") + " warned, under --fail-on warn"
	default:
		return ""
	}
	if r.Run.Aborted != "" {
		return reason + ", and " + r.Run.abortion()
	}
	if shortfall := r.shortfall(s); shortfall != "" {
		return reason + ", and " + shortfall
	}
	return reason
}

// shortfall says how coverage is too low, if it is.
func (r *Report) shortfall(s Summary) string {
	run := &r.Run
	// The margin keeps 29 of 100 from falling below 29% in floating point.
	enough := float64(s.Reached)*100 >= run.MinCoverage*float64(s.Operations)-1e-9
	if enough || run.Command == commandLint || run.partial() {
		return ""
	}
	return fmt.Sprintf("coverage is %s (%d of %s), below --min-coverage %g",
		s.coverage(), s.Reached, words.Count(s.Operations, "operation"), run.MinCoverage)
}

// clearance words a green verdict so that it claims no more than was shown.
func (r *Report) clearance(s Summary) string {
	switch {
	case len(r.Results) == 0 && r.Run.Command == commandReplay:
		return "there is nothing to replay"
	case r.Run.partial():
		return fmt.Sprintf("no case failed in %s; the merged report decides on coverage", r.Run.Shard.label())
	case s.Skip == len(r.Results):
		return "no case failed, but every case was skipped"
	case s.Known > 0:
		return "no case failed beyond what the baseline lists"
	case s.Warn > 0:
		return fmt.Sprintf("no case failed; %d warned", s.Warn)
	}
	return "no case failed"
}

// fails reports whether an outcome is at or over FailOn.
func (run *Run) fails(o Outcome) bool { return o == Fail || o == cmp.Or(run.FailOn, Fail) }

// partial reports whether this is one shard of several.
func (run *Run) partial() bool { return run.Shard != nil && run.Shard.Count > 1 }

func (run *Run) abortion() string { return "the run stopped early: " + run.Aborted }

func (s *Shard) label() string { return fmt.Sprintf("shard %d/%d", s.Index, s.Count) }

// coverage rounds down, so that 100% means every operation.
func (s Summary) coverage() string {
	if s.Operations == 0 {
		return "0%"
	}
	return fmt.Sprintf("%g%%", math.Floor(float64(s.Reached)*1000/float64(s.Operations))/10)
}
