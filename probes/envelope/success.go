package envelope

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

var success = check.Check{
	ID: "envelope/success",
	Doc: `The JSON body of a 2xx has the guideline's form, and is no error.

An error is a body whose business code is not that of success, or one that has the form given to envelope/error and no payload. An invalid request that is refused under a 2xx is reported by the check that sent it. Where envelope/code is on, errors belong under 200, and only their form is judged.`,
	Params:      formParams,
	Applies:     servesContent,
	Run:         provokeSuccess,
	Observe:     observeSuccess,
	SeesCrashes: true,
	Unseen:      "no success had a JSON body",
}

func servesContent(c *check.Case) bool {
	return c.Op.Method != http.MethodHead && c.Op.Method != http.MethodOptions
}

func provokeSuccess(c *check.Case) {
	if !c.ControlProbe().Is2xx() {
		c.Control()
	}
}

func observeSuccess(c *check.Case, p *check.Probe) {
	if !p.Is2xx() || p.Intent >= check.Invalid || answer.Bodiless(p) || !p.Whole() {
		return
	}
	body, isJSON := answer.JSON(p)
	switch {
	case len(p.Body) == 0 && (p.MediaType() == "" || spec.IsJSON(p.MediaType())) && c.Setting.Statuses("body-on").Has(p.Status):
		reportNoBody(c, p)
	case !isJSON:
	case isError(c, p, body) && c.Profile.Setting(code.ID).Level == profile.Off:
		message := fmt.Sprintf("answered %d with an error in the body", p.Status)
		if p.OK() && p.BusinessCode() != "" {
			message = fmt.Sprintf("answered %d with a %s that is not the guideline's for success", p.Status, p.CodePath())
		}
		c.Report(check.Finding{
			Cause: "an error under 2xx", Message: message,
			Expected: expectedOfSuccess(c), Actual: p.Excerpt(), Probe: p,
		})
	default:
		c.Pass()
		judgeForm(c, p, body, "a success")
	}
}

func expectedOfSuccess(c *check.Case) string {
	if e := c.Profile.Envelope; e.Code != "" {
		return fmt.Sprintf("%s is %s, or the status is a 4xx or 5xx", e.Code, e.Success)
	}
	return "a 4xx or 5xx for an error"
}

func isError(c *check.Case, p *check.Probe, body any) bool {
	if c.Profile.Envelope.Code != "" {
		code, well := businessCode(c, body)
		return code != "" && !well
	}
	form := c.Profile.Setting(failure.ID).Schema("schema")
	object, _ := body.(map[string]any)
	payload, _ := envelope.At(body, c.Profile.Envelope.Data)
	if len(form.Flat().Required) == 0 || payload != nil || len(form.Validate(body, schema.Response)) > 0 {
		return false
	}
	if slices.ContainsFunc(form.Flat().Required, func(name string) bool { return blank(object[name]) }) {
		return false
	}
	// A bare record, such as a job that failed, may have an error as one of its members.
	_, isRecord := envelope.Field(body, "id")
	return c.Profile.Envelope.Data != "" || !isRecord && !hasDocumentedMembers(c, p, object, form)
}

func blank(value any) bool {
	items, isArray := value.([]any)
	return value == nil || value == "" || isArray && len(items) == 0
}

// hasDocumentedMembers reports a body with members that belong to the documented success, and not to an error.
func hasDocumentedMembers(c *check.Case, p *check.Probe, object map[string]any, form *schema.Schema) bool {
	media := c.Op.Response(p.Status).JSON()
	return media != nil && slices.ContainsFunc(media.Schema.Flat().Properties, func(property schema.Property) bool {
		return object[property.Name] != nil && form.Property(property.Name) == nil
	})
}
