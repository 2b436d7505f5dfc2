package check

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

// Case is one check on one operation. It passes only if the check calls Pass;
// one that judges nothing is a skip.
type Case struct {
	*Subject
	Check   *Check
	Setting profile.Setting
	// Round counts from 0 the runs of a check that Compares. Put it in the keys of what must be asked again.
	Round int

	ctx   context.Context
	label string
	sent  int
	// aside is set where the case probes an operation that is not its own.
	aside    bool
	duration time.Duration

	verdictMu sync.Mutex
	verdict
}

type verdict struct {
	findings map[string]Finding
	omitted  []reports.Omission
	// broken says why the case could not be judged.
	broken *reports.Omission
	passed bool
}

// Finding is a departure from the check's rule.
type Finding struct {
	// Cause tells a case's findings apart, and is what a baseline goes by. It
	// holds no id, host or generated value: "accepted: body.title is null".
	Cause string
	// Message reads on from the request: "answered 405 without an Allow header".
	Message          string
	Expected, Actual string
	// Probe is the evidence, or nil for a finding about the spec alone.
	Probe *Probe
	// Spec is the place in the spec, where one is more exact than the operation's.
	Spec spec.Position
	// Warn caps the finding at that level.
	Warn bool
}

// NewCase pairs a check with an operation.
func (s *Subject) NewCase(c *Check, setting profile.Setting) *Case {
	return &Case{Subject: s, Check: c, Setting: setting, label: c.ID}
}

// Context ends when the run is stopped.
func (c *Case) Context() context.Context { return c.ctx }

// salt is different on every call, and the same in every run.
func (c *Case) salt() string {
	c.sent++
	return c.Name() + " " + c.label + " " + strconv.Itoa(c.sent)
}

// Name is the operation's, as reports give it.
func (s *Subject) Name() string { return s.name }

// Pass notes that something was judged and found right. Findings outweigh it.
func (c *Case) Pass() {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	c.passed = true
}

// Report notes a finding. Of those with one cause, the same one is kept in every run.
func (c *Case) Report(f Finding) {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if old, ok := c.findings[f.Cause]; ok && (old.Warn == f.Warn && !f.Probe.before(old.Probe) || f.Warn && !old.Warn) {
		return
	}
	if c.findings == nil {
		c.findings = map[string]Finding{}
	}
	c.findings[f.Cause] = f
}

// Omit notes something that was not tried, or proved nothing. The remedy
// completes "lifted by ...". Keep both free of ids, so that they group.
func (c *Case) Omit(reason, remedy string) {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if omission := (reports.Omission{Reason: reason, Remedy: remedy}); !slices.Contains(c.omitted, omission) {
		c.omitted = append(c.omitted, omission)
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

const stoppedEarly = "the run stopped before this case was judged"

func (c *Case) stopped() error {
	if c.Client == nil {
		return c.ctx.Err()
	}
	return errors.Join(c.ctx.Err(), c.Client.Stopped())
}

// Wait returns after a pause, or sooner once until, which may be nil, is closed.
// If the run is stopped, it returns at once with the reason.
func (c *Case) Wait(pause time.Duration, until <-chan struct{}) error {
	select {
	case <-time.After(pause):
	case <-until:
	case <-c.ctx.Done():
	case <-c.Client.Done():
	}
	return c.stopped()
}

// Break notes that the case could not be judged. Its outcome is error, unless it has findings.
func (c *Case) Break(reason, remedy string) {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if c.broken == nil {
		c.broken = &reports.Omission{Reason: reason, Remedy: remedy}
	}
}

// Execute runs the case, and confirms what it finds.
func (c *Case) Execute() {
	started := time.Now()
	defer func() { c.duration = time.Since(started) }()
	defer c.contain()
	switch {
	case c.stopped() != nil && !c.Check.Offline:
		c.Break(stoppedEarly, "")
	case c.Check.Run != nil:
		c.Check.Run(c)
		c.confirm()
	}
}

// contain keeps a panic to the case that it happened in.
func (c *Case) contain() {
	if cause := recover(); cause != nil {
		c.Break(fmt.Sprintf("apiconform broke on this case: %v", cause), "--exclude-checks "+c.Check.ID+"; please report it")
	}
}

// confirmations is how often a comparison is repeated before it is believed.
const confirmations = 2

// confirm drops findings that others' writes may have caused.
func (c *Case) confirm() {
	if c.Check.Observe != nil || c.Check.Offline {
		return
	}
	for c.Check.Compares && c.Round < confirmations && len(c.findings) > 0 {
		earlier := c.findings
		c.Round++
		c.verdict = verdict{}
		c.Check.Run(c)
		maps.DeleteFunc(c.findings, func(cause string, _ Finding) bool {
			_, recurs := earlier[cause]
			return !recurs
		})
		if len(c.findings) == 0 && !c.passed {
			c.Omit(Unsteady, UnsteadyRemedy)
		}
	}
	if len(c.findings) > 0 && c.Op != nil && c.Op.Effect == model.Read && c.Op.Target != nil && c.vanished() {
		c.verdict = verdict{}
		c.Omit("the record that it read was deleted by someone else", UnsteadyRemedy)
	}
}

// The reason and the remedy for what could not be compared on a busy service.
const (
	Unsteady       = "the answers changed from one request to the next"
	UnsteadyRemedy = "a run while nobody else writes"
)

func (c *Case) vanished() bool {
	control := c.control()
	if !control.Succeeded() || c.Guard.Owns(control.Target.Ref) {
		return false
	}
	again := c.On(c.Op).Send(Attempt{Intent: Variant, Target: &control.Target})
	return records.Missing(again.Exchange)
}

// Applies reports whether a check has a case for the subject.
func (s *Subject) Applies(c *Check, setting profile.Setting) bool {
	return c.Applies == nil || c.Applies(s.NewCase(c, setting))
}
