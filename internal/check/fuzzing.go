package check

import (
	"context"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/reports"
)

// Fuzzing is all that the fuzzer sees of a run. The runner fills in the terms, and the fuzzer the rest.
type Fuzzing struct {
	// Cases are those of the checks that are Fuzzed.
	Cases   []*FuzzCase
	Seed    int64
	Workers int
	// MaxCreates caps the records of one kind that may exist at once.
	MaxCreates int
	// Fuzzing ends at the Deadline, or after MaxTrials. A zero one sets no end.
	Deadline  time.Time
	MaxTrials int
	// Replay is set where only the Earlier findings of the cases are tried again.
	Replay bool

	// Trials and Failures count for the display of progress.
	Trials, Failures atomic.Int64
	Notices          []string

	ctx      context.Context
	service  *Service
	recycler *guard.Recycler
}

// FuzzCase is a Fuzzed check on one operation.
type FuzzCase struct {
	*Case
	// Earlier has the findings of the report that is replayed.
	Earlier []reports.Finding
	// Ordinary returns what the other checks have found on the operation so far.
	Ordinary func() []reports.Result
	found    []fuzzFinding
}

type fuzzFinding struct {
	reports.Finding
	isKnown KnownBy
}

// KnownBy reports whether a finding of another check, on the same operation, has the cause of one that the fuzzer found.
type KnownBy func(check string, other reports.Finding) bool

// FuzzCase returns the case of a Fuzzed check.
func (o *OperationRun) FuzzCase(ctx context.Context, check *Check, setting profile.Setting) *FuzzCase {
	return &FuzzCase{Case: o.newCase(ctx, check, setting)}
}

// Fuzz has a fuzzer work on the service. The crashes that it meets are its own to judge.
func (s *Service) Fuzz(ctx context.Context, f *Fuzzing, fuzzer func(*Fuzzing)) {
	f.ctx, f.service, f.recycler = ctx, s, s.Guard.NewRecycler()
	defer f.recycler.End()
	defer s.Client.SetCrashesAside()()
	fuzzer(f)
}

// Stopped reports that the run was interrupted, or has given up on the service.
func (f *Fuzzing) Stopped() bool { return f.ctx.Err() != nil || f.service.Client.Stopped() != nil }

// Outages counts the times that the service has been away so far.
func (f *Fuzzing) Outages() int { return f.service.Client.Outages() }

// Recycle deletes and forgets the records of all trials so far. It returns the resources of which one stays, or may.
func (f *Fuzzing) Recycle() map[*model.Resource]bool {
	stuck := f.recycler.Recycle(f.Workers)
	f.service.Guard.Journal.Compact()
	return stuck
}

// MayRepeat reports whether a request that crashed can be sent again, and leave no record that the run cannot find.
func (f *Fuzzing) MayRepeat(p *Probe) bool { return f.service.Guard.MayRepeat(f.ctx, p.Exchange) }

// Trial returns a case that sends by On, and whose probes no check sees. The label makes its values its own.
// The records that it makes stay until it discards them, or until Recycle.
func (f *Fuzzing) Trial(label string) *Case {
	c := f.service.Operation(nil).sender(f.ctx, label)
	c.own = new(ownRecords)
	return c
}

// Fields lists the inputs that may get a random value, in a request for a record.
func (r Requests) Fields(target records.Target) []generate.Field {
	return r.c.supply().Finder().Draft(r.c.Op, target, "fields").Fields()
}

// Shown lists the values that the service has shown for an input of a read, and that a request may have there.
func (r Requests) Shown(slot generate.Slot) []any {
	return r.c.supply().Finder().Draft(r.c.Op, records.Target{}, "shown").Shown(slot)
}

// FuzzStep is a probe of a trial, with the changes that it was made from.
type FuzzStep struct {
	*Probe
	Changes []reports.Change
}

// Found notes a finding with all the steps of its trial. The last of them is the evidence.
func (c *FuzzCase) Found(f Finding, steps []FuzzStep, isKnown KnownBy) {
	w := stepWriter{own: map[string]bool{}, keys: map[string]string{}, counts: map[string]int{}, tidy: c.service.Tidy}
	for i, s := range steps {
		for _, ref := range lineage(s.Target.Ref) {
			w.own[ref.Key()] = c.service.Guard.Made(ref)
		}
		w.write(s.step(), i == len(steps)-1)
		w.steps[len(w.steps)-1].Changes = s.Changes
	}
	rendered := c.render(finding{Finding: f, steps: w.steps}, c.service.Passwords.Secrets(f.Probe.Exchange, c.service.Secrets))
	c.found = append(c.found, fuzzFinding{rendered, isKnown})
}

// Result is the verdict, without the findings whose cause another check has reported. Call it once, when all those are over.
func (c *FuzzCase) Result() reports.Result {
	// Random values that miss a fault do not show that it is gone.
	c.Looked("", false)
	r := (&CaseRun{c: c.Case}).Result()
	for _, f := range c.found {
		hasIt := func(other reports.Result) bool {
			return slices.ContainsFunc(other.Findings, func(o reports.Finding) bool { return f.isKnown(other.Check, o) })
		}
		if !slices.ContainsFunc(c.Ordinary(), hasIt) {
			addFinding(&r, f.Finding)
		}
	}
	return r
}

// Watch returns, by cause, what a check that observes finds in one answer. It keeps nothing.
func (c *Case) Watch(observer *Check, p *Probe) []Finding {
	alone := &OperationRun{Op: c.Op, service: c.service, name: c.operation.name}
	peer := alone.sender(c.ctx, "").Peer(observer)
	if peer == nil {
		return nil
	}
	peer.observe(p)
	var found []Finding
	for _, cause := range slices.Sorted(maps.Keys(peer.verdict.findings)) {
		found = append(found, peer.verdict.findings[cause].Finding)
	}
	return found
}
