package fuzz

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
)

// trial is a few requests. It names no record, so that it can be sent again, with any of its steps left out.
type trial []step

func (t trial) last() step { return t[len(t)-1] }

// step is one request of a trial.
type step struct {
	*operation
	// own is set where it is addressed to the trial's own record, which is made when it is first needed.
	own     bool
	changes []change
}

// outcome is what came of a trial. It ends at the first step that shows a symptom.
type outcome struct {
	// trial has the steps that were sent, and probes and answers what each got.
	trial
	probes  []*check.Probe
	answers []string
	// symptoms are those of the last step.
	symptoms []symptom
	// afterDelete is set where the last step read a record that the trial had deleted.
	afterDelete bool
	// fatal is set where the last step crashed, and the service was away for a while then.
	fatal bool
	// hazard says why the operation of the last step must get no more.
	hazard string
}

// sending is a trial under way.
type sending struct {
	*fuzzer
	c     *check.Case
	steps trial
	out   outcome
	// ended is set once a step has failed.
	ended bool
	// latest has the newest record of each kind, and made all of them.
	latest map[*model.Resource]records.Target
	made   []records.Target
	// gone has the keys of those that were deleted.
	gone map[string]bool
	// unsure has the keys of those that an action or a crash may have removed, since they were last read.
	unsure map[string]bool
	// linked is set once a step has set links. Only the guard deletes then, since it first takes those away.
	linked bool
	// unlawful is set once the service has accepted a value against its spec, and may show it.
	unlawful bool
	// lastWrite is the last write that succeeded.
	lastWrite string
}

// send sends a trial, and deletes its records. It begins no step later than some time after the deadline.
func (z *fuzzer) send(t trial, label string, overtime time.Duration) outcome {
	s := sending{fuzzer: z, c: z.Trial(label), steps: t, latest: map[*model.Resource]records.Target{}, gone: map[string]bool{}, unsure: map[string]bool{}}
	for _, step := range t {
		if !z.late(overtime) && !s.ended {
			s.take(step)
		}
	}
	// Each record is read and deleted by further steps, since what the trial has stored may crash those.
	for _, target := range slices.Backward(s.made) {
		r := target.Resource
		if read := z.find(r.Read); read != nil && s.lastWrite != "" && !s.ended && !s.isGone(target.Ref) && !z.late(overtime) {
			s.latest[r] = target
			s.take(step{operation: read, own: true})
		}
		if remove := z.find(r.Delete); remove != nil && s.lastWrite != "" && !z.Stopped() {
			s.latest[r] = target
			s.take(step{operation: remove, own: true})
		}
		s.discard(target)
	}
	if len(s.out.symptoms) == 0 {
		s.out.probes = nil
	}
	return s.out
}

// take sends a step and, unless the trial has ended, adds it to the outcome.
func (s *sending) take(step step) {
	outages := s.Outages()
	p := s.step(step)
	if p == nil || p.URL == nil || p.Failure == client.Held || p.Failure == client.Stopped {
		return
	}
	if out := &s.out; !s.ended {
		out.trial, out.probes, out.answers = append(out.trial, step), append(out.probes, p), append(out.answers, s.gist(p))
		out.hazard, out.afterDelete, out.fatal = s.hazard(p), s.isGone(p.Target.Ref), p.Crashed() && s.Outages() > outages
		out.symptoms = s.symptoms(step, p)
		s.ended = p.Crashed() || len(out.symptoms) > 0 || out.hazard != ""
	}
	if s.book(step, p); step.Removes() && p.Crashed() {
		s.restore(s.latest[step.Target])
	}
}

// step returns nil where it cannot be sent.
func (s *sending) step(step step) *check.Probe {
	if !s.usable(step.operation) || step.Removes() && s.linked {
		return nil
	}
	a := check.Attempt{Keep: true}
	for _, change := range step.changes {
		a.Changes = append(a.Changes, change.generated())
	}
	// A valid change is made only to a request that is valid so far.
	slices.SortStableFunc(a.Changes, func(a, b generate.Change) int { return int(a.Kind - b.Kind) })
	switch child, hasChild := s.latest[step.Resource]; {
	case step.own || step.ChangesTarget():
		target, ok := s.record(step.operation, step.Target)
		// A write to a deleted record could bring it back unseen, or meet another that has its id by now.
		if !ok || step.Effect != model.Read && !s.stands(target) {
			return nil
		}
		if a.Target = &target; step.Removes() {
			s.discardBelow(target.Ref)
		}
	case step.Effect == model.Read && hasChild && step.Target != nil && child.Parent().Resource == step.Target && !step.MayTouch():
		a.Target = &records.Target{Record: records.Record{Ref: child.Parent()}}
	case step.Effect == model.Read:
		a.Target = &step.usual
	case step.Target != nil && s.ownsParent(step.Target):
		step.own = true
		return s.step(step)
	}
	return s.c.On(step.Operation).Send(a)
}

// hazard says why an operation that gave an answer must get no more, or returns "".
func (s *sending) hazard(p *check.Probe) string {
	switch {
	case p.Status == http.StatusAccepted && p.Request.Writes:
		return startsWork
	case p.Failure == client.TimedOut, p.Failure == client.BodyEndless, p.Failure == client.BodyTooLarge, p.Failure == client.Throttled:
		return "it " + p.Describe() + sent(p)
	case p.Failure == client.Outage:
		return wentAway + sent(p)
	case p.Crashed() && !s.MayRepeat(p):
		return "it " + p.Describe() + sent(p) + ", and a repeat could leave a record that the run would not find"
	}
	return ""
}

const wentAway = "the service went away after a request"

func sent(p *check.Probe) string {
	if p.Sent == "" {
		return ""
	}
	return " (sent: " + p.Sent + ")"
}

var (
	word = regexp.MustCompile(`[\pL\pN]+`)
	// fixedWord leaves out the numbers, ids and odd texts that an error quotes.
	fixedWord = regexp.MustCompile(`^(?:[a-zA-Z]{2,20}|\p{Han}{2,20})$`)
)

// gist is what answers of one kind have in common: for a refusal its words, and for a success the write before it.
func (s *sending) gist(p *check.Probe) string {
	const mostBytes, mostWords = 400, 16
	if p.Status == 0 || p.OK() {
		return p.Answer() + " " + s.lastWrite
	}
	gist := []string{p.Answer()}
	for _, w := range word.FindAllString(string(p.Body[:min(len(p.Body), mostBytes)]), -1) {
		if fixedWord.MatchString(w) && !strings.Contains(w, "xx") && len(gist) <= mostWords {
			gist = append(gist, w)
		}
	}
	return strings.Join(gist, " ")
}
