package compat

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
)

var basePath = check.Check{
	ID: "compat/base-path", Source: source,
	Doc: "The operations stay below the base path that they were released under. " +
		"Where one of the specs names none, it may only say less, and the finding is a warning at most.",
	Scope: check.PerService, Offline: true, Applies: hasRelease, Requires: check.Needs{pairedOperations}, Run: checkBasePath,
}

func checkBasePath(c *check.Case) {
	c.Pass()
	was, is := c.Against.BasePath, c.Graph.Document.BasePath
	stillServed := slices.ContainsFunc(c.Graph.Document.Servers, func(server string) bool {
		u, err := url.Parse(server)
		return err == nil && strings.TrimSuffix(u.Path, "/") == was
	})
	if pairedOperations.Result(c).rebased && !stillServed {
		c.Report(change{
			where: "the base path", what: "has changed", was: cmp.Or(was, "/"), is: cmp.Or(is, "/"), unsure: was == "" || is == "",
		}.finding())
	}
}
