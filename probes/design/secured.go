package design

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var secured = check.Check{
	ID:      "design/secured",
	Doc:     "Every operation names the credentials that it needs. OPTIONS is not judged, since a preflight carries none.",
	Params:  []profile.Param{allowPaths},
	Offline: true, Applies: where(func(c *check.Case) bool { return c.Op.Method != http.MethodOptions }), Run: checkSecured,
}

func checkSecured(c *check.Case) {
	c.Pass()
	if !c.Op.Secured() {
		c.Report(check.Finding{Cause: "not secured", Message: "admits callers without credentials, by its spec", Expected: "a `security` requirement"})
	}
}
