package compat

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var operations = check.Check{
	ID: "compat/operations", Source: source,
	Doc: "No operation of the released spec is removed or renamed. Path variables may be renamed, " +
		"and a prefix may move between the base path and the paths.",
	Params: []profile.Param{{Name: "allow-deprecated", Kind: profile.Bool, Doc: "Whether an operation that was released as deprecated may go."}},
	Scope:  check.PerService, Offline: true, Applies: hasRelease, Requires: check.Needs{pairedOperations}, Run: checkOperations,
}

func hasRelease(c *check.Case) bool { return c.Against != nil }

func checkOperations(c *check.Case) {
	c.Pass()
	p := pairedOperations.Result(c)
	added := map[string]string{}
	for _, op := range c.Graph.Document.Operations {
		if p.released[op] == nil && op.ID != "" {
			added[op.ID] = op.Name()
		}
	}
	for _, old := range p.removed {
		if old.Deprecated && c.Setting.Bool("allow-deprecated") {
			continue
		}
		finding := check.Finding{Cause: old.Name() + " is gone", Message: "breaks clients: " + old.Name() + " is gone", Spec: old.Position}
		if name := added[old.ID]; name != "" {
			finding.Expected, finding.Actual = old.Name(), name
		}
		c.Report(finding)
	}
}
