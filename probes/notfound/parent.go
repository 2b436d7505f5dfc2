package notfound

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/probes/internal/absence"
)

var absentParent = check.Check{
	ID:       "not-found/parent",
	Source:   source,
	Doc:      "The children of a parent that does not exist get 404, rather than an empty list or a new orphan. DELETE may answer as if it had deleted.",
	Params:   check.Refusal,
	Requires: check.Needs{absence.Record},
	Applies: func(c *check.Case) bool {
		r := c.Op.Route.Resource
		if r != nil && !c.Op.Route.Collection {
			r = r.Parent
		}
		return absence.NamesRecord(c.Op, r)
	},
	Run: checkAbsentParent,
}

func checkAbsentParent(c *check.Case) {
	const cause = "an absent parent"
	control, ok := c.Control()
	if !ok {
		return
	}
	if c.Op.Route.Collection {
		p := absence.Record.Result(c)
		judge(c, p, p.Target.Ref, cause)
		return
	}
	parent, err := c.Records().AbsentLike(control.Target.Parent())
	if err != nil {
		c.OmitFor(err)
		return
	}
	judge(c, c.Send(check.Attempt{
		Intent: check.Invalid, Sent: "a real child under a parent that does not exist",
		Move: func(child model.Ref) model.Ref { return child.Under(parent.Ref) },
	}), parent.Ref, cause)
}
