package lifecycle

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
)

var alias = check.Check{
	ID: "lifecycle/alias",
	Doc: `A record is found by its name as well as by its id.

It judges the GETs for which apiconform.yaml gives an alias: the gjson path to the name in the record.`,
	Scope: check.Everywhere,
	Applies: func(c *check.Case) bool {
		if c.Op == nil {
			return !slices.ContainsFunc(c.Graph.Operations, hasAlias)
		}
		return hasAlias(c.Op)
	},
	Compares: true,
	Run:      checkAlias,
}

const giveAlias = "a gjson path to the name, as `alias` for a GET in apiconform.yaml"

func hasAlias(op *model.Operation) bool {
	return op.Config.Alias != "" && op.Effect == model.Read && op.OnRecord()
}

func checkAlias(c *check.Case) {
	if c.Op == nil {
		c.Omit("no GET is said to take a name in place of an id", giveAlias)
		return
	}
	byID, ok := c.Control()
	if !ok {
		return
	}
	if c.Round > 0 {
		byID = c.Send(check.Attempt{})
	}
	name := text(byID, c.Op.Config.Alias)
	if strings.Trim(name, ".") == "" || strings.Contains(name, "/") {
		c.Omit("the record has no name that can stand in a path", giveAlias)
		return
	}
	const sent = "the name in place of the id"
	p := c.Send(check.Attempt{Intent: check.Negotiated, Sent: sent, Move: func(ref model.Ref) model.Ref { return ref.WithID(name) }})
	f := check.Finding{Expected: "the record whose " + c.Op.Config.Alias + " that is", Actual: p.Excerpt(), Probe: p}
	switch {
	case !c.Answered(p, sent):
		return
	case !p.Succeeded():
		f.Cause, f.Message = "not found by name", p.Describe()+" to the name of a record that exists"
	case !strings.EqualFold(text(p, c.Op.Config.Alias), name):
		f.Cause, f.Message = "another record", p.Describe()+" with a record of another name"
	default:
		c.Pass()
		return
	}
	c.Report(f)
}
