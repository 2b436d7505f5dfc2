package design

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var vagueName = check.Check{
	ID: "design/vague-name",
	Doc: "No resource has a name that could stand for anything, such as objects, values or types. " +
		"Only the first name is judged, since a parent gives /orders/{id}/items its meaning." + guess,
	Params: []profile.Param{{Name: "names", Kind: profile.Texts, Doc: "More names that count as vague."}, allowNames},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkVagueName,
}

func checkVagueName(c *check.Case) {
	c.Pass()
	first := templateOf(c.Op).own().at(0)
	if !first.id && (lexicon.Vague(first.name) || listed(c.Setting.Texts("names"), first.name)) && !allowed(c, first.name) {
		c.Report(check.Finding{
			Cause: "segment " + first.name, Message: fmt.Sprintf("has the vague name %q", first.name),
			Expected: "a name from the business", Warn: true,
		})
	}
}
