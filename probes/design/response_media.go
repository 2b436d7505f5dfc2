package design

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

var responseMedia = check.Check{
	ID:      "design/response-media",
	Doc:     "Successful responses have a media type that the guideline knows.",
	Params:  []profile.Param{mediaTypes, onlyTypes, allowPaths},
	Offline: true, Applies: where(answersWithBody), Run: checkResponseMedia,
}

func answersWithBody(c *check.Case) bool {
	return slices.ContainsFunc(c.Op.Responses, succeedsWithBody)
}

func succeedsWithBody(r *spec.Response) bool {
	return strings.HasPrefix(r.Status, "2") && r.Status != "204" && len(r.Content) > 0
}

func checkResponseMedia(c *check.Case) {
	c.Pass()
	types := textsOr(c, "types", "application/json")
	for _, response := range c.Op.Responses {
		if !succeedsWithBody(response) || response.ContentImplied {
			continue
		}
		for _, media := range forbiddenMedia(c, response.Content, types) {
			name := spec.BareType(media.Type)
			c.Report(check.Finding{Cause: "answers " + name, Message: "answers with " + name, Expected: oneOf(types), Spec: media.Position})
		}
	}
}
