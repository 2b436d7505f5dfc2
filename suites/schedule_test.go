package suites

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
)

// tasksOf makes a subject of each word, with a case for each letter. Capitals are brief.
func tasksOf(text string) []task {
	var tasks []task
	for word := range strings.FieldsSeq(text) {
		s := &subject{Subject: &check.Subject{Op: &model.Operation{}}}
		for i, letter := range word {
			s.cases = append(s.cases, &planned{Check: &check.Check{ID: string(letter), Brief: letter < 'a'}})
			tasks = append(tasks, task{s, i})
		}
	}
	return tasks
}

func lettersOf(tasks []task) string {
	var letters strings.Builder
	for _, t := range tasks {
		letters.WriteString(t.subject.cases[t.index].Check.ID)
	}
	return letters.String()
}

func TestOnlyBriefReadsStartEarlyAndNoWriteLeavesItsPhase(t *testing.T) {
	var s schedule
	s.tasks[reading], s.tasks[writing], s.tasks[sweeping] = tasksOf("aBcd eF g o p"), tasksOf("hIj Kl"), tasksOf("Mn")
	s.order(2)
	got := fmt.Sprint([]string{lettersOf(s.early), lettersOf(s.tasks[reading]), lettersOf(s.tasks[writing]), lettersOf(s.tasks[sweeping])})
	if want := "[BF aegocpd hljIK Mn]"; got != want {
		t.Errorf("the order is %s, not %s", got, want)
	}
}

func TestFewTasksAreSetAside(t *testing.T) {
	var s schedule
	s.tasks[writing] = tasksOf(strings.Repeat("A ", sparesPerWorker) + "B c")
	s.order(1)
	if got, want := lettersOf(s.tasks[writing]), "Bc"+strings.Repeat("A", sparesPerWorker); got != want {
		t.Errorf("the order is %s, not %s", got, want)
	}
}

func TestBriefWritesEndWithTheShortestChains(t *testing.T) {
	var s schedule
	s.tasks[writing] = tasksOf("AB AC UV DE x")
	for i, role := range []model.Effect{model.Create, model.Create, model.Update, model.Delete} {
		s.tasks[writing][2*i].subject.Op.Effect = role
	}
	s.order(1)
	if got, want := lettersOf(s.tasks[writing]), "xDEUVAABC"; got != want {
		t.Errorf("the order is %s, not %s", got, want)
	}
}
