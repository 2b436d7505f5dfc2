package suites

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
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
	// index is that of a case among the subject's, or ofControl.
	index int
}

const ofControl = -1

func (t task) brief() bool {
	return t.index != ofControl && t.subject.cases[t.index].Check.Brief && t.subject.Op != nil
}

// schedule is the order of a run. Within a phase the heaviest subjects come first, and a task's
// requests go before those of all later tasks, so that no long chain is left running alone at the end.
type schedule struct {
	tasks [phases][]task
	// early are brief tasks of the reading phase that start with the finding phase, which has too few requests for many workers.
	early []task
}

// These are small, since a subject holds on to its probes until its last task in a phase is over.
const (
	// sparesPerWorker is how many brief tasks are set aside to fill a gap.
	sparesPerWorker = 16
	// controlsPerWorker is how many controls of writes go before all cases.
	controlsPerWorker = 2
	// abreast is how many subjects take turns.
	abreast = 4
)

// order finishes a schedule whose tasks were added subject by subject.
func (s *schedule) order(workers int) {
	var first, last []task
	s.tasks[reading], s.early = setAside(s.tasks[reading], sparesPerWorker*workers, task.brief)
	s.tasks[writing], last = setAside(s.tasks[writing], sparesPerWorker*workers, task.brief)
	// Until their controls are back, the first subjects have nothing else to send.
	s.tasks[writing], first = setAside(s.tasks[writing], controlsPerWorker*workers, func(t task) bool { return t.index == ofControl })
	for when, tasks := range s.tasks {
		s.tasks[when] = interleave(tasks)
	}
	slices.SortStableFunc(last, longerChainFirst)
	s.tasks[writing] = slices.Concat(first, s.tasks[writing], last)
}

// longerChainFirst orders brief writes. The cases of a DELETE, an update or an action take turns on one record, and
// so are a chain however brief each is. Those of creates go check by check, so that few wait for the same probe.
func longerChainFirst(a, b task) int {
	place := func(t task) (int, string) {
		switch t.subject.Op.Effect {
		case model.Delete:
			return 0, ""
		case model.Create:
			return 2, t.subject.cases[t.index].Check.ID
		}
		return 1, ""
	}
	placeA, checkA := place(a)
	placeB, checkB := place(b)
	return cmp.Or(placeA-placeB, cmp.Compare(checkA, checkB))
}

// interleave lets a few subjects at a time take turns. The cases of one subject
// mostly wait for the same few probes, and alone would leave workers idle.
func interleave(tasks []task) []task {
	mixed := make([]task, 0, len(tasks))
	for turns := make([][]task, 0, abreast); len(tasks) > 0 || len(turns) > 0; {
		for len(turns) < abreast && len(tasks) > 0 {
			end := 1
			for end < len(tasks) && tasks[end].subject == tasks[0].subject {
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

// setAside takes out the first n tasks of a kind.
func setAside(tasks []task, n int, ofKind func(task) bool) (rest, aside []task) {
	for _, t := range tasks {
		if len(aside) < n && ofKind(t) {
			aside = append(aside, t)
		} else {
			rest = append(rest, t)
		}
	}
	return rest, aside
}

func (p *Plan) phaseOf(op *model.Operation, c *check.Check) phase {
	reads := op == nil || op.Effect == model.Read
	serviceWide := op != nil && op.Target == nil && op.Resource == nil
	switch {
	case c.Offline:
		return reading
	case op != nil && op.Sensitive && op.Target == nil:
		return leaving
	case c.Sweeps && p.service.Policy.Mode == records.All, !reads && (op.ChangesAll() || serviceWide):
		return sweeping
	case reads && !c.Writes:
		return reading
	}
	return writing
}
