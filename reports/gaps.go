package reports

import (
	"cmp"
	"slices"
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
