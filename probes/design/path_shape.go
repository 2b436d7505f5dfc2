package design

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
)

var pathShape = check.Check{
	ID: "design/path-shape",
	Doc: "After /api and the version, a path alternates names and ids, and may end in one more word: " +
		"resource/id/subresource/id/verb. A word such as me stands for an id.",
	Params: []profile.Param{allowNames},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkPathShape,
}

func checkPathShape(c *check.Case) {
	c.Pass()
	t := slices.DeleteFunc(templateOf(c.Op).own(), func(s segment) bool { return s.custom || !s.id && allowed(c, s.name) })
	for i := range t {
		t[i].id = t[i].id || i > 0 && !t[i-1].id && vocabulary.Users.InPlaceOfID.Has(t[i].name)
	}
	report := func(cause, message string) {
		c.Report(check.Finding{Cause: cause, Message: message, Expected: "resource/id/subresource/id, then at most one word"})
	}
	for i, s := range t {
		switch before := t.at(i - 1); {
		case s.id && i == 0:
			report("id without a resource", "has an id with no resource before it")
		case s.id && before.id && c.Peer(&adjacentParameters) == nil:
			report("ids in a row", "has two ids in a row")
		case !s.id && i > 0 && !before.id && i < len(t)-1:
			report("no id after "+before.name, fmt.Sprintf("goes on below %q with no id after it", before.name))
			return
		}
	}
}
