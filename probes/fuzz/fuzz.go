// Package fuzz has the checks of --fuzz, and the fuzzer that judges them. It goes in rounds: it draws some
// trials, sends them side by side, and then shrinks and confirms each failure while nothing else is under way.
package fuzz

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// Checks are the family's.
var Checks = []*check.Check{&crash, &answerSchema}

// fuzzer is the state of one run. Only the trials of a round run side by side, and they do not change it.
type fuzzer struct {
	*check.Fuzzing
	operations []*operation
	// stuck has the resources of which a record could not be removed. No more of those are made.
	stuck map[*model.Resource]bool
	// sent counts the trials so far, with their repeats. unrecycled counts those since records were last recycled.
	sent, unrecycled int
	// faultyMembers are the members of schemas that the ordinary run has found fault with.
	faultyMembers map[string]bool
}

// Run fuzzes a service. It serves the runner; the type that it takes is internal.
func Run(f *check.Fuzzing) {
	z := &fuzzer{Fuzzing: f, stuck: f.Recycle(), faultyMembers: map[string]bool{}}
	for _, c := range f.Cases {
		z.operation(c.Case).cases[c.Check] = c
	}
	if f.Replay {
		z.replay()
		return
	}
	for _, o := range z.operations {
		z.learnFromOrdinaryRun(o)
	}
	for !z.over() && z.round() {
	}
	z.conclude()
}

// over reports that no new trial may begin.
func (z *fuzzer) over() bool {
	return z.late(0) || z.MaxTrials > 0 && int(z.Trials.Load()) >= z.MaxTrials
}

// late reports that the run was stopped, or that the deadline passed some time ago.
func (z *fuzzer) late(by time.Duration) bool {
	return z.Stopped() || !z.Deadline.IsZero() && time.Since(z.Deadline) > by
}

// roundSize does not depend on the workers, so that a seed gives the same trials with any number of them.
// It leaves room under --max-creates for trials that make several records.
func (z *fuzzer) roundSize() int { return min(max(z.MaxCreates/4, 1), 50) }

// round reports false if there is nothing left to try.
func (z *fuzzer) round() bool {
	urn := z.urn()
	if len(urn) == 0 {
		return false
	}
	first, size := int(z.Trials.Load()), z.roundSize()
	if z.MaxTrials > 0 {
		size = min(size, z.MaxTrials-first)
	}
	outcomes := make([]outcome, size)
	parallel.Each(size, z.Workers, func(i int) {
		if z.late(0) {
			return
		}
		t := z.draw(rand.New(rand.NewPCG(uint64(z.Seed), uint64(first+i))), urn)
		outcomes[i] = z.send(t, "trial "+strconv.Itoa(z.sent+i), 0)
		z.Trials.Add(1)
	})
	z.sent += size
	z.recycle()
	for _, out := range outcomes {
		z.note(out)
		if len(out.symptoms) > 0 {
			z.investigate(out)
		}
	}
	if z.unrecycled > 0 {
		z.recycle()
	}
	return true
}

// recycle leaves the records of a run that was stopped to its clean-up.
func (z *fuzzer) recycle() {
	if z.unrecycled = 0; !z.Stopped() {
		z.stuck = z.Recycle()
	}
}

// sendAlone sends a trial again, with new records.
func (z *fuzzer) sendAlone(t trial) outcome {
	if z.unrecycled++; z.unrecycled > z.roundSize() {
		z.recycle()
	}
	out := z.send(t, "trial "+strconv.Itoa(z.sent), grace)
	z.sent++
	if out.fatal && len(out.probes) > 0 {
		out.hazard = wentAway + sent(out.probes[len(out.probes)-1])
	}
	z.retire(out)
	return out
}

// note keeps the steps that led to a new answer, for later trials to start from.
func (z *fuzzer) note(out outcome) {
	const mostAnswers = 40
	for i, answer := range out.answers {
		o := out.trial[i].operation
		o.answered = true
		if !slices.Contains(o.answers, answer) && len(o.answers) < mostAnswers {
			if o.answers = append(o.answers, answer); i < len(out.answers)-1 || len(out.symptoms) == 0 {
				o.corpus = append(o.corpus, out.trial[:i+1])
			}
		}
	}
	z.retire(out)
}

// retire sends no more to an operation that a trial has shown to be unsafe to go on with.
func (z *fuzzer) retire(out outcome) {
	if out.hazard != "" {
		out.last().retired = out.hazard
	}
}
