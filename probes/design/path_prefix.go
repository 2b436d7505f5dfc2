package design

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var pathPrefix = check.Check{
	ID:  "design/path-prefix",
	Doc: "Every path starts as the guideline says, the base path included.",
	Params: []profile.Param{
		{Name: "pattern", Kind: profile.Pattern, Doc: "What the whole path must match. The default is ^/api(/|$)."},
		{Name: "example", Kind: profile.Text, Doc: "How findings word the pattern: /api/v1."},
		{Name: "or-host", Kind: profile.Pattern, Doc: `A host that matches, in the spec's servers or the base URL, makes the prefix needless: ^api\.`},
		{Name: "forbidden", Kind: profile.Bool, Doc: "Whether paths must not match the pattern."},
		allowPaths,
	},
	Scope: check.PerPath, Offline: true, Applies: judged, Run: checkPathPrefix,
}

var apiPrefix = regexp.MustCompile(`^/api(/|$)`)

func checkPathPrefix(c *check.Case) {
	c.Pass()
	pattern, wording := apiPrefix, "/api"
	if own := c.Setting.Pattern("pattern"); own != nil {
		pattern, wording = own, own.String()
	}
	wording = cmp.Or(c.Setting.Text("example"), wording)
	switch path := fullPath(c.Op); {
	case c.Setting.Bool("forbidden"):
		if pattern.MatchString(path) {
			c.Report(check.Finding{Cause: "forbidden prefix", Message: "has a path that starts like " + wording, Expected: "no such prefix", Actual: path})
		}
	case !pattern.MatchString(path) && !hostMatches(c, c.Setting.Pattern("or-host")):
		c.Report(check.Finding{Cause: "no prefix", Message: "has a path that does not start like " + wording, Expected: wording, Actual: path})
	}
}

func hostMatches(c *check.Case, pattern *regexp.Regexp) bool {
	if pattern == nil {
		return false
	}
	return c.BaseURL != nil && pattern.MatchString(c.BaseURL.Hostname()) || slices.ContainsFunc(c.Graph.Document.Servers, func(server string) bool {
		u, err := url.Parse(server)
		return err == nil && pattern.MatchString(u.Hostname())
	})
}
