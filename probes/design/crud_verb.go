package design

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var crudVerb = check.Check{
	ID:     "design/crud-verb",
	Doc:    "No path says what its method should, as /get-users and /users/delete do." + guess,
	Params: []profile.Param{allowNames},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkCRUDVerb,
}

func checkCRUDVerb(c *check.Case) {
	c.Pass()
	t := templateOf(c.Op).own()
	_, misused := misuse(c.Op)
	for i, s := range t {
		if hasCRUDVerb(c, t, i) && (i < len(t)-1 || !misused || c.Peer(&methodUse) == nil) {
			c.Report(check.Finding{
				Cause: "segment " + s.name, Message: fmt.Sprintf("has a CRUD verb in the segment %q", s.name),
				Expected: "a noun: the method says what happens to it", Warn: true,
			})
		}
	}
}

func hasCRUDVerb(c *check.Case, t template, i int) bool {
	return !t[i].id && !t[i].custom && lexicon.CRUD(t[i].name) && !excused(c.Op, t, i) && !allowed(c, t[i].name)
}
