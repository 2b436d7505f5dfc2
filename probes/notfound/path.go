package notfound

import "github.com/apiconform/apiconform/internal/check"

var unknownPath = check.Check{
	ID:     "not-found/path",
	Source: source,
	Doc:    "A path that matches no template of the spec gets 404.",
	Params: check.Refusal,
	Scope:  check.PerService,
	Unseen: "every path matches a template of the spec",
	Run: func(c *check.Case) {
		if p := c.UnknownPath(); p != nil {
			c.Refused(p, check.Expectation{Cause: "an unknown path"})
		}
	},
}
