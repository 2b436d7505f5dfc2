package suites

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/guard"
	"github.com/apiconform/apiconform/internal/resources"
)

// phase orders the run, so that its own writes never disturb a page walk or a comparison.
type phase int

const (
	// finding sends the controls of reads, which finds ids and creates what reads need.
	finding phase = iota
	reading
	writing
	// sweeping is for writes that may remove the records of other cases.
	sweeping
	// leaving comes after the clean-up, since it may end the run's login.
	leaving
	phases
)

// task is one piece of a subject's work.
type task struct {
	subject *subject
	do      func()
	// long tasks go first, so that none is left running alone at the end.
	weight int
}

// execution is a plan under way.
type execution struct {
	*Plan
	ctx   context.Context
	stop  context.CancelCauseFunc
	tasks [phases][]task
	cases map[*subject][]*check.Case
	left  []guard.Leftover
	// aborted is why cases were left unjudged.
	aborted error
	done    chan struct{}
}

var errInterrupted = errors.New("it was interrupted")

// start sends the plan's requests ahead of whoever waits for the results.
func (p *Plan) start(ctx context.Context) *execution {
	e := &execution{Plan: p, cases: map[*subject][]*check.Case{}, done: make(chan struct{})}
	e.ctx, e.stop = context.WithCancelCause(ctx)
	for _, s := range p.subjects {
		e.enlist(s)
	}
	go func() {
		defer close(e.done)
		e.runPhases()
	}()
	return e
}

func (e *execution) enlist(s *subject) {
	add := func(when phase, weight int, do func()) {
		s.pending.Add(1)
		s.pendingIn[when].Add(1)
		e.tasks[when] = append(e.tasks[when], task{s, do, weight})
	}
	weight := s.weight()
	if s.Op != nil && e.service.Client != nil {
		when := e.phaseOf(s.Op, &check.Check{})
		if when == reading {
			when = finding
		}
		add(when, weight, func() { s.SendControl(e.ctx) })
	}
	for _, planned := range s.cases {
		c := s.NewCase(planned.Check, *planned.setting)
		c.Enlist(e.ctx)
		e.cases[s] = append(e.cases[s], c)
		add(e.phaseOf(s.Op, c.Check), weight, func() {
			c.Execute()
			e.judged.Add(1)
		})
	}
	if s.pending.Load() == 0 {
		e.conclude(s)
	}
}

func (e *execution) phaseOf(op *resources.Operation, c *check.Check) phase {
	reads := op == nil || op.Role == resources.Read
	serviceWide := op != nil && op.Route.Resource == nil && op.Subject == nil
	switch {
	case c.Offline:
		return reading
	case op != nil && op.Sensitive && op.Route.Resource == nil:
		return leaving
	case c.Sweeps && e.service.Policy.Mode == guard.All, !reads && (op.Role == resources.Bulk || serviceWide):
		return sweeping
	case reads && !c.Writes:
		return reading
	}
	return writing
}

func (e *execution) runPhases() {
	if limit := e.config.MaxTime; limit > 0 {
		defer e.stopAfter(limit, fmt.Errorf("it reached --max-time %s; allow more time, or split the run with --shard", limit))()
	}
	for when := range phases {
		if when == leaving && e.service.Guard != nil {
			e.left = e.service.Guard.CleanUp(e.config.Workers)
		}
		e.drain(when)
		e.tasks[when] = nil
		if when == finding {
			e.checkCredentials()
		}
	}
}

// drain runs tasks on more goroutines than there are workers. The client bounds
// the requests in flight; the surplus covers cases that wait for a shared probe.
func (e *execution) drain(when phase) {
	const surplus = 6
	tasks := e.tasks[when]
	slices.SortStableFunc(tasks, func(a, b task) int { return b.weight - a.weight })
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(len(tasks), surplus*e.config.Workers) {
		group.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(tasks)); i = next.Add(1) - 1 {
				tasks[i].do()
				e.tick(tasks[i].subject, when)
				tasks[i] = task{}
			}
		})
	}
	group.Wait()
	if len(tasks) > 0 && e.aborted == nil {
		e.aborted = e.whyStopped()
	}
}

// tick books one task as over.
func (e *execution) tick(s *subject, when phase) {
	// A read with a case in the writing phase would otherwise hold all its pages until then.
	if s.pendingIn[when].Add(-1) == 0 && when == reading && s.Op != nil && s.Op.Role == resources.Read {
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
