package header

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

var foreignParameter = check.Check{
	ID:     "header/foreign-parameter",
	Doc:    "A media type that admits no parameters but its own is refused with an unknown one: with 415 in Content-Type, and with 406 in Accept.",
	Params: []profile.Param{{Name: "media", Kind: profile.Texts, Doc: "The media types that are so strict."}},
	Applies: func(c *check.Case) bool {
		return strictType(c, c.Op.Body.JSON()) != "" || c.Op.Method == http.MethodGet && strictType(c, c.Op.Success().JSON()) != ""
	},
	Run: checkForeignParameter,
}

func strictType(c *check.Case, media *spec.Media) string {
	if media == nil || !slices.Contains(c.Setting.Texts("media"), spec.BareType(media.Type)) {
		return ""
	}
	return spec.BareType(media.Type)
}

func checkForeignParameter(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	name, mediaType, wanted := "Content-Type", strictType(c, c.Op.Body.JSON()), http.StatusUnsupportedMediaType
	if mediaType == "" {
		name, mediaType, wanted = "Accept", strictType(c, c.Op.Success().JSON()), http.StatusNotAcceptable
	}
	value := mediaType + "; apiconform=1"
	p := c.Send(check.Attempt{Intent: check.Negotiated, Sent: name + ": " + value, Request: func(r *client.Request) { r.Header.Set(name, value) }})
	switch {
	case !c.Answered(p, name):
	case p.MeantStatus() == wanted:
		c.Pass()
	case p.OK(), p.MeantStatus() == http.StatusBadRequest:
		c.Report(check.Finding{Cause: name, Message: fmt.Sprintf("answered %s to an unknown parameter in %s", p.Answer(), name), Expected: fmt.Sprint(wanted), Probe: p})
	default:
		c.Inconclusive(p)
	}
}
