package notfound

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/internal/absence"
)

var absentID = check.Check{
	ID:       "not-found/id",
	Source:   source,
	Doc:      "A well-formed id that no record has gets 404 or 410. DELETE may answer as if it had deleted, and a documented upsert may create the record.",
	Params:   check.Refusal,
	Requires: check.Needs{absence.Record},
	Applies: func(c *check.Case) bool {
		return !c.Op.Route.Collection && absence.NamesRecord(c.Op, c.Op.Route.Resource)
	},
	Run: func(c *check.Case) {
		if ready(c) {
			p := absence.Record.Result(c)
			judge(c, p, p.Target.Ref, "an absent id")
		}
	},
}
