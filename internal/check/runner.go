package check

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/reports"
)

// This file is the runner's side of the package. Nothing in it can be reached from a Case.

// OperationRun is what the cases of one operation share. With a nil Op, it is about the service as a whole.
type OperationRun struct {
	Op *model.Operation

	service *Service
	name    string
	// salt is empty in the operation's first run. In a later one it gives other values, since others may have copied the earlier ones.
	salt    string
	control once[storedControl]
	// large is set once the control has shown that the operation's answers take much memory.
	large   atomic.Bool
	results results
	// Valid and invalid writes go to different records, so that a wrongly accepted value spoils no valid answer.
	validWrites, invalidWrites writeTarget
	own                        ownRecords

	mu        sync.Mutex
	observers []*Case
	durations []time.Duration
	statuses  []int
	reached   bool
}

// Operation returns the one OperationRun of an operation.
func (s *Service) Operation(op *model.Operation) *OperationRun {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.operations == nil {
		s.operations = map[*model.Operation]*OperationRun{}
	}
	if s.operations[op] == nil {
		name := reports.Service
		if op != nil {
			name = op.Name()
		}
		s.operations[op] = &OperationRun{Op: op, service: s, name: name}
	}
	return s.operations[op]
}

// Restart forgets all that was sent to an operation, and returns a new run of it.
func (s *Service) Restart(op *model.Operation) *OperationRun {
	earlier := s.Operation(op)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.operations[op] = &OperationRun{Op: op, service: s, name: earlier.name, salt: earlier.salt + "restarted "}
	return s.operations[op]
}

// Name is the operation's, as reports give it.
func (o *OperationRun) Name() string { return o.name }

// Applies reports whether a check has a case for the operation.
func (o *OperationRun) Applies(check *Check, setting profile.Setting) bool {
	return check.Applies == nil || check.Applies(o.newCase(context.Background(), check, setting))
}

func (o *OperationRun) newCase(ctx context.Context, check *Check, setting profile.Setting) *Case {
	return &Case{
		Environment: &o.service.Environment, Op: o.Op, Check: check, Setting: setting,
		service: o.service, operation: o, ctx: ctx, label: check.ID, declared: check.Requires, history: new(history), own: &o.own,
	}
}

// noCheck is the Check of a case that only sends.
var noCheck = &Check{}

// sender returns a case that can send, and whose verdict nobody reads. The label seeds its generated values.
func (o *OperationRun) sender(ctx context.Context, label string) *Case {
	c := o.newCase(ctx, noCheck, profile.Setting{})
	c.label = label
	return c
}

// Reached reports whether the operation has answered a valid request with a 2xx.
func (o *OperationRun) Reached() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.reached
}

// Durations are those of the probes that were sent to the operation.
func (o *OperationRun) Durations() []time.Duration {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.durations
}

// Statuses are those that the operation has answered with, in ascending order.
func (o *OperationRun) Statuses() []int {
	o.mu.Lock()
	defer o.mu.Unlock()
	return slices.Sorted(slices.Values(o.statuses))
}

// Forget frees the results that the operation's cases have shared, except work that is Kept,
// and the evidence that its observers hold. No case of the operation may be running.
func (o *OperationRun) Forget() {
	o.results.forget()
	o.mu.Lock()
	observers := o.observers
	o.mu.Unlock()
	for _, c := range observers {
		c.verdictMu.Lock()
		c.renderFindings()
		c.verdictMu.Unlock()
	}
}

// Release frees the operation's cases, once they are all over.
func (o *OperationRun) Release() {
	// The control of a read serves other operations too, and so does the record that it read.
	if o.Op != nil && o.Op.Effect != model.Read {
		o.own.discard(o.service.Guard)
	}
	o.Forget()
	o.mu.Lock()
	defer o.mu.Unlock()
	o.observers = nil
}

// CaseRun is a case as the runner holds it.
type CaseRun struct {
	c        *Case
	duration time.Duration
	// result takes the place of c once the case is over, unless it observes.
	result *reports.Result
}

// Begin makes a case part of the run. A check that observes sees the
// operation's answers from now on, so it must begin before anything is sent.
func (o *OperationRun) Begin(ctx context.Context, check *Check, setting profile.Setting) *CaseRun {
	c := o.newCase(ctx, check, setting)
	c.own = new(ownRecords)
	if check.Observe != nil {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.observers = append(o.observers, c)
	}
	return &CaseRun{c: c}
}

// Execute runs the case, and confirms what it finds.
func (r *CaseRun) Execute() {
	c, started := r.c, time.Now()
	defer func() {
		if r.duration = time.Since(started); c.Check.Observe == nil {
			r.result, r.c = new(r.Result()), nil
		}
	}()
	defer c.recoverPanic()
	defer c.own.discard(c.service.Guard)
	switch {
	case c.stopped() != nil && !c.Check.Offline:
		c.Break(stoppedEarly, "")
	case c.Check.Run != nil:
		c.Check.Run(c)
		c.confirm()
	}
}

// recoverPanic turns a panic into an error of this case alone.
func (c *Case) recoverPanic() {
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
	for c.Check.Compares && c.Round < confirmations && len(c.verdict.findings) > 0 {
		earlier := c.verdict.findings
		c.Round++
		c.history.clear()
		c.verdict = verdict{}
		c.Check.Run(c)
		maps.DeleteFunc(c.verdict.findings, func(cause string, _ finding) bool {
			_, recurs := earlier[cause]
			return !recurs
		})
		if len(c.verdict.findings) == 0 && !c.verdict.passed {
			c.Omit(Unsteady, UnsteadyRemedy)
		}
	}
	if len(c.verdict.findings) > 0 && c.Op != nil && c.Op.Effect == model.Read && c.Op.Target != nil && c.recordVanished() {
		c.verdict = verdict{}
		c.Omit("the record that it read was deleted by someone else", UnsteadyRemedy)
	}
}

// recordVanished reports that the existing record which the control read is gone.
func (c *Case) recordVanished() bool {
	control := c.ControlProbe()
	if !control.Succeeded() || c.Records().Owns(control.Target.Ref) {
		return false
	}
	again := c.On(c.Op).Send(Attempt{Intent: Variant, Target: &control.Target})
	return records.Missing(again.Exchange)
}
