package reports

import "strings"

// probed is what was looked for: the faults of a check, or only those that one flaw draws.
type probed struct{ check, flaw string }

func (s sighting) probed() probed { return probed{s.result.Check, s.result.flaw(s.Kind)} }

// sharedCause is what a finding has in common with those on other inputs, or with those of the same member on other operations.
func (s sighting) sharedCause() string {
	// "Issue lacks the required property ..." says its kind itself.
	if strings.Contains(s.Member, " ") {
		return s.Member
	}
	return strings.TrimPrefix(s.Member+": "+s.Kind, ": ")
}

// judgedCounts has the number of operations on which each came to a verdict.
type judgedCounts map[probed]int

func (r *Report) judgedOperations() judgedCounts {
	judged := judgedCounts{}
	for i := range r.Results {
		if res := &r.Results[i]; res.judged() && res.Operation != Service {
			judged[probed{check: res.Check}]++
			for _, flaw := range res.Tried {
				judged[probed{res.Check, flaw}]++
			}
		}
	}
	return judged
}

// isHabit reports whether findings of one kind are on most of the operations that were sent their flaw.
func (judged judgedCounts) isHabit(c cause) bool {
	return c[0].probed().flaw != "" && holdsOnMost(len(c.operations()), judged[c[0].probed()])
}

// habitsOf tells the findings of a report that belong to a habit.
func (judged judgedCounts) habitsOf(r *Report, since *comparison) func(sighting) bool {
	type key struct {
		heading
		check, kind string
	}
	keyOf := func(s sighting) key { return key{headingOf(s, since), s.result.Check, s.Kind} }
	kinds, habits := map[key]cause{}, map[key]bool{}
	for s := range r.sightings() {
		if s.Kind != "" {
			kinds[keyOf(s)] = append(kinds[keyOf(s)], s)
		}
	}
	for k, c := range kinds {
		habits[k] = judged.isHabit(c)
	}
	return func(s sighting) bool { return habits[keyOf(s)] }
}

// separateHabits gives each habit a block of its own, unless it is part of a fault that several checks met.
func (judged judgedCounts) separateHabits(blocks []*block) (separated []*block) {
	for _, b := range blocks {
		if len(b.checks.names) > 1 {
			separated = append(separated, b)
			continue
		}
		rest := &block{heading: b.heading, judged: b.judged}
		for _, c := range b.causes {
			into := rest
			if p := c[0].probed(); judged.isHabit(c) {
				into = &block{heading: b.heading, judged: judged[p], flaw: p.flaw}
				separated = append(separated, into)
			}
			into.add(c)
		}
		if rest.causes != nil {
			separated = append(separated, rest)
		}
	}
	return separated
}
