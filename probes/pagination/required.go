package pagination

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

var required = check.Check{
	ID:      "pagination/required",
	Impact:  reports.BrokenContract,
	Source:  "the profile",
	Doc:     "Every list is paged: by a page number, an offset, a cursor or a link.\n\nA read of the records whose ids the request names is exempt.",
	Offline: true,
	Applies: func(c *check.Case) bool { return isList(c) && !c.Op.Route.IsItem() && !takesIDs(c) },
	Run:     checkRequired,
}

func takesIDs(c *check.Case) bool {
	if tail := c.Op.Route.Tail; len(tail) > 0 && vocabulary.Operations.Batch.Starts(tail[len(tail)-1]) && len(words.Split(tail[len(tail)-1])) > 1 {
		return true // As in /books:batchGet.
	}
	if body := c.Op.Body.JSON(); body != nil && body.Schema.Kind() == schema.Array {
		return true
	}
	return slices.ContainsFunc(selectors(c), func(k *paging.Input) bool { return k.Required && strings.HasSuffix(words.Fold(k.Leaf), "ids") })
}

func checkRequired(c *check.Case) {
	if turnsPages(c) {
		c.Pass()
		return
	}
	c.Report(check.Finding{Cause: "not paged", Message: "returns a list with no way to ask for its next page", Expected: "a page number, an offset or a cursor"})
}
