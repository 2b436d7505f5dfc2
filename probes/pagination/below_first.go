package pagination

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/reports"
)

var belowFirst = check.Check{
	ID:       "pagination/below-first",
	Impact:   reports.BrokenContract,
	Source:   bySpec,
	Doc:      "A page below the first, or a negative offset, gets the first page or a 4xx.",
	Params:   []profile.Param{{Name: "statuses", Kind: profile.Statuses, Doc: "The refusals that pass; any 4xx if unset."}},
	Requires: check.Needs{walked},
	Applies:  hasLowerEnd,
	Compares: true,
	Run:      checkBelowFirst,
}

// hasLowerEnd leaves out a list whose spec gives negative positions a meaning.
func hasLowerEnd(c *check.Case) bool {
	if !isNumbered(c) {
		return false
	}
	lowest, _ := counter(c).Minimum()
	return lowest >= 0
}

func checkBelowFirst(c *check.Case) {
	start, ok := begin(c)
	if !ok {
		return
	}
	if small := smallest(c); small.listed {
		start = small
	}
	r := position(c, justBelow(c), start.asked.turn.Size)
	r.outside = true
	switch p := send(c, r); {
	case p.refused():
		judgeRefusalBelow(c, p)
	case !judgeable(c, p, "below the first page"):
	case slices.Equal(p.keys, start.keys):
		c.Pass()
	default:
		reportIfSteady(c, check.Finding{
			Cause: "not the first page", Message: "answered " + p.Sent + " with neither the first page nor a 4xx",
			Expected: start.excerpt(), Actual: p.excerpt(), Probe: p.Probe,
		}, start, p)
	}
}

// justBelow is the highest position that is surely before the list.
func justBelow(c *check.Case) int {
	at, known := origin(c)
	if lowest, bounded := counter(c).Minimum(); !known || bounded && lowest == 0 {
		return -1
	}
	return min(at, 1) - 1
}

func judgeRefusalBelow(c *check.Case, p page) {
	statuses := c.Setting.Statuses("statuses")
	if !c.Setting.IsSet("statuses") || statuses.Has(p.Status) {
		c.Pass()
		return
	}
	c.Report(check.Finding{
		Cause: "wrong status", Message: fmt.Sprintf("refused %s with %s", p.Sent, p.Answer()),
		Expected: "the first page, or " + statuses.String(), Probe: p.Probe,
	})
}
