package check

import (
	"errors"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

type verdict struct {
	findings map[string]finding
	omitted  []reports.Omission
	// broken says why the case could not be judged.
	broken *reports.Omission
	passed bool
	// incomplete keeps a case from passing, for a reason that is among those omitted.
	incomplete bool
	looked     map[string]bool
	tried      []string
}

// Finding is a departure from the check's rule.
type Finding struct {
	// Cause tells a case's findings apart, and is what a baseline goes by. It
	// holds no id, host or generated value: "accepted: body.title is null".
	Cause string
	// Kind and Member are as in reports.Finding. Most findings need neither.
	Kind, Member string
	// Message reads on from the request: "answered 405 without an Allow header".
	Message          string
	Expected, Actual string
	// Probe is the evidence, or nil for a finding about the spec alone.
	Probe *Probe
	// Related are own records that the finding is about, though the probe is not addressed to them. Its steps include theirs.
	Related []model.Ref
	// Spec is the place in the spec, where one is more exact than the operation's.
	Spec spec.Position
	// Warn caps the finding at that level.
	Warn bool
	// Impact is set where this finding costs the team more or less than the check's others.
	Impact reports.Impact
}

// finding is a Finding with the steps that had been taken when it was reported.
type finding struct {
	Finding
	steps reports.Steps
	// rendered is set once the evidence has been let go. The Probe then only says how plain it was.
	rendered *reports.Finding
}

// Pass notes that something was judged and found right. Findings outweigh it.
func (c *Case) Pass() {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	c.verdict.passed = true
}

// Passed reports whether Pass has been called, as an observer may have done before Run.
func (c *Case) Passed() bool {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	return c.verdict.passed
}

// Report notes a finding. Of those with one cause, the same one is kept in every run.
func (c *Case) Report(f Finding) {
	f = c.steady(f)
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if old, ok := c.verdict.findings[f.Cause]; ok && (old.Warn == f.Warn && !f.Probe.before(old.Probe) || f.Warn && !old.Warn) {
		return
	}
	if c.verdict.findings == nil {
		c.verdict.findings = map[string]finding{}
	}
	c.verdict.findings[f.Cause] = finding{Finding: f, steps: c.stepsOf(f)}
}

// Omit notes something that was not tried, or proved nothing. The remedy
// completes "lifted by ...". Keep both free of ids, so that they group.
func (c *Case) Omit(reason, remedy string) {
	// These hold back other probes in each run, so the same omission does not show that the same was tried.
	if remedy == records.LiftByMoreCreates || remedy == UnsteadyRemedy {
		c.Looked("", false)
	}
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if omission := (reports.Omission{Reason: reason, Remedy: remedy}); !slices.Contains(c.verdict.omitted, omission) {
		c.verdict.omitted = append(c.verdict.omitted, omission)
	}
}

// OmitFor notes why a record or a request could not be had.
func (c *Case) OmitFor(err error) {
	var held *records.Held
	switch {
	case errors.As(err, &held):
		c.Omit(held.Reason, held.Remedy)
	case c.stopped() != nil:
		c.Break(stoppedEarly, "")
	default:
		c.Omit("no request can be made: "+err.Error(), "a `body` or `values` for the operation in apiconform.yaml")
	}
}

// Break notes that the case could not be judged. Its outcome is error, unless it has a failure.
func (c *Case) Break(reason, remedy string) {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if c.verdict.broken == nil {
		c.verdict.broken = &reports.Omission{Reason: reason, Remedy: remedy}
	}
}

// Conceal keeps a secret that the service has leaked out of all reports.
func (c *Case) Conceal(secret string) { c.service.Secrets.Add("LEAKED_VALUE", secret) }

const stoppedEarly = "the run stopped before this case was judged"

// The reason and the remedy for what could not be compared on a busy service.
const (
	Unsteady       = "the answers changed from one request to the next"
	UnsteadyRemedy = "a run while nobody else writes"
)
