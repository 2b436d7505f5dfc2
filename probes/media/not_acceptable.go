package media

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var notAcceptable = check.Check{
	ID:     "media/not-acceptable",
	Source: "RFC 9110, 12.5.1",
	Doc:    "An Accept that the service cannot satisfy gets 406, or is ignored. The parameters of the user's own Accept, such as a version, are kept.",
	Params: slices.Concat(check.Refusal, []profile.Param{
		{Name: "must-refuse", Kind: profile.Bool, Doc: "Whether ignoring the header is a finding."},
	}),
	Applies: func(c *check.Case) bool { return c.Op.Success() != nil && len(c.Op.Success().Content) > 0 },
	Run:     checkNotAcceptable,
}

func checkNotAcceptable(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	accept := unknownType
	own, _, _ := strings.Cut(c.Caller().Header("Accept"), ",")
	if _, parameters, ok := strings.Cut(own, ";"); ok {
		accept += ";" + parameters
	}
	p := c.Send(check.Attempt{
		Intent: check.Negotiated, Sent: "Accept: " + accept, MayBeRefused: true,
		Request: func(r *client.Request) { r.Header.Set("Accept", accept) },
	})
	switch {
	case !p.Succeeded():
		c.Refused(p, check.Expectation{Cause: "an unsatisfiable Accept"})
	case c.Setting.Bool("must-refuse"):
		c.Report(check.Finding{
			Cause: "ignored Accept", Message: fmt.Sprintf("answered %s to an Accept that it cannot satisfy", p.Answer()),
			Expected: c.Setting.Statuses("statuses").String(), Probe: p,
		})
	default:
		c.Pass()
	}
}
