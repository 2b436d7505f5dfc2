package envelope

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var failure = check.Check{
	ID: "envelope/error",
	Doc: `The body of a 4xx is JSON in the guideline's form, and its business code is not that of success.

Every 4xx needs a body unless ` + "`body-on`" + ` says which do. A 5xx is left to the check that provoked it.`,
	Params:   append([]profile.Param{{Name: "media", Kind: profile.Texts, Doc: "The media types of errors; any JSON type unless set."}}, formParams...),
	Scope:    check.Everywhere,
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Observe:  observeError,
	Unseen:   "no request was refused",
}

func observeError(c *check.Case, p *check.Probe) {
	if p.Status/100 != 4 || answer.Bodiless(p) || !p.Whole() {
		return
	}
	c.Pass()
	body, isJSON := answer.JSON(p)
	media := c.Setting.Texts("media")
	switch _, well := businessCode(c, body); {
	case len(p.Body) == 0:
		if !c.Setting.IsSet("body-on") || c.Setting.Statuses("body-on").Has(p.Status) {
			reportNoBody(c, p)
		}
	case !isJSON, len(media) > 0 && !slices.Contains(media, p.MediaType()):
		got := cmp.Or(p.MediaType(), "no Content-Type")
		c.Report(check.Finding{
			Cause: fmt.Sprintf("%d as %s", p.Status, got), Message: fmt.Sprintf("answered %d with an error that is not the guideline's JSON", p.Status),
			Expected: cmp.Or(words.Either(media), "JSON"), Actual: got + ": " + p.Excerpt(), Probe: p,
		})
	case well:
		c.Report(check.Finding{Cause: "the code of success", Message: fmt.Sprintf("answered %d with the business code of success", p.Status), Actual: p.Excerpt(), Probe: p})
	default:
		judgeForm(c, p, body, "an error")
	}
}
