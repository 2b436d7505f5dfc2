package pagination

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var rowCount = check.Check{
	ID:       "pagination/row-count",
	Source:   "the profile",
	Doc:      "The member that counts the rows of a page equals their number.",
	Params:   []profile.Param{{Name: "path", Kind: profile.Text, Doc: "A gjson path to that member; count if unset."}},
	Requires: check.Needs{walked},
	Applies:  isList,
	Run:      checkRowCount,
}

func checkRowCount(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	path := cmp.Or(c.Setting.Text("path"), "count")
	// The small page tells the count from the total, and a last page tells it from the size.
	for _, p := range append([]page{smallest(c), whole}, walked.Result(c).pages...) {
		if !p.listed {
			continue
		}
		body, _ := p.JSON()
		got, found := envelope.At(body, path)
		switch n, isNumber := paging.Whole(got); {
		case !found:
			c.Omit("the answer has no "+path, "that member in the answer, or another `path` in the profile")
		case isNumber && n == len(p.rows):
			c.Pass()
		default:
			c.Report(check.Finding{
				Cause: "miscounted", Message: fmt.Sprintf("gave %s as %s on a page of %s", path, schema.Encode(got), words.Count(len(p.rows), "row")),
				Expected: strconv.Itoa(len(p.rows)), Actual: wire.Text(got), Probe: p.Probe,
			})
		}
	}
}
