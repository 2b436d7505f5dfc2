package design

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var pathIDs = check.Check{
	ID:      "design/path-ids",
	Doc:     "A path that takes several ids takes only a few; more go through a batch route. A spec that states no limit draws a warning at most.",
	Params:  []profile.Param{{Name: "max", Kind: profile.Int, Doc: "The most ids in a path. The default is 5."}, allowPaths},
	Offline: true, Applies: where(func(c *check.Case) bool { return slices.ContainsFunc(c.Op.Variables, takesSeveral) }), Run: checkPathIDs,
}

func takesSeveral(p *spec.Parameter) bool { return p.Schema.Kind() == schema.Array }

func checkPathIDs(c *check.Case) {
	c.Pass()
	most := cmp.Or(c.Setting.Int("max"), 5)
	for _, p := range c.Op.Variables {
		finding := check.Finding{Cause: "ids in " + p.Name, Expected: fmt.Sprintf("maxItems: %d", most), Spec: p.Position}
		switch limit := p.Schema.Flat().MaxItems; {
		case !takesSeveral(p):
		case limit == nil:
			finding.Message, finding.Warn = fmt.Sprintf("takes any number of ids in {%s}", p.Name), true
			c.Report(finding)
		case *limit > most:
			finding.Message = fmt.Sprintf("takes up to %d ids in {%s}", *limit, p.Name)
			c.Report(finding)
		}
	}
}
