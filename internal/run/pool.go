package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/run/parallel"
	"github.com/apiconform/apiconform/reports"
)

// execution is a plan under way.
type execution struct {
	*Plan
	ctx   context.Context
	stop  context.CancelCauseFunc
	tasks [phases][]task
	left  []guard.Leftover
	// sawLarge is set once an answer was large. From then on, a control needs a place in largeControls.
	sawLarge      *atomic.Bool
	largeControls chan struct{}
	// crashNotices name the crashes that belong to no case.
	crashNotices []string
	// aborted is why cases were left unjudged.
	aborted error
}

var errInterrupted = errors.New("it was interrupted")

// Execute probes the service, cleans up, and applies the gate and its baseline. Ending ctx stops the probes, but
// not the clean-up. The report is never nil; the error says that a file could not be written, or that the teardown failed.
func (p *Plan) Execute(ctx context.Context) (*reports.Report, error) {
	e := &execution{Plan: p, sawLarge: new(atomic.Bool), largeControls: make(chan struct{}, p.options.Client.Workers)}
	e.ctx, e.stop = context.WithCancelCause(ctx)
	defer e.stop(nil)
	weights := make(map[*OperationCases]int, len(p.operations))
	for _, o := range p.operations {
		weights[o] = o.weight()
	}
	// The heaviest operations go first, so that none is left running alone at the end of a phase.
	for _, o := range slices.SortedStableFunc(slices.Values(p.operations), func(a, b *OperationCases) int { return weights[b] - weights[a] }) {
		e.addTasks(o)
	}
	tearDown := e.setUp()
	e.runPhases()
	e.reportCrashes()
	e.reportAfterwards()
	e.reportFuzzing()
	tornDown := tearDown()
	r := e.report()
	e.pointAt(r.Results)
	err := errors.Join(tornDown, p.close(), p.options.Gate.apply(r))
	p.options.Files.trim(r)
	return r, p.maskedError(err)
}

func (e *execution) addTasks(o *OperationCases) {
	add := func(when phase, index int) {
		o.pending.Add(1)
		o.pendingIn[when].Add(1)
		e.tasks[when] = append(e.tasks[when], task{o, index})
	}
	if o.Op != nil && e.service.Client != nil {
		add(e.controlPhase(o.Op), ofControl)
	}
	o.running = make([]*check.CaseRun, len(o.Cases))
	for i, planned := range o.Cases {
		// A case that watches answers must exist before the first one. The others take no memory until their turn.
		if planned.Check.Observe != nil {
			o.begin(e.ctx, i)
		}
		add(e.phaseOf(o.Op, planned.Check), i)
	}
	if o.pending.Load() == 0 {
		e.conclude(o)
	}
}

func (e *execution) runPhases() {
	if limit := e.options.MaxTime; limit > 0 {
		why := fmt.Errorf("it reached --max-time %s; allow more time, or split the run with --shard", limit)
		defer time.AfterFunc(limit, func() { e.stop(why) }).Stop()
	}
	if e.service.Client != nil {
		e.calibrate(e.ctx)
		e.sawLarge.Store(slices.ContainsFunc(e.service.Calibration, func(s client.Sample) bool { return s.Heavy() }))
	}
	for when := range phases {
		if when == loggingOut && e.service.Guard != nil {
			done := e.reportIfSlow()
			left := e.service.Guard.CleanUp(e.options.Client.Workers)
			done()
			e.left = left
		}
		e.runPhase(when)
		if when == reading && e.service.Store != nil {
			e.service.Store.DiscardFillers(e.options.Client.Workers)
			e.service.Store.Reconsider()
		}
		if when == writing && e.service.Store != nil {
			e.repeatCrowded()
			e.repeatUnreached()
			e.fuzz()
		}
		if when == discovering {
			e.checkCredentials()
		}
	}
}

// runPhase uses more goroutines than there are workers. The client bounds the
// requests in flight; the surplus covers cases that wait for a shared probe.
func (e *execution) runPhase(when phase) {
	const surplus = 4
	tasks := e.tasks[when]
	e.tasks[when] = nil
	for _, batch := range rounds(when, tasks) {
		perform := func(i int) {
			e.perform(batch[i])
			e.taskDone(batch[i].operation, when)
		}
		if when >= writing && e.service.Guard != nil {
			perform = inTurns(batch, e.service.Guard.Room, perform)
		}
		parallel.Each(len(batch), surplus*e.options.Client.Workers, perform)
	}
	if len(tasks) > 0 && e.aborted == nil {
		e.aborted = e.whyStopped()
	}
}

// repeatCrowded runs again the writes that may have met a quota, one case at a time, so that they need few records at once.
func (e *execution) repeatCrowded() {
	for _, o := range e.operations {
		if o.Op == nil || o.Op.Effect == model.Read || o.pending.Load() > 0 || e.whyStopped() != nil ||
			!e.service.Store.Crowded(cmp.Or(o.Op.Resource, o.Op.Target)) {
			continue
		}
		e.judged.Add(-int64(len(o.Cases)))
		o.OperationRun = e.service.Restart(o.Op)
		waiting := e.tasks
		e.tasks = [phases][]task{}
		e.addTasks(o)
		for when, tasks := range e.tasks {
			for _, t := range tasks {
				e.perform(t)
				e.taskDone(o, phase(when))
			}
		}
		e.tasks = waiting
	}
	e.aborted = cmp.Or(e.aborted, e.whyStopped())
}

func (e *execution) perform(t task) {
	o := t.operation
	if t.index == ofControl {
		e.sendControl(o)
		return
	}
	if o.running[t.index] == nil {
		o.begin(e.ctx, t.index)
	}
	o.running[t.index].Execute()
	e.judged.Add(1)
}

// sendControl lets no more controls be under way than there are workers, once a large answer has come, since each waits in memory for its turn to be judged.
func (e *execution) sendControl(o *OperationCases) {
	if e.sawLarge.Load() {
		e.largeControls <- struct{}{}
		defer func() { <-e.largeControls }()
	}
	if o.StoredControl(e.ctx); o.Large() {
		e.sawLarge.Store(true)
	}
}

func (o *OperationCases) begin(ctx context.Context, index int) {
	o.running[index] = o.Begin(ctx, o.Cases[index].Check, *o.Cases[index].setting)
}

func (e *execution) taskDone(o *OperationCases, when phase) {
	// A read with a case in the writing phase would otherwise hold all its pages until then.
	if o.pendingIn[when].Add(-1) == 0 && when == reading && o.Op != nil && o.Op.Effect == model.Read {
		o.Forget()
	}
	if o.pending.Add(-1) == 0 {
		e.conclude(o)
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
