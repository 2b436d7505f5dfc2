package reports

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/words"
)

// blocksPerCheck bounds the blocks of one check at one level. Causes with yet
// other messages join the last block.
const blocksPerCheck = 3

// cause is one fault, on each operation that has it.
type cause []sighting

// others are the operations beside that of the first sighting.
func (c cause) others() []string {
	var operations nameSet
	for _, s := range c {
		operations.add(s.result.Operation)
	}
	return operations.names[1:]
}

// line is the cause in one line.
func (c cause) line() string {
	line := c[0].sentence()
	if c[0].Sent == "" && c[0].Actual != "" {
		line = aside(line, "actual: "+c[0].Actual)
	}
	// A finding about the spec alone has nothing but its line to find it by.
	if c[0].Exchange == nil {
		line = aside(line, c[0].Spec.label())
	}
	if others := c.others(); len(others) > 0 {
		line += ", also on " + words.Count(len(others), "other operation")
	}
	return line
}

// heading is what the findings of a block have in common.
type heading struct {
	outcome Outcome
	// fresh is set for findings that the previous report lacks.
	fresh bool
	check string
}

// block holds the causes of one check that have a like message.
type block struct {
	heading
	gist   string
	causes []cause
}

// extent is "3 operations", or "3 operations, 7 findings".
func (b *block) extent() string {
	var operations nameSet
	findings := 0
	for _, c := range b.causes {
		findings += len(c)
		for _, s := range c {
			operations.add(s.result.Operation)
		}
	}
	extent := words.Count(len(operations.names), "operation")
	if slices.Equal(operations.names, []string{Service}) {
		extent = "the service as a whole"
	}
	if findings > len(operations.names) {
		extent += ", " + words.Count(findings, "finding")
	}
	return extent
}

// groupFindings returns the blocks of a report: fails, warnings, then known
// findings, and in each the fresh ones first.
func groupFindings(r *Report, since *comparison) []*block {
	type key struct {
		heading
		cause string
	}
	var keys []key
	causes := map[key]cause{}
	for s := range r.sightings() {
		k := key{heading{s.Outcome, since.isFresh(s), s.result.Check}, s.Cause}
		if causes[k] == nil {
			keys = append(keys, k)
		}
		causes[k] = append(causes[k], s)
	}

	var blocks []*block
	byHeading, messages := map[heading][]*block{}, gists{}
	for _, k := range keys {
		siblings, gist := byHeading[k.heading], messages.of(causes[k][0].Message)
		i := slices.IndexFunc(siblings, func(b *block) bool { return b.gist == gist })
		if i < 0 && len(siblings) < blocksPerCheck {
			siblings = append(siblings, &block{heading: k.heading, gist: gist})
			byHeading[k.heading] = siblings
			blocks = append(blocks, siblings[len(siblings)-1])
		}
		if i < 0 {
			i = len(siblings) - 1
		}
		siblings[i].causes = append(siblings[i].causes, causes[k])
	}
	slices.SortStableFunc(blocks, func(a, b *block) int {
		return cmp.Or(graverFirst(a.outcome, b.outcome), trueFirst(a.fresh, b.fresh), cmp.Compare(a.check, b.check))
	})
	return blocks
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// nameSet keeps distinct names in the order in which they came.
type nameSet struct {
	names []string
	seen  map[string]bool
}

func (s *nameSet) add(name string) {
	if s.seen[name] {
		return
	}
	if s.seen == nil {
		s.seen = map[string]bool{}
	}
	s.seen[name] = true
	s.names = append(s.names, name)
}
