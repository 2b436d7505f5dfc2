package design

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var pathNormalized = check.Check{
	ID:     "design/path-normalized",
	Doc:    "No path has a trailing slash, an empty segment or a space. The root path / passes.",
	Params: []profile.Param{allowPaths},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkPathNormalized,
}

func checkPathNormalized(c *check.Case) {
	c.Pass()
	// Paths that differ only in their slashes share a route.
	for _, op := range c.Op.Route.Operations {
		report := func(flaw string) {
			c.Report(check.Finding{Cause: flaw, Message: "has " + flaw + " in its path", Actual: fullPath(op), Spec: op.Position})
		}
		if op.Path != "/" && strings.HasSuffix(op.Path, "/") {
			report("a trailing slash")
		}
		if strings.Contains(op.Path, "//") {
			report("an empty segment")
		}
		if slices.ContainsFunc(templateOf(op), func(s segment) bool { return !s.id && strings.Contains(s.name, " ") }) {
			report("a space")
		}
	}
}
