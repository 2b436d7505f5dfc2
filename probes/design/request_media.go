package design

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

var requestMedia = check.Check{
	ID:  "design/request-media",
	Doc: "Request bodies have a media type that the guideline knows.",
	Params: []profile.Param{
		mediaTypes, {Name: "post-types", Kind: profile.Texts, Doc: "More types, for POST alone: multipart/form-data."}, onlyTypes, allowPaths,
	},
	Offline: true, Applies: where(func(c *check.Case) bool { return c.Op.Body != nil }), Run: checkRequestMedia,
}

func checkRequestMedia(c *check.Case) {
	c.Pass()
	types := textsOr(c, "types", "application/json")
	if c.Op.Method == http.MethodPost {
		types = slices.Concat(types, c.Setting.Texts("post-types"))
	}
	for _, media := range forbiddenMedia(c, c.Op.Body.Content, types) {
		if media.Schema == nil || media.Schema.Defect == "" {
			name := spec.BareType(media.Type)
			c.Report(check.Finding{Cause: "takes " + name, Message: "takes a body of " + name, Expected: oneOf(types), Spec: media.Position})
		}
	}
}
