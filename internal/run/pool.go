package run

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/run/parallel"
	"github.com/apiconform/apiconform/reports"
)

// Execution is a plan under way.
type Execution struct {
	*Plan
	ctx   context.Context
	stop  context.CancelCauseFunc
	tasks [phases][]task
	left  []guard.Leftover
	// aborted is why cases were left unjudged.
	aborted error
	// done is closed after the last phase.
	done chan struct{}
}

var errInterrupted = errors.New("it was interrupted")

// Start begins to send the plan's requests, and returns at once. The caller must call Finish.
func (p *Plan) Start(ctx context.Context) *Execution {
	e := &Execution{Plan: p, done: make(chan struct{})}
	e.ctx, e.stop = context.WithCancelCause(ctx)
	weights := make(map[*OperationCases]int, len(p.operations))
	for _, o := range p.operations {
		weights[o] = o.weight()
	}
	// The heaviest operations go first, so that none is left running alone at the end of a phase.
	for _, o := range slices.SortedStableFunc(slices.Values(p.operations), func(a, b *OperationCases) int { return weights[b] - weights[a] }) {
		e.addTasks(o)
	}
	go func() {
		defer close(e.done)
		e.runPhases()
	}()
	return e
}

// Results waits for the results of an operation's cases. If ctx ends first, it stops the run and returns none.
func (e *Execution) Results(ctx context.Context, o *OperationCases) []reports.Result {
	select {
	case <-o.done:
		return o.results
	case <-ctx.Done():
		e.stop(errInterrupted)
		return nil
	}
}

func (e *Execution) addTasks(o *OperationCases) {
	add := func(when phase, index int) {
		o.pending.Add(1)
		o.pendingIn[when].Add(1)
		e.tasks[when] = append(e.tasks[when], task{o, index})
	}
	if o.Op != nil && e.service.Client != nil {
		when := e.phaseOf(o.Op, &check.Check{})
		if when == reading {
			when = discovering
		}
		add(when, ofControl)
	}
	o.running = make([]*check.Case, len(o.Cases))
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

func (e *Execution) runPhases() {
	if limit := e.options.MaxTime; limit > 0 {
		why := fmt.Errorf("it reached --max-time %s; allow more time, or split the run with --shard", limit)
		defer time.AfterFunc(limit, func() { e.stop(why) }).Stop()
	}
	for when := range phases {
		if when == loggingOut && e.service.Guard != nil {
			e.left = e.service.Guard.CleanUp(e.options.Client.Workers)
		}
		e.runPhase(when)
		if when == discovering {
			e.checkCredentials()
		}
	}
}

// runPhase uses more goroutines than there are workers. The client bounds the
// requests in flight; the surplus covers cases that wait for a shared probe.
func (e *Execution) runPhase(when phase) {
	const surplus = 4
	tasks := interleave(e.tasks[when])
	e.tasks[when] = nil
	parallel.Each(len(tasks), surplus*e.options.Client.Workers, func(i int) {
		e.perform(tasks[i])
		e.taskDone(tasks[i].operation, when)
	})
	if len(tasks) > 0 && e.aborted == nil {
		e.aborted = e.whyStopped()
	}
}

func (e *Execution) perform(t task) {
	o := t.operation
	if t.index == ofControl {
		o.SendControl(e.ctx)
		return
	}
	if o.running[t.index] == nil {
		o.begin(e.ctx, t.index)
	}
	o.running[t.index].Execute()
	e.judged.Add(1)
}

func (o *OperationCases) begin(ctx context.Context, index int) {
	o.running[index] = o.NewCase(o.Cases[index].Check, *o.Cases[index].setting)
	o.running[index].Enlist(ctx)
}

func (e *Execution) taskDone(o *OperationCases, when phase) {
	// A read with a case in the writing phase would otherwise hold all its pages until then.
	if o.pendingIn[when].Add(-1) == 0 && when == reading && o.Op != nil && o.Op.Effect == model.Read {
		o.Forget()
	}
	if o.pending.Add(-1) == 0 {
		e.conclude(o)
	}
}

func (e *Execution) whyStopped() error {
	if e.service.Client != nil && e.service.Client.Stopped() != nil {
		return e.service.Client.Stopped()
	}
	if cause := context.Cause(e.ctx); cause == nil || !errors.Is(cause, context.Canceled) {
		return cause
	}
	return errInterrupted
}
