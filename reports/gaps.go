package reports

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/words"
)

// gap is one reason for which something went unjudged, with all it touched.
type gap struct {
	// Omission is the first of those that the gap stands for.
	Omission
	// varies is set if the others differ from it in a name or a number.
	varies             bool
	size               int
	checks, operations nameSet
}

// gapSet groups omissions by reason and remedy.
type gapSet struct {
	// exact keeps apart omissions that differ only in a name or a number.
	exact bool
	texts gists
	index map[Omission]*gap
	gaps  []*gap
}

func newGapSet(exact bool) *gapSet {
	return &gapSet{exact: exact, texts: gists{}, index: map[Omission]*gap{}}
}

func (s *gapSet) add(o Omission, check, operation string) {
	key := o
	if !s.exact {
		key = Omission{s.texts.of(o.Reason), s.texts.of(o.Remedy)}
	}
	g := s.index[key]
	if g == nil {
		g = &gap{Omission: o}
		s.index[key] = g
		s.gaps = append(s.gaps, g)
	}
	g.size++
	g.varies = g.varies || g.Omission != o
	g.operations.add(operation)
	if check != "" {
		g.checks.add(check)
	}
}

func (s *gapSet) largestFirst() []*gap {
	slices.SortStableFunc(s.gaps, func(a, b *gap) int { return cmp.Compare(b.size, a.size) })
	return s.gaps
}

// root is an operation that was not reached, with the others that need its records.
type root struct {
	Operation
	waiting []string
}

// rootsOf finds the roots among a report's operations, those that block most first.
func rootsOf(operations []Operation) []root {
	waiting := map[string][]string{}
	for _, op := range operations {
		if !op.Reached && op.WaitsFor != "" {
			waiting[op.WaitsFor] = append(waiting[op.WaitsFor], op.Name)
		}
	}
	var roots []root
	for _, op := range operations {
		if !op.Reached && len(waiting[op.Name]) > 0 {
			roots = append(roots, root{op, waiting[op.Name]})
		}
	}
	slices.SortStableFunc(roots, func(a, b root) int { return cmp.Compare(len(b.waiting), len(a.waiting)) })
	return roots
}

func (r root) covers(op Operation) bool { return op.Name == r.Name || op.WaitsFor == r.Name }

func rootItems(roots []root) []item {
	items := make([]item, len(roots))
	for i, r := range roots {
		verb := " wait for "
		if len(r.waiting) == 1 {
			verb = " waits for "
		}
		why := r.whyUnreached()
		items[i] = item{text: words.Count(len(r.waiting), "operation") + verb + r.Name + ": " + why.Reason, operations: r.waiting, remedy: why.Remedy}
	}
	return items
}
