package check

import (
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
)

// Caller tells a case which credentials and headers the run sends. In a plan and in a lint, there are none.
type Caller struct{ service *Service }

// Caller returns what the run sends with its requests.
func (c *Case) Caller() Caller { return Caller{c.service} }

// Has reports whether requests can be sent as an identity.
func (c Caller) Has(identity client.Identity) bool {
	return c.service.Client != nil && c.service.Client.Has(identity)
}

// Header returns the value that the user gave for a header, or "".
func (c Caller) Header(name string) string {
	if c.service.Client == nil {
		return ""
	}
	return c.service.Client.UserHeader(name)
}

// Supplies reports a parameter that the credentials or the user's headers fill.
func (c Caller) Supplies(p *spec.Parameter) bool {
	return c.service.Client != nil && c.service.Client.Supplies(p)
}

// AdminHeaders names the headers that go to privileged operations only.
func (c Caller) AdminHeaders() []string {
	return slices.Sorted(maps.Keys(c.service.Builder.Privileged))
}
