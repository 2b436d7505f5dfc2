package run

import (
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// phase orders the run, so that its own writes never disturb a page walk or a comparison.
type phase int

const (
	// discovering sends the minimal valid request of each read, which finds ids and creates what reads need.
	discovering phase = iota
	reading
	writing
	// usingUp is for deletes under --writes all, which may remove records that nothing makes again.
	usingUp
	// bulkWriting is for writes that may remove the records of other cases.
	bulkWriting
	// loggingOut comes after the clean-up, since it may end the run's login.
	loggingOut
	phases
)

// task is one case of an operation, or its control: the minimal valid request.
type task struct {
	operation *OperationCases
	// index is that of the case among the operation's, or ofControl.
	index int
}

const ofControl = -1

// batches splits tasks that are grouped by operation into those that may run together. An operation with large answers gets a batch of its own.
func batches(tasks []task) [][]task {
	all := [][]task{nil}
	for i, t := range tasks {
		switch last := len(all) - 1; {
		case !t.operation.Large():
			all[0] = append(all[0], t)
		case i > 0 && tasks[i-1].operation == t.operation:
			all[last] = append(all[last], t)
		default:
			all = append(all, []task{t})
		}
	}
	all[0] = interleave(all[0])
	return all
}

// interleave reorders tasks that are grouped by operation, so that a few operations at a time take turns. The cases
// of one operation mostly wait for the same probes, and alone would leave workers idle. More operations would cost
// memory, since each keeps its probes until its last task in the phase is over.
func interleave(tasks []task) []task {
	const atOnce = 4
	mixed := make([]task, 0, len(tasks))
	for turns := make([][]task, 0, atOnce); len(tasks) > 0 || len(turns) > 0; {
		for len(turns) < atOnce && len(tasks) > 0 {
			end := 1
			for end < len(tasks) && tasks[end].operation == tasks[0].operation {
				end++
			}
			turns, tasks = append(turns, tasks[:end]), tasks[end:]
		}
		for i, own := range turns {
			mixed, turns[i] = append(mixed, own[0]), own[1:]
		}
		turns = slices.DeleteFunc(turns, func(own []task) bool { return len(own) == 0 })
	}
	return mixed
}

func (p *Plan) phaseOf(op *model.Operation, c *check.Check) phase {
	reads := op == nil || op.Effect == model.Read
	serviceWide := op != nil && op.Target == nil && op.Resource == nil
	switch {
	case c.Offline:
		return reading
	case c.Last, op != nil && op.Sensitive && op.Target == nil:
		return loggingOut
	case c.Sweeps && p.service.Policy.Mode == records.All, !reads && (op.ChangesAll() || serviceWide):
		return bulkWriting
	case reads && !c.Writes:
		return reading
	case !reads && op.Removes() && p.service.Policy.Mode == records.All:
		return usingUp
	}
	return writing
}

// controlPhase is the phase in which an operation's control is sent.
func (p *Plan) controlPhase(op *model.Operation) phase {
	if when := p.phaseOf(op, &check.Check{}); when != reading {
		return when
	}
	return discovering
}

// rounds splits the tasks of a phase into parts that run one after the other. The controls come first, so that no
// variation takes a record that one of them needs. Records that may be the last of their kind go before their parents.
func rounds(when phase, tasks []task) [][]task {
	byRank := map[int][]task{}
	for _, t := range tasks {
		rank := 0
		if t.index != ofControl {
			rank++
		}
		if op := t.operation.Op; when == usingUp && op.Target != nil {
			rank -= 2 * len(op.Target.Variables)
		}
		byRank[rank] = append(byRank[rank], t)
	}
	var ordered [][]task
	for _, rank := range slices.Sorted(maps.Keys(byRank)) {
		ordered = append(ordered, batches(byRank[rank])...)
	}
	return ordered
}
