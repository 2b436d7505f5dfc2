package pagination

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/reports"
)

var names = check.Check{
	ID:     "pagination/names",
	Impact: reports.BrokenContract,
	Source: "the profile",
	Doc:    "The paging parameters of a list all come from one of the profile's sets of names.",
	Params: []profile.Param{{
		Name: "sets", Kind: profile.Texts,
		Doc: `Each entry has names that go together, between spaces; "limit offset", "page per_page", "page size" and "cursor limit" if unset.`,
	}},
	Offline: true,
	Applies: isPaged,
	Run:     checkNames,
}

func checkNames(c *check.Case) {
	sets := c.Setting.Texts("sets")
	if len(sets) == 0 {
		sets = []string{"limit offset", "page per_page", "page size", "cursor limit"}
	}
	var used []string
	for _, k := range c.Op.List.Knobs() {
		used = append(used, k.Name)
	}
	for _, set := range sets {
		if !slices.ContainsFunc(used, func(name string) bool { return !slices.Contains(strings.Fields(set), name) }) {
			c.Pass()
			return
		}
	}
	c.Report(check.Finding{
		Cause: "other names", Message: "is paged by " + strings.Join(used, " and "),
		Expected: "names from one of: " + strings.Join(sets, "; "),
	})
}
