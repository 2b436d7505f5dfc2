package suites

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// execution is a plan under way.
type execution struct {
	*Plan
	ctx  context.Context
	stop context.CancelCauseFunc
	schedule
	left []guard.Leftover
	// aborted is why cases were left unjudged.
	aborted error
	// found is closed after the finding phase, and done after the last.
	found, done chan struct{}
}

var errInterrupted = errors.New("it was interrupted")

// start sends the plan's requests ahead of whoever waits for the results.
func (p *Plan) start(ctx context.Context) *execution {
	e := &execution{Plan: p, found: make(chan struct{}), done: make(chan struct{})}
	e.ctx, e.stop = context.WithCancelCause(ctx)
	weights := make(map[*subject]int, len(p.subjects))
	for _, s := range p.subjects {
		weights[s] = s.weight()
	}
	for _, s := range slices.SortedStableFunc(slices.Values(p.subjects), func(a, b *subject) int { return weights[b] - weights[a] }) {
		e.enlist(s)
	}
	e.order(e.config.Workers)
	go func() {
		defer close(e.done)
		e.runPhases()
	}()
	return e
}

func (e *execution) enlist(s *subject) {
	add := func(when phase, index int) {
		s.pending.Add(1)
		s.pendingIn[when].Add(1)
		e.tasks[when] = append(e.tasks[when], task{s, index})
	}
	if s.Op != nil && e.service.Client != nil {
		when := e.phaseOf(s.Op, &check.Check{})
		if when == reading {
			when = finding
		}
		add(when, ofControl)
	}
	s.running = make([]*check.Case, len(s.cases))
	for i, planned := range s.cases {
		// The other cases take no memory until it is their turn.
		if planned.Check.Observe != nil {
			s.begin(e.ctx, i)
		}
		add(e.phaseOf(s.Op, planned.Check), i)
	}
	if s.pending.Load() == 0 {
		e.conclude(s)
	}
}

func (e *execution) runPhases() {
	if limit := e.config.MaxTime; limit > 0 {
		defer e.stopAfter(limit, fmt.Errorf("it reached --max-time %s; allow more time, or split the run with --shard", limit))()
	}
	var early sync.WaitGroup
	early.Go(func() { e.work(e.early, reading, 1) })
	for when := range phases {
		if when == leaving && e.service.Guard != nil {
			e.left = e.service.Guard.CleanUp(e.config.Workers)
		}
		busy := len(e.tasks[when]) > 0
		if e.work(e.tasks[when], when, 1+len(e.early)); when == reading {
			early.Wait()
			busy = busy || len(e.early) > 0
		}
		if e.tasks[when] = nil; busy && e.aborted == nil {
			e.aborted = e.whyStopped()
		}
		if when == finding {
			e.checkCredentials()
			close(e.found)
		}
	}
}

// work runs tasks on more goroutines than there are workers. The client bounds
// the requests in flight; the surplus covers cases that wait for a shared probe.
func (e *execution) work(tasks []task, when phase, firstRank int) {
	const surplus = 4
	parallel.Each(len(tasks), surplus*e.config.Workers, func(i int) {
		e.perform(tasks[i], when, firstRank+i)
		e.tick(tasks[i].subject, when)
	})
}

func (e *execution) perform(t task, when phase, rank int) {
	s := t.subject
	if t.index == ofControl {
		s.SendControl(e.ctx)
		return
	}
	// An early case leaves the control its first rank. If that fails, the run may yet be stopped for its credentials.
	if t.brief() && when == reading && e.service.Client != nil && !s.SendControl(e.ctx).Succeeded() {
		<-e.found
	}
	if s.running[t.index] == nil {
		s.begin(client.Ranked(e.ctx, rank), t.index)
	}
	s.running[t.index].Execute()
	e.judged.Add(1)
}

func (s *subject) begin(ctx context.Context, index int) {
	s.running[index] = s.NewCase(s.cases[index].Check, *s.cases[index].setting)
	s.running[index].Enlist(ctx)
}

// tick books one task as over.
func (e *execution) tick(s *subject, when phase) {
	// A read with a case in the writing phase would otherwise hold all its pages until then.
	if s.pendingIn[when].Add(-1) == 0 && when == reading && s.Op != nil && s.Op.Effect == model.Read {
		s.Forget()
	}
	if s.pending.Add(-1) == 0 {
		e.conclude(s)
	}
}

func (e *execution) whyStopped() error {
	if e.service.Client != nil && e.service.Client.Stopped() != nil {
		return e.service.Client.Stopped()
	}
	if cause := context.Cause(e.ctx); cause == nil || !errors.Is(cause, context.Canceled) {
		return cause
	}
	return errInterrupted
}
