package design

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
)

var pathSuffix = check.Check{
	ID: "design/path-suffix",
	Doc: "No path has a format suffix such as .json: Accept chooses the format. " +
		"Files whose names are a convention, such as openapi.json and robots.txt, pass.",
	Params: []profile.Param{allowNames},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkPathSuffix,
}

func checkPathSuffix(c *check.Case) {
	c.Pass()
	for _, s := range templateOf(c.Op) {
		if s.suffix != "" && !vocabulary.Design.ConventionalFile.Has(s.name) && !allowed(c, s.name+s.suffix) && !allowed(c, s.suffix) {
			c.Report(check.Finding{Cause: "suffix " + s.suffix, Message: fmt.Sprintf("has the format suffix %q in its path", s.suffix)})
		}
	}
}
