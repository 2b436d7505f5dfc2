package envelope

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

var mediaType = check.Check{
	ID:  "envelope/media-type",
	Doc: "The body of a 2xx has one of the guideline's media types. A type that departs from the spec is left to contract/content-type, and one that the spec itself names to design/response-media.",
	Params: []profile.Param{
		{Name: "media", Kind: profile.Texts, Doc: "The media types. json stands for any JSON type, and is the default."},
		{Name: "downloads", Kind: profile.Bool, Doc: "Whether a file may have any type: an attachment, or a body that the spec calls binary."},
	},
	Applies: servesContent,
	Run:     provokeSuccess,
	Observe: observeMediaType,
	Unseen:  "no success had a body",
}

func observeMediaType(c *check.Case, p *check.Probe) {
	if !p.Is2xx() || answer.Bodiless(p) || p.WireSize == 0 {
		return
	}
	allowed := c.Setting.Texts("media")
	if len(allowed) == 0 {
		allowed = []string{"json"}
	}
	response := c.Op.Response(p.Status)
	documented := response.Media(p.Header.Get("Content-Type"))
	download := p.Header.Get("Content-Disposition") != "" || documented != nil && documented.Schema.Flat().Format == "binary"
	switch {
	case slices.Contains(allowed, p.MediaType()), slices.Contains(allowed, "json") && spec.IsJSON(p.MediaType()), download && c.Setting.Bool("downloads"):
		c.Pass()
	case !seenInSpec(c, response, documented):
		got := cmp.Or(p.MediaType(), "no Content-Type")
		c.Report(check.Finding{Cause: got, Message: fmt.Sprintf("answered %s with %s", p.Answer(), got), Expected: words.Either(allowed), Probe: p})
	}
}

// seenInSpec reports a wrong type that another check of the profile finds by way of the spec.
func seenInSpec(c *check.Case, response *spec.Response, documented *spec.Media) bool {
	switch {
	case response == nil || len(response.Content) == 0 || response.ContentImplied:
		return false
	case documented == nil:
		return c.Profile.Setting("contract/content-type").Level != profile.Off
	}
	return response.JSON() == nil && c.Profile.Setting("design/response-media").Level != profile.Off
}
