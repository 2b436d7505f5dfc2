package design

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
)

var pathDepth = check.Check{
	ID: "design/path-depth",
	Doc: "Resources nest only so deep. /authors/{id}/books/{id} has two levels. A collection after that is a third where " +
		"records are created in it or named below it; an action or a view such as /status is none.",
	Params: []profile.Param{{Name: "max", Kind: profile.Int, Doc: "The most levels of resources. The default is 2."}, allowPaths},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkPathDepth,
}

func checkPathDepth(c *check.Case) {
	c.Pass()
	if most, found := cmp.Or(c.Setting.Int("max"), 2), levels(c.Op); found > most {
		c.Report(check.Finding{
			Cause: "too deep", Message: fmt.Sprintf("nests resources %d levels deep", found), Expected: fmt.Sprintf("at most %d", most),
		})
	}
}

func levels(op *model.Operation) int {
	t, count := templateOf(op).own(), 0
	for i, s := range t {
		if s.id && !t.at(i-1).id && !t.belowActions(i) {
			count++
		}
	}
	if last := t.last(); !last.id && op.Route.Collection && slices.ContainsFunc(op.Route.Operations, func(o *model.Operation) bool {
		return o.CreatesOne() || o.Resource != nil && o.Resource.Parent == o.Route.Resource
	}) {
		count++
	}
	return count
}
