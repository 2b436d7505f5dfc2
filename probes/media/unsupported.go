package media

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
)

var unsupported = check.Check{
	ID:     "media/unsupported",
	Source: "RFC 9110, 15.5.16",
	Doc:    "A valid body under a Content-Type that the spec does not have gets 415. Operations that take any type, or raw bytes, are left out.",
	Params: check.Refusal,
	Applies: func(c *check.Case) bool {
		return c.Op.Body != nil && !slices.ContainsFunc(c.Op.Body.Content, takesAnything)
	},
	FeedsObservers: true,
	Run:            checkUnsupported,
}

func takesAnything(m *spec.Media) bool {
	bare := spec.BareType(m.Type)
	return strings.HasSuffix(bare, "/*") || bare == "application/octet-stream"
}

func checkUnsupported(c *check.Case) {
	if control, ok := c.Control(); !ok || control.Input.Media == nil {
		return
	}
	c.Refused(c.Send(check.Attempt{
		Intent: check.Invalid, Sent: "a valid body as " + unknownType,
		Request: func(r *client.Request) { r.Header.Set("Content-Type", unknownType) },
	}), check.Expectation{Cause: "an unknown Content-Type", Spec: c.Op.Body.Position})
}
