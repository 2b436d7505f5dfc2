package fuzz

import (
	"encoding/json"
	"math"
	"slices"
	"sort"
	"strings"
	"time"
)

const (
	// shrinkBudget bounds the trials that go into making one failure simpler.
	shrinkBudget = 100
	// grace is how long after the deadline a failure that has been met may still be shrunk and confirmed.
	grace = 20 * time.Second
)

// shrinker makes a failing trial simpler, for as long as it shows the same symptom.
type shrinker struct {
	*fuzzer
	// best is the outcome of the simplest trial so far.
	best    outcome
	symptom symptom
	tries   int
}

// try takes a trial for the best one if it fails alike.
func (s *shrinker) try(t trial) bool {
	if s.tries++; s.tries > shrinkBudget || t.last().retired != "" {
		return false
	}
	out := s.sendAlone(t)
	if len(out.symptoms) == 0 || out.last().operation != t.last().operation || !slices.ContainsFunc(out.symptoms, s.symptom.is) {
		return false
	}
	s.best = out
	return true
}

// tryChanges is try with other changes in one step of the best trial.
func (s *shrinker) tryChanges(i int, changes []change) bool {
	t := slices.Clone(s.best.trial)
	t[i].changes = changes
	before := s.best
	// A step that was left out or added would move the others.
	if !s.try(t) || len(s.best.trial) != len(t) {
		s.best = before
		return false
	}
	return true
}

// dropSteps leaves out every step that the failure can do without.
func (s *shrinker) dropSteps() {
	for i := len(s.best.trial) - 2; i >= 0; i-- {
		if i < len(s.best.trial)-1 {
			s.try(slices.Delete(slices.Clone(s.best.trial), i, i+1))
		}
	}
	if only := s.best.last(); len(s.best.trial) == 1 && only.own && !only.ChangesTarget() {
		only.own = false
		s.try(trial{only})
	}
}

// dropChanges leaves out every change that the failure can do without.
func (s *shrinker) dropChanges() {
	for i := range s.best.trial {
		for j := len(s.best.trial[i].changes) - 1; j >= 0; j-- {
			s.tryChanges(i, slices.Delete(slices.Clone(s.best.trial[i].changes), j, j+1))
		}
	}
}

// simplifyValues comes last, since no value is part of a cause. So it alone ends at the deadline.
func (s *shrinker) simplifyValues() {
	for i, step := range s.best.trial {
		for j, c := range step.changes {
			try := func(simpler change) bool {
				changes := slices.Clone(s.best.trial[i].changes)
				changes[j], changes[j].input = simpler, c.input
				return !s.late(0) && s.tryChanges(i, changes)
			}
			if !c.plain() && (!c.Optional || !try(change{})) {
				c.simplify(try)
			}
		}
	}
}

// simplify tries ever simpler values in the place of a change's.
func (c change) simplify(fails func(change) bool) {
	number, isNumber := c.value.(json.Number)
	switch text, isText := c.value.(string); {
	case isNumber:
		lessen(float(number, math.Inf(1)), c.Step(), func(n float64) bool { return fails(change{value: numberOf(n)}) })
	case isText && c.free:
		shorten(text, func(text string) bool { return fails(change{value: text}) })
	case c.ending != "":
		shorten(c.ending, func(text string) bool { return fails(change{ending: text}) })
	case c.items > 1:
		repeats := c.repeats && !fails(change{items: c.items})
		sort.Search(c.items-1, func(i int) bool { return fails(change{items: i + 1, repeats: repeats && i > 0}) })
	}
}

// lessen looks for the number nearest to 0 that still fails. An extreme is as simple as any number near it.
func lessen(n, step float64, fails func(float64) bool) {
	if math.Abs(n) > usualMost {
		return
	}
	step = math.Copysign(step, n)
	sort.Search(int(math.Ceil(n/step)), func(i int) bool { return fails(float64(i) * step) })
}

// shorten looks for the shortest part of a text that still fails.
func shorten(text string, fails func(string) bool) {
	parts := strings.Split(text, "")
	if len(parts) < 2 {
		return
	}
	parts = parts[:1+sort.Search(len(parts)-1, func(i int) bool { return fails(strings.Join(parts[:i+1], "")) })]
	if parts[0] != parts[len(parts)-1] {
		sort.Search(len(parts)-1, func(i int) bool { return fails(strings.Join(parts[len(parts)-1-i:], "")) })
	}
}
