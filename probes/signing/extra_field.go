package signing

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/reports"
)

var extraField = check.Check{
	ID:     "signing/extra-field",
	Impact: reports.BrokenContract,
	Doc: `A body with a field that the service does not know is accepted, if that field is signed too.

A service that fails this verifies the signature over the fields that it knows, and so breaks when clients add one. It applies where the signature covers the body, as in the modes parameters and rsa, and the schema allows further properties.`,
	Scope:   check.Everywhere,
	Applies: where(func(c *check.Case) bool { return signedBody(c) != nil && !c.Op.Removes() }),
	Unseen:  "the body's schema allows no further property",
	Run:     checkExtraField,
}

func checkExtraField(c *check.Case) {
	if !ready(c) {
		return
	}
	in := c.ControlProbe().Input
	if in.Media == nil || len(in.Media.Schema.Validate(withExtra(in).Body, schema.Request)) > 0 {
		return
	}
	const sent = "an extra field that is signed"
	p := c.Send(check.Attempt{
		Intent: check.Negotiated, Sent: sent,
		Input:   func(in *wire.Input) { *in = withExtra(*in) },
		Request: func(r *client.Request) { r.ExpectRefusal = true },
	})
	refusals := []int{http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden, http.StatusUnprocessableEntity}
	switch {
	case !c.Answered(p, sent):
	case p.Succeeded():
		c.Pass()
	case !p.Is2xx() && !slices.Contains(refusals, p.Status), !c.Send(check.Attempt{}).Succeeded():
		c.Inconclusive(p)
	default:
		c.Report(check.Finding{Cause: "refused: " + sent, Message: p.Describe() + " to a request that was signed correctly", Expected: "the answer that it gives without the field", Actual: p.Excerpt(), Probe: p})
	}
}
