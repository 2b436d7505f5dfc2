package design

import (
	"cmp"
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var openObjects = check.Check{
	ID:     "design/open-objects",
	Doc:    "No schema sets additionalProperties to false, which would make every added property a breaking change.",
	Params: []profile.Param{{Name: "allow", Kind: profile.Texts, Doc: "Schemas and properties that may be closed."}},
	Scope:  check.PerService, Offline: true, Run: checkOpenObjects,
}

func checkOpenObjects(c *check.Case) {
	c.Pass()
	newWalk(func(name string, s *schema.Schema) bool {
		if owner := cmp.Or(s.Name, name); s.AdditionalProperties != nil && s.AdditionalProperties.Never && !allowed(c, owner) {
			c.Report(check.Finding{Cause: "closed " + owner, Message: fmt.Sprintf("closes %q with additionalProperties: false", owner), Spec: s.Position})
		}
		return true
	}).everything(c.Graph.Document)
}
