package request

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

const nullBody = "the whole body is null"

// judgeNullBody sends the JSON text null, which many decoders let through in place of an object or a list.
func judgeNullBody(c *check.Case) {
	control := c.ControlProbe()
	media := control.Input.Media
	if media == nil || !spec.IsJSON(media.Type) || !control.Succeeded() && !refusesInputs(control) || !maySendNull(c) {
		return
	}
	if kind := media.Schema.Kind(); kind != schema.Object && kind != schema.Array || media.Schema.Has(schema.Null) {
		return
	}
	p := c.Send(check.Attempt{Intent: check.Invalid, Sent: nullBody, Request: func(r *client.Request) { r.Body = []byte("null") }})
	switch {
	case !control.Succeeded():
		c.Answered(p, nullBody)
	case !c.Op.Body.Required:
		// It may stand for no body, and then its answer must fit the spec like any other.
		if c.Excuse(p); c.Answered(p, nullBody) {
			c.Pass()
		}
	default:
		c.Refused(p, check.Expectation{Cause: nullBody, Spec: media.Position, Lenient: true})
	}
}

// maySendNull is false where a write that is carried out without its body could reach
// other records, switch a rule on, or make a record that the run cannot find.
func maySendNull(c *check.Case) bool {
	if c.Op.Effect == model.Read {
		return true
	}
	own, ok := variation.OwnRecord(c)
	return ok && !own.Resource.Rule && (c.Op.Key == nil || c.Op.Key.Param != nil) &&
		(c.Op.Effect != model.Create || variation.NamedByAnswer(c) && !variation.NamedByText(c, own))
}
