package run

import (
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/model"
)

// turns shares --max-creates among the tasks of a batch as if they ran one after the other, so that timing does not
// decide which probes the cap leaves out. Tasks run together while there is room for all that they may create.
type turns struct {
	batch []task
	// room says how many more records of a kind the run may create.
	room func(kind string) int

	mu       sync.Mutex
	finished *sync.Cond
	// unfinished has, for each kind, the tasks that may create one, in the order of the batch.
	unfinished map[string][]int
	// full has the kinds for which nothing is left to share.
	full map[string]bool
}

// inTurns makes each task of a batch wait for its turn. Tasks must be started in the order of the batch.
func inTurns(batch []task, room func(kind string) int, perform func(task int)) func(task int) {
	t := &turns{batch: batch, room: room, unfinished: map[string][]int{}, full: map[string]bool{}}
	t.finished = sync.NewCond(&t.mu)
	kinds := make([][]string, len(batch))
	for i, task := range batch {
		kinds[i] = kindsMadeFor(task.operation.Op)
		for _, kind := range kinds[i] {
			t.unfinished[kind] = append(t.unfinished[kind], i)
		}
	}
	return func(task int) {
		t.await(task, kinds[task])
		defer t.finish(task, kinds[task])
		perform(task)
	}
}

// kindsMadeFor names what the cases of an operation create: the records that it makes, and those that it works on.
func kindsMadeFor(op *model.Operation) []string {
	if op == nil {
		return nil
	}
	var kinds []string
	if op.Effect == model.Create {
		kinds = append(kinds, op.Group())
	}
	for _, r := range []*model.Resource{op.Resource, op.Target} {
		if r != nil && r.Create != nil && !slices.Contains(kinds, r.Create.Group()) {
			kinds = append(kinds, r.Create.Group())
		}
	}
	return kinds
}

func (t *turns) await(i int, kinds []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for slices.ContainsFunc(kinds, func(kind string) bool { return !t.admits(i, kind) }) {
		t.finished.Wait()
	}
}

func (t *turns) finish(i int, kinds []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, kind := range kinds {
		// Only tasks that have started stand before this one, so few are moved.
		queue := t.unfinished[kind]
		copy(queue[1:], queue[:slices.Index(queue, i)])
		t.unfinished[kind] = queue[1:]
	}
	t.finished.Broadcast()
}

func (t *turns) admits(i int, kind string) bool {
	queue, room := t.unfinished[kind], t.room(kind)
	if queue[0] == i {
		// Only now is no create under way that could be refused, and so give its place back.
		t.full[kind] = room <= 0
		return true
	}
	return t.full[kind] || t.demand(queue[:slices.Index(queue, i)+1], kind) <= room
}

// demand estimates, from above, how many records of a kind some tasks create. Each request to a create may make one.
func (t *turns) demand(tasks []int, kind string) int {
	const perCase = 2
	var demand int
	var creates []*OperationCases
	for _, i := range tasks {
		switch o := t.batch[i].operation; {
		case t.batch[i].index == ofControl, o.Op.Effect != model.Create, o.Op.Group() != kind:
			demand += perCase
		case !slices.Contains(creates, o):
			creates = append(creates, o)
			demand += o.weight()
		}
	}
	return demand
}
