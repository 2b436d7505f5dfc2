package design

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var adjacentParameters = check.Check{
	ID:     "design/adjacent-parameters",
	Doc:    "No path has two parameters in a row: each follows the name of what it picks from.",
	Params: []profile.Param{allowPaths},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkAdjacentParameters,
}

func checkAdjacentParameters(c *check.Case) {
	c.Pass()
	t := templateOf(c.Op).own()
	for i, s := range t {
		if s.id && t.at(i-1).id {
			c.Report(check.Finding{Cause: "parameters in a row", Message: "has two parameters in a row", Actual: t[i-1].name + "/" + s.name})
		}
	}
}
