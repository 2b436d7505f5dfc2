package design

import (
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var specVersion = check.Check{
	ID:     "design/spec-version",
	Doc:    "The spec states the API's version in info.version.",
	Params: []profile.Param{{Name: "pattern", Kind: profile.Pattern, Doc: `What the version must match: ^\d+\.\d+\.\d+$. The default takes any.`}},
	Scope:  check.PerService, Offline: true, Run: checkSpecVersion,
}

func checkSpecVersion(c *check.Case) {
	c.Pass()
	switch version, pattern := strings.TrimSpace(c.Graph.Document.Version), c.Setting.Pattern("pattern"); {
	case version == "":
		c.Report(check.Finding{Cause: "no version", Message: "has a spec that states no version", Expected: "info.version"})
	case pattern != nil && !pattern.MatchString(version):
		c.Report(check.Finding{Cause: "form of the version", Message: "has a spec whose version is of another form", Expected: pattern.String(), Actual: version})
	}
}
