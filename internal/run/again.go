package run

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// repeatUnreached gives a second try to the operations that were not reached, now that the run has seen more values and
// made more records. Where the control succeeds this time, all cases of the operation run again.
func (e *execution) repeatUnreached() {
	if e.whyStopped() != nil {
		return
	}
	e.service.Store.Reconsider()
	waiting := slices.DeleteFunc(slices.Clone(e.operations), func(o *OperationCases) bool { return !e.mayYetBeReached(o) })
	reached := make([]bool, len(waiting))
	parallel.Each(len(waiting), e.options.Client.Workers, func(i int) { reached[i] = e.service.TryAgain(e.ctx, waiting[i].Op) })
	e.service.Store.DiscardFillers(e.options.Client.Workers)
	for i, o := range waiting {
		if reached[i] && e.whyStopped() == nil {
			e.restart(o)
		}
	}
	for when := range writing + 1 {
		if e.runPhase(when); when == reading {
			e.service.Store.DiscardFillers(e.options.Client.Workers)
		}
	}
}

// mayYetBeReached reports an operation whose control failed for its values, or for want of a record.
func (e *execution) mayYetBeReached(o *OperationCases) bool {
	if o.Op == nil || o.Op.Sensitive || o.Reached() || e.controlPhase(o.Op) > writing || e.service.Policy.Reaches(o.Op) != nil {
		return false
	}
	control := o.StoredControl(e.ctx)
	switch control.MeantStatus() {
	case http.StatusUnauthorized, http.StatusForbidden, http.StatusMethodNotAllowed, http.StatusTooManyRequests:
		return false
	}
	return control.Outcome().IsRefusal() || control.URL == nil && !e.service.Store.GaveUp(o.Op.Target) || control.Crashed() && o.Op.Effect == model.Read && control.Guessed
}

// restart drops an operation's results and its remaining tasks, and plans all of them anew.
func (e *execution) restart(o *OperationCases) {
	e.judged.Add(-int64(len(o.Cases)) + int64(o.pending.Swap(0)))
	for when := range phases {
		o.pendingIn[when].Store(0)
		e.tasks[when] = slices.DeleteFunc(e.tasks[when], func(t task) bool { return t.operation == o })
	}
	o.OperationRun = e.service.Restart(o.Op)
	e.addTasks(o)
}
