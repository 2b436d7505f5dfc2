package design

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var pathVersion = check.Check{
	ID:  "design/path-version",
	Doc: "Every path names the API's version, or none does. The version comes before the first id.",
	Params: []profile.Param{
		{Name: "pattern", Kind: profile.Pattern, Doc: "What the version's segment must match. The default takes v1, v2beta1, v20190101, 2.0 and 2019-01-01."},
		{Name: "forbidden", Kind: profile.Bool, Doc: "Whether paths must have no version."},
		allowPaths,
	},
	Scope: check.PerPath, Offline: true, Applies: judged, Run: checkPathVersion,
}

func checkPathVersion(c *check.Case) {
	c.Pass()
	pattern := cmp.Or(c.Setting.Pattern("pattern"), anyVersion)
	t := templateOf(c.Op)
	firstID := slices.IndexFunc(t, func(s segment) bool { return s.id && !s.base })
	if firstID >= 0 {
		t = t[:firstID]
	}
	i := slices.IndexFunc(t, func(s segment) bool { return pattern.MatchString(s.name) || s.id && s.version() })
	switch forbidden := c.Setting.Bool("forbidden"); {
	case forbidden && i >= 0:
		c.Report(check.Finding{Cause: "version in the path", Message: "has a version in its path", Expected: "no version", Actual: t[i].name})
	case !forbidden && i < 0:
		expected := "a segment such as v1"
		if pattern != anyVersion {
			expected = "a segment that matches " + pattern.String()
		}
		c.Report(check.Finding{Cause: "no version", Message: "has no version in its path", Expected: expected, Actual: fullPath(c.Op)})
	}
}
