package lifecycle

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var deleteReferred = check.Check{
	ID:     "lifecycle/delete-referred",
	Source: "RFC 9110, 15.5.10 and 15.6",
	Doc: `Deleting a record that another refers to does not crash the service, as it does where a foreign key is the only check.

The service may refuse, delete both, or leave the other as it is. Both records are the run's own.`,
	Applies: func(c *check.Case) bool {
		return c.Op.Target != nil && c.Op == c.Op.Target.Delete && len(referrers(c, 1)) > 0
	},
	Run: checkDeleteReferred,
}

// referrer is a create with an input that names a record.
type referrer struct {
	create *model.Operation
	input  variation.Reference
}

// referrers finds up to n kinds of record that refer to the operation's own, and that can be deleted without it.
func referrers(c *check.Case, n int) []referrer {
	var found []referrer
	for _, r := range c.Graph.Referring(c.Op.Target) {
		if !r.Create.CreatesOne() || r.Delete == nil || r.Rule || r.Within(c.Op.Target) && r != c.Op.Target {
			continue
		}
		inputs := variation.References(c.Graph, r.Create)
		if i := slices.IndexFunc(inputs, func(in variation.Reference) bool { return in.Resource == c.Op.Target }); i >= 0 {
			if found = append(found, referrer{r.Create, inputs[i]}); len(found) == n {
				break
			}
		}
	}
	return found
}

func checkDeleteReferred(c *check.Case) {
	// Each kind gets a record of its own, since a check for one kind would hide the lack of one for another.
	for _, from := range referrers(c, mostDependants) {
		if held := c.Policy.Creates(from.create.Resource); held != nil {
			c.OmitFor(held)
			continue
		}
		target, ok := fresh(c)
		if !ok {
			return
		}
		other, ok := from.referTo(c, target)
		if !ok {
			continue
		}
		cause := "a record that one at " + other.Resource.Template + " refers to"
		if p := c.Send(check.Attempt{Intent: check.Invalid, Sent: cause, Target: &target}); c.Answered(p, cause) {
			c.Pass()
		}
		c.Records().Discard(other)
	}
}

func (from referrer) referTo(c *check.Case, target records.Target) (records.Target, bool) {
	key := target.ID()
	if field := from.input.Field; field != "" {
		value, ok := envelope.Field(target.Data, field)
		if !ok {
			value, _ = envelope.Field(target.Sent, field)
		}
		if key = envelope.Text(value); key == "" {
			return records.Target{}, false
		}
	}
	p := c.On(from.create).Send(from.input.To(key, "a reference to the new record"))
	switch {
	case !c.Delivered(p):
	case len(p.Made) == 0 || p.Made[0].Repeated:
		c.Omit("no record could be made that refers to it: "+from.create.Name()+" "+p.Describe(), records.Remedy(from.create, p.MeantStatus()))
	default:
		return records.Target{Record: p.Made[0]}, true
	}
	return records.Target{}, false
}
