package design

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var noVerbs = check.Check{
	ID:     "design/no-verbs",
	Doc:    "Paths have nouns only: the method is the verb. Words that are nouns too, such as export and search, pass." + guess,
	Params: []profile.Param{allowNames},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkNoVerbs,
}

func checkNoVerbs(c *check.Case) {
	c.Pass()
	t := templateOf(c.Op).own()
	crud := c.Peer(&crudVerb)
	for i, s := range t {
		switch {
		case s.id, allowed(c, s.name), excused(c.Op, t, i), crud != nil && hasCRUDVerb(crud, t, i):
		case i < len(t)-1 && !t[i+1].id:
			// Before another name, the word may stand for a product or a section.
		case lexicon.Verb(s.name) || lexicon.CRUD(s.name):
			c.Report(check.Finding{
				Cause: "segment " + s.name, Message: fmt.Sprintf("has the verb %q in its path", s.name), Expected: "a noun", Warn: true,
			})
		}
	}
}
