package generate

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
)

// Bounds on the changes of one operation and medium.
const (
	maxValid   = 60
	maxInvalid = 150
	// maxWaste bounds the work on candidates that do not hold up, and on requests of
	// outlandish cost. It counts one for such a candidate, and for stepsPerWaste steps.
	maxWaste      = 400
	stepsPerWaste = 1000
)

// Changes lists the variations of Minimal that differ from it in one respect:
// the valid ones, then the invalid ones, each shallow first. Every one has
// been tried on the wire. Of a huge schema it is an even sample.
func (g *Generator) Changes(op *spec.Operation, opts Options) []Change {
	s, sites := g.survey(op, opts)
	var valid, invalid [][]Change
	for _, at := range sites {
		valid = append(valid, at.validChanges(opts.Unique))
		invalid = append(invalid, at.invalidChanges())
	}
	return slices.Concat(s.sample(valid, maxValid), s.sample(invalid, maxInvalid))
}

// survey tries out candidates for one list of changes.
type survey struct {
	base     *builder
	minimal  wire.Input
	controls map[controlKey]*control
	// taken holds the keys in use.
	taken map[string]bool
	// sorts counts the changes that were admitted.
	sorts map[sortOfChange]int
	waste int
}

// survey begins one, and returns the sites to go through. There are none where no valid request can be made.
func (g *Generator) survey(op *spec.Operation, opts Options) (*survey, []*site) {
	base, minimal, err := g.minimal(op, opts)
	s := &survey{base: base, minimal: minimal, controls: map[controlKey]*control{}, taken: map[string]bool{}}
	if err != nil {
		return s, nil
	}
	return s, base.sites()
}

type controlKey struct {
	site      *site
	companion string
}

// sample goes round the sites, and takes from each the sort of change that it
// has least of. Deeper sites join in later rounds.
func (s *survey) sample(bySite [][]Change, limit int) []Change {
	chosen := make([][]Change, len(bySite))
	total := 0
	s.waste, s.sorts = 0, map[sortOfChange]int{}
	for round := 1; slices.ContainsFunc(bySite, func(left []Change) bool { return len(left) > 0 }); round++ {
		for i := range bySite {
			for len(bySite[i]) > 0 && len(bySite[i][0].Slot.Path) <= round {
				if total == limit || s.waste >= maxWaste {
					return slices.Concat(chosen...)
				}
				var c Change
				if c, bySite[i] = takeRarest(bySite[i], s.sorts); s.admit(&c) {
					chosen[i] = append(chosen[i], c)
					s.sorts[c.sort()]++
					total++
					break
				}
			}
		}
	}
	return slices.Concat(chosen...)
}

// sortOfChange is what a sample should have some of.
type sortOfChange struct {
	kind      Kind
	coercible bool
	rule      string
}

func (c *Change) sort() sortOfChange {
	if c.Coercible {
		return sortOfChange{coercible: true, rule: c.detail}
	}
	return sortOfChange{kind: c.Kind, rule: c.Keyword}
}

func takeRarest(candidates []Change, sorts map[sortOfChange]int) (Change, []Change) {
	rarest, fewest := 0, math.MaxInt
	for i := range candidates {
		if n := sorts[candidates[i].sort()]; n < fewest {
			rarest, fewest = i, n
		}
	}
	c := candidates[rarest]
	return c, slices.Delete(candidates, rarest, rarest+1)
}

// admit completes a candidate, and reports whether it holds up on the wire.
func (s *survey) admit(c *Change) bool {
	c.Key = strings.TrimSpace(strings.Join([]string{c.Where + c.site.trail, c.Kind.String(), c.Keyword, c.detail}, " "))
	if s.taken[c.Key] || c.Coercible && s.sorts[c.sort()] > 0 {
		return false
	}
	ctl := s.control(*c)
	if ctl == nil || c.Kind.Valid() && ctl.pins(*c) {
		return false
	}
	_, faults, ok := ctl.make(ctl.input, *c)
	if s.waste += ctl.steps / stepsPerWaste; !ok {
		s.waste++
		return false
	}
	_, sent := lookup(s.minimal, c.Slot)
	c.Optional, c.Pinned = !sent, ctl.isPinned(c.Where)
	c.Lawful = c.Kind == Overflow && len(faults) == 0
	c.Position = cmp.Or(c.Position, s.base.op.Position)
	s.taken[c.Key] = true
	return true
}

// control returns nil when no valid request holds the change's slot.
func (s *survey) control(c Change) *control {
	key := controlKey{c.site, c.companion}
	ctl, known := s.controls[key]
	if !known {
		grown := s.base.fresh()
		ctl, _ = grown.control([]Change{c})
		s.waste += grown.steps / stepsPerWaste
		s.controls[key] = ctl
	}
	return ctl
}

// pins reports whether a valid change would replace or repeat a pinned value.
func (ctl *control) pins(c Change) bool {
	inside := func(pinned string) bool { return within(pinned, c.Where) }
	return ctl.isPinned(c.Where) || c.Kind != Branch && slices.ContainsFunc(ctl.pinned, inside)
}
