package pagination

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/words"
)

var size = check.Check{
	ID:       "pagination/size",
	Source:   bySpec,
	Doc:      "A page never has more rows than were asked for. It may have fewer.",
	Requires: check.Needs{walked},
	Applies:  hasSize,
	Run:      checkSize,
}

func checkSize(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	k, p := c.Op.List.Size, smallest(c)
	if lowest, documented := k.Minimum(); documented && lowest == p.asked.turn.Size && p.refused() && largest(c).listed {
		reportRefusedBound(c, p, "minimum")
		return
	}
	if !judgeable(c, p, "the smallest size") {
		return
	}
	pages := []page{p, whole}
	if turnsPages(c) {
		pages = append(pages, walked.Result(c).pages...)
	}
	for _, p := range pages {
		// A link may name a size of its own.
		if asked := p.asked.turn.Size; exceeds(p) && p.asked.turn.Link == nil {
			c.Report(check.Finding{
				Cause: "too many rows", Message: fmt.Sprintf("answered %s=%d with %s", k, asked, words.Count(len(p.rows), "row")),
				Expected: "at most " + words.Count(asked, "row"), Actual: words.Count(len(p.rows), "row"), Probe: p.Probe,
			})
			return
		}
	}
	if len(whole.rows) <= p.asked.turn.Size {
		omitShort(c)
		return
	}
	c.Pass()
}

func exceeds(p page) bool { return p.asked.turn.Size > 0 && len(p.rows) > p.asked.turn.Size }

func reportRefusedBound(c *check.Case, p page, bound string) {
	k := c.Op.List.Size
	c.Report(check.Finding{
		Cause: "refused: the " + bound, Message: fmt.Sprintf("refused %s=%d, which the spec's %s allows", k, p.asked.turn.Size, bound),
		Expected: "a page", Actual: p.Excerpt(), Probe: p.Probe, Spec: k.Schema.Position,
	})
}
