package notfound

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/internal/absence"
)

var unknownPath = check.Check{
	ID:       "not-found/path",
	Source:   source,
	Doc:      "A path that matches no template of the spec gets 404.",
	Params:   check.Refusal,
	Scope:    check.PerService,
	Unseen:   "every path matches a template of the spec",
	Requires: check.Needs{absence.Path},
	Run: func(c *check.Case) {
		if p := absence.Path.Result(c); p != nil {
			c.Refused(p, check.Expectation{Cause: "an unknown path"})
		}
	},
}
