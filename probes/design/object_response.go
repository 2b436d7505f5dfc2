package design

import (
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var objectResponse = check.Check{
	ID:      "design/object-response",
	Doc:     "A JSON response is an object, to which members can be added later, and not an array or a bare value.",
	Params:  []profile.Param{allowPaths},
	Offline: true, Applies: where(answersWithBody), Run: checkObjectResponse,
}

func checkObjectResponse(c *check.Case) {
	c.Pass()
	for _, response := range c.Op.Responses {
		media := response.JSON()
		if media == nil || !succeedsWithBody(response) {
			continue
		}
		// A string under */* may be any text or file.
		if kind := media.Schema.Kind(); kind != "" && kind != schema.Object && (kind == schema.Array || strings.Contains(media.Type, "json") && media.Schema.Flat().Format != "binary") {
			c.Report(check.Finding{Cause: "answers " + kind, Message: "answers with " + schema.Article(kind), Expected: "an object", Spec: media.Position})
		}
	}
}
