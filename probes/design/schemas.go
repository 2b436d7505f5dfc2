package design

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var schemas = check.Check{
	ID: "design/schemas",
	Doc: "Parameters, JSON request bodies and successful JSON responses have schemas. A schema that says nothing, {}, counts as none, " +
		"and so does a 200 to GET without any content.",
	Params:  []profile.Param{allowPaths},
	Offline: true, Applies: judged, Run: checkSchemas,
}

func checkSchemas(c *check.Case) {
	c.Pass()
	report := func(what string, at spec.Position) {
		c.Report(check.Finding{Cause: "no schema for " + what, Message: "declares no schema for " + what, Spec: at})
	}
	for _, p := range c.Op.Parameters {
		if blank(p.Schema) {
			report(fmt.Sprintf("the parameter %q", p.Name), p.Position)
		}
	}
	if media := c.Op.Body.JSON(); blankJSON(media) {
		report("its request body", media.Position)
	}
	for _, r := range c.Op.Responses {
		unsaid := c.Op.Method == http.MethodGet && r.Status == "200" && len(r.Content) == 0 && len(c.Op.Defects) == 0
		if unsaid || succeedsWithBody(r) && c.Op.Method != http.MethodHead && blankJSON(r.JSON()) {
			report("its "+r.Status+" response", r.Position)
		}
	}
}

func blankJSON(media *spec.Media) bool {
	return media != nil && strings.Contains(media.Type, "json") && blank(media.Schema)
}

// blank leaves out a schema that could not be read, which is reported as a defect of the spec.
func blank(s *schema.Schema) bool {
	flat := s.Flat()
	return flat.Defect == "" && flat.Name == "" && flat.Kind() == "" && len(flat.Types) == 0 && len(flat.Enum) == 0 && len(flat.Branches()) == 0
}
