package lifecycle

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
)

var idempotency = check.Check{
	ID:     "lifecycle/idempotency",
	Source: "the spec",
	Doc: `Where a create takes an Idempotency-Key or a transactionId, a retry with the same one creates no second record.

The retry may get the first answer again, or be refused. A transactionId in the query is the one that the first answer gave, if it gave one. A header named transactionId is taken for a trace id, and not judged.`,
	Params: []profile.Param{
		{Name: "returned", Kind: profile.Bool, Doc: "Whether a create that takes a transactionId in its query must also return one."},
	},
	Applies:  func(c *check.Case) bool { return c.Op.CreatesOne() && retryKey(c) != nil },
	Sequence: true,
	Run:      checkIdempotency,
}

// retryKey is the parameter by which the operation recognises a retry, or nil.
func retryKey(c *check.Case) *spec.Parameter {
	for _, p := range c.Op.Parameters {
		if !vocabulary.Inputs.Idempotency.Has(p.Name) || p.In == spec.InPath {
			continue
		}
		if words.Fold(p.Name) != "transactionid" {
			return p
		}
		if _, refers := c.Graph.Reference(c.Op, []string{p.Name}, p.Schema); p.In == spec.InQuery && !refers {
			return p
		}
	}
	return nil
}

func checkIdempotency(c *check.Case) {
	control, ok := c.Control()
	if !ok {
		return
	}
	key := retryKey(c)
	first, value := control, control.Input.Params[key]
	switch issued := text(control, key.Name); {
	case key.In == spec.InQuery && issued != "":
		value = model.Typed(key.Schema, issued)
	case key.In == spec.InQuery && c.Setting.Bool("returned"):
		c.Report(check.Finding{Cause: "no " + key.Name, Message: control.Describe() + " without a " + key.Name + " to retry with", Actual: control.Excerpt(), Probe: control})
		return
	default:
		var err error
		if value, err = c.Requests().UniqueValue(key); err != nil {
			c.OmitFor(err)
			return
		}
		first = c.Send(check.Attempt{Sent: "a fresh " + key.Name, Input: func(in *wire.Input) { in.Params[key] = value }})
	}
	if worked(c, first) {
		cause := "a retry with the same " + key.Name
		judgeRetry(c, first, repeat(c, first, cause, map[*spec.Parameter]any{key: value}), cause)
	}
}

func judgeRetry(c *check.Case, first, retry *check.Probe, cause string) {
	switch {
	case !c.Answered(retry, cause):
	case !retry.Succeeded():
		c.Pass()
	case len(first.Made) == 0 || len(retry.Made) == 0:
		c.Omit("the answers do not show which records were created", nameTheID)
	case retry.Made[0].Key() == first.Made[0].Key():
		c.Pass()
	default:
		c.Report(check.Finding{
			Cause: "created again", Message: retry.Describe() + " and created a second record",
			Expected: first.Made[0].String() + " again, or a refusal", Actual: retry.Made[0].String(), Probe: retry,
			Related: []model.Ref{first.Made[0].Ref},
		})
	}
}
