package cors

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var methods = check.Check{
	ID:       "cors/methods",
	Source:   source,
	Doc:      "A preflight allows the operation's method. GET, HEAD and POST need no listing.",
	Params:   []profile.Param{{Name: "methods", Kind: profile.Texts, Doc: "Methods that every preflight should list; a missing one is a warning."}},
	Requires: check.Needs{mostAllowAnyOrigin, sentFromOrigins},
	Applies: func(c *check.Case) bool {
		return preflighted(c) && (!simpleMethod(c.Op.Method) || len(c.Setting.Texts("methods")) > 0)
	},
	Run: checkMethods,
}

func checkMethods(c *check.Case) {
	const name = "Access-Control-Allow-Methods"
	for _, p := range passedPreflights(c) {
		c.Pass()
		allowed := client.Tokens(p.Header, name)
		listed := func(method string) bool { return slices.Contains(allowed, method) || slices.Contains(allowed, "*") }
		finding := check.Finding{Actual: show(p, name), Probe: p}
		missing := slices.DeleteFunc(slices.Clone(c.Setting.Texts("methods")), listed)
		switch {
		case !simpleMethod(c.Op.Method) && !listed(c.Op.Method):
			finding.Cause, finding.Message = "method not allowed", "answered a preflight without allowing the method, so a browser will not send it"
			finding.Expected = name + " with " + c.Op.Method
		case len(missing) > 0:
			finding.Cause, finding.Message = "methods not listed", "answered a preflight without listing "+strings.Join(missing, ", ")
			finding.Warn = true
		default:
			continue
		}
		c.Report(finding)
	}
}
