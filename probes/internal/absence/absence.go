// Package absence asks for records and paths that do not exist, once for all families that look at the answer.
package absence

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// NamesRecord reports whether a resource in the operation's path is named by an
// id that can be absent, and not by a word such as a year or a search term.
func NamesRecord(op *model.Operation, r *model.Resource) bool {
	if r == nil || len(r.Key().Schema.Flat().Enum) > 0 {
		return false
	}
	return r.List != nil || r.Create != nil || r.Delete != nil || r.IDSource != nil || model.IsID(r.Key().Name) || op.Documents("404")
}

// Record sends the control with a well-formed id that no record has, in place of its target's.
var Record = &check.Shared[*check.Probe]{
	Name: "absent",
	Run: func(c *check.Case) *check.Probe {
		a := check.Attempt{Intent: check.Invalid, Sent: "an id that no record has"}
		target, err := c.Records().AbsentLike(c.Records().Example().Ref)
		if err != nil {
			return c.Unsent(a, err)
		}
		a.Target = &target
		return c.Send(a)
	},
}

// Path asks for a path that matches no template. It gives nil where every path matches one.
var Path = &check.Shared[*check.Probe]{
	Name: "unknown path", Done: check.OncePerRun,
	Run: func(c *check.Case) *check.Probe {
		path, ok := c.Graph.UnknownPath()
		if !ok {
			return nil
		}
		return c.SendRaw(&client.Request{Method: http.MethodGet, Path: path, ExpectRefusal: true}, check.Stray, "a path that the spec does not have")
	},
}
