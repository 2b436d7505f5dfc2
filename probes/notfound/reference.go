package notfound

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var absentReference = check.Check{
	ID:     "not-found/reference",
	Source: "RFC 9110, 15.6",
	Doc: `A write whose input refers to a record that does not exist does not crash the service.

It may be refused with any 4xx, or be accepted. The id is well formed, and a GET has shown that no record has it.`,
	Applies: func(c *check.Case) bool {
		writes := c.Op.Effect == model.Create || c.Op.Effect == model.Update || c.Op.Effect == model.Action
		return writes && len(referencesByID(c)) > 0
	},
	Unseen: "the request holds no id of another record that could be replaced",
	Run:    checkAbsentReference,
}

// mostReferences of one operation are tried.
const mostReferences = 4

// referencesByID leaves out those by name, for which a service may make the record, and those to
// a parent, under which no path would lead to the run's record any more.
func referencesByID(c *check.Case) []variation.Reference {
	return slices.DeleteFunc(variation.References(c.Graph, c.Op), func(r variation.Reference) bool {
		own := cmp.Or(c.Op.Acts(), c.Op.Target)
		return r.Field != "" || own != nil && own != r.Resource && own.Within(r.Resource)
	})
}

func checkAbsentReference(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	own, ok := variation.OwnRecord(c)
	if !ok || own.Resource.Rule {
		c.Omit("only a record of the run's own that is no rule is made to refer to an absent one", check.NothingToDo)
		return
	}
	references := referencesByID(c)
	for _, reference := range references[:min(len(references), mostReferences)] {
		if id, ok := absentKey(c, reference); ok {
			referTo(c, reference, id)
		}
	}
}

// absentKey has the form of a real key: that of a record of the run's own, or else of a listed one.
func absentKey(c *check.Case, reference variation.Reference) (string, bool) {
	like, err := c.Records().Shared(reference.Resource)
	if err != nil {
		for like = range c.Records().Existing(reference.Resource) {
			err = nil
			break
		}
	}
	if err == nil {
		like, err = c.Records().AbsentLike(like.Ref)
	}
	if err != nil {
		c.OmitFor(err)
		return "", false
	}
	s := reference.Slot.Schema
	return like.ID(), len(s.Validate(model.Typed(s, like.ID()), schema.Request)) == 0
}

func referTo(c *check.Case, reference variation.Reference, id string) {
	cause := reference.Slot.Where() + " names no record"
	a := reference.To(id, cause)
	a.Intent = check.Invalid
	p := c.Send(a)
	if value, _ := reference.Slot.In(p.Input); p.Status != 0 && !schema.Equal(value, model.Typed(reference.Slot.Schema, id)) {
		return
	}
	if p.Crashed() && a.Full && c.Send(check.Attempt{Intent: check.Invalid, Full: true}).Crashed() {
		c.Inconclusive(p)
		return
	}
	if c.Answered(p, cause) {
		c.Pass()
	}
	// Other records may hide one whose reference leads nowhere, so it gets a real one again.
	if p.Succeeded() && c.Op.Effect == model.Update {
		c.Send(check.Attempt{Intent: check.Negotiated, Target: &p.Target, Full: !reference.Slot.Required})
	}
}
