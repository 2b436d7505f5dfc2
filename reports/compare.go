package reports

import "fmt"

// comparison is how the findings of a report differ from a previous one's.
type comparison struct {
	unchanged map[findingKey]bool
	fixed     []BaselineEntry
	// fresh and kept count this report's findings; untried counts previous
	// ones whose case did not run to the same extent.
	fresh, kept, untried int
}

type findingKey struct {
	result *Result
	cause  string
	level  Outcome
}

func (s sighting) key() findingKey { return findingKey{s.result, s.Cause, s.level()} }

// compare returns nil if there is no previous report.
func compare(r, previous *Report) *comparison {
	if previous == nil {
		return nil
	}
	c := &comparison{unchanged: map[findingKey]bool{}}
	cases, previousCases := indexCases(r), indexCases(previous)
	for before := range previous.sightings() {
		rec := previousCases.recordOf(before)
		found, gone := cases.look(&rec)
		if gone {
			c.fixed = append(c.fixed, rec.BaselineEntry)
		} else if found == nil {
			c.untried++
		}
		for _, s := range found {
			if rec.covers(s.Finding) {
				c.unchanged[s.key()] = true
			}
		}
	}
	for s := range r.sightings() {
		if c.isFresh(s) {
			c.fresh++
		} else {
			c.kept++
		}
	}
	return c
}

func (c *comparison) isFresh(s sighting) bool { return c != nil && !c.unchanged[s.key()] }

func (c *comparison) fixedEntries() []BaselineEntry {
	if c == nil {
		return nil
	}
	return c.fixed
}

// mark is the word for a block's findings, or empty without a previous report.
func (c *comparison) mark(b *block) string {
	switch {
	case c == nil:
		return ""
	case b.fresh:
		return "new"
	}
	return "unchanged"
}

// line is empty without a previous report.
func (c *comparison) line() string {
	if c == nil {
		return ""
	}
	line := fmt.Sprintf("Findings since the previous report: %d new, %d fixed, %d unchanged", c.fresh, len(c.fixed), c.kept)
	if c.untried > 0 {
		line += fmt.Sprintf(", %d not tried again", c.untried)
	}
	return line
}
