package pagination

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var search = check.Check{
	ID:       "pagination/search",
	Source:   "the profile",
	Doc:      "A search term narrows the list: one that no record has does not return every row.",
	Params:   []profile.Param{{Name: "inputs", Kind: profile.Texts, Doc: "The names of the input; keyword, q and search if unset."}},
	Requires: check.Needs{sharedPages},
	Applies:  func(c *check.Case) bool { return isList(c) && searchInput(c) != nil },
	Compares: true,
	Run:      checkSearch,
}

const absentTerm = "zqxjkvwq"

func searchInput(c *check.Case) *paging.Input { return named(c, "keyword", "q", "search") }

func checkSearch(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	if len(whole.rows) == 0 {
		omitShort(c)
		return
	}
	k := searchInput(c)
	r := whole.asked.with(set(k, absentTerm))
	r.outside = len(element(k).Validate(absentTerm, schema.Request)) > 0
	switch p := send(c, r); {
	case !judgeable(c, p, "a search term"):
	case slices.Equal(p.keys, whole.keys):
		c.Report(check.Finding{
			Cause: "ignored", Message: fmt.Sprintf("answered %s=%s with the same rows as without it", k, absentTerm),
			Expected: "no rows", Actual: p.excerpt(), Probe: p.Probe,
		})
	default:
		c.Pass()
	}
}
