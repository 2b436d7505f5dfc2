package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

// mostUngrouped is the longest list of leftovers in which each has a line of its own.
const mostUngrouped = 10

// cleanUpUnfinished is what a report says if it was written before the clean-up ended.
const cleanUpUnfinished = "this report was written while the clean-up was under way, so records may be left; " +
	"if the job was killed, run `apiconform clean` in its folder"

// leftoverStates are the values of Leftover.State, the gravest first.
var leftoverStates = []string{"changed", "left", "possibly changed", "possibly left"}

// State is "left", "changed", "possibly left" or "possibly changed".
func (l Leftover) State() string {
	state := "left"
	if l.Changed {
		state = "changed"
	}
	if l.Possible {
		return "possibly " + state
	}
	return state
}

// String is "left: /books/8: DELETE answered 409".
func (l Leftover) String() string { return l.State() + ": " + l.Resource + ": " + l.Reason }

// kind is the path that records of one kind share: "/shelves/*/books" for "/shelves/3/books/8".
// A create request, which stands where no id is known, is its own kind.
func (l Leftover) kind() string {
	segments := strings.Split(l.Resource, "/")
	if segments[0] == "" && len(segments) > 2 {
		segments = segments[:len(segments)-1]
	}
	for i, segment := range segments {
		isVersion := len(segment) <= 3 && strings.HasPrefix(segment, "v")
		if strings.ContainsAny(segment, "0123456789") && !isVersion {
			segments[i] = "*"
		}
	}
	return strings.Join(segments, "/")
}

// leftoverTally is "1 record changed, 3 left", or empty if there is no leftover.
func (r *Report) leftoverTally() string {
	counts := map[string]int{}
	for _, l := range r.Leftovers {
		counts[l.State()]++
	}
	var parts []string
	for _, state := range leftoverStates {
		if n := counts[state]; n > 0 && parts == nil {
			parts = append(parts, words.Count(n, "record")+" "+state)
		} else if n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, state))
		}
	}
	return strings.Join(parts, ", ")
}

// failsOnLeftovers reports whether what is, or may be, on the service decides the exit code.
func (r *Report) failsOnLeftovers() bool {
	return r.Run.CleaningUp || r.Run.FailOnLeftovers && len(r.Leftovers) > 0
}

// leftoverSection opens every format.
func (r *Report) leftoverSection() section {
	s := section{title: "On the service: " + cmp.Or(r.leftoverTally(), "records may be left"), tone: Warn}
	if r.failsOnLeftovers() {
		s.tone = Error
	}
	if r.Run.CleaningUp {
		s.items = append(s.items, item{text: cleanUpUnfinished})
	}
	for _, group := range groupLeftovers(r.Leftovers) {
		s.items = append(s.items, leftoverItem(group))
	}
	return s
}

// groupLeftovers puts the gravest first. In a long list it joins those with a like reason and of one kind.
func groupLeftovers(all []Leftover) [][]Leftover {
	var groups [][]Leftover
	places := map[[3]string]int{}
	for _, l := range all {
		key := [3]string{l.State(), gist(l.Reason), l.kind()}
		if i, ok := places[key]; ok && len(all) > mostUngrouped {
			groups[i] = append(groups[i], l)
			continue
		}
		places[key] = len(groups)
		groups = append(groups, []Leftover{l})
	}
	rank := func(group []Leftover) int { return slices.Index(leftoverStates, group[0].State()) }
	slices.SortStableFunc(groups, func(a, b []Leftover) int { return cmp.Or(rank(a)-rank(b), len(b)-len(a)) })
	return groups
}

func leftoverItem(group []Leftover) item {
	first := group[0]
	if len(group) == 1 {
		return item{text: first.String()}
	}
	it := item{text: fmt.Sprintf("%s: %s of %s: %s", first.State(), words.Count(len(group), "record"), first.kind(), first.Reason)}
	if slices.ContainsFunc(group, func(l Leftover) bool { return l.Reason != first.Reason }) {
		it.text = aside(it.text, "and the like")
	}
	for _, l := range group {
		it.records = append(it.records, l.Resource)
	}
	return it
}

// lines gives a section as plain text, for formats that have no lists.
func (s section) lines(mostNames int) []string {
	lines := make([]string, len(s.items))
	for i, it := range s.items {
		lines[i] = aside(it.text, firstFew(it.records, mostNames))
	}
	return lines
}
