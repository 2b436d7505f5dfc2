package request

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// These checks differ only in which of the generator's changes they send.

const unconstrained = "the spec rules out no value of this kind"

var wrongType = check.Check{
	ID:       "request/wrong-type",
	Source:   source,
	Doc:      `A value of another type in the body is refused, and so is null where the schema does not allow it. Mere coercion, as of 5 for "5", is a warning, and so is accepting null for an optional property or as the whole body.`,
	Params:   check.Refusal,
	Requires: check.Needs{variation.InPlace, variation.Full, variation.InMedia, variation.Invalid},
	Applies:  hasSchema,
	Unseen:   unconstrained,
	Run: func(c *check.Case) {
		sendChanges(c, func(change generate.Change) bool { return inBody(change, generate.WrongType, generate.Null) })
		judgeNullBody(c)
	},
}

var missingRequired = check.Check{
	ID:       "request/missing-required",
	Source:   source,
	Doc:      "A request without one of its required properties or parameters is refused.",
	Params:   check.Refusal,
	Requires: check.Needs{variation.InPlace, variation.Full, variation.InMedia, variation.Invalid},
	Applies: func(c *check.Case) bool {
		return hasSchema(c) || slices.ContainsFunc(c.Op.Parameters, func(p *spec.Parameter) bool { return p.Required && p.In != spec.InPath })
	},
	Unseen: unconstrained,
	Run: func(c *check.Case) {
		sendChanges(c, func(change generate.Change) bool { return change.Kind == generate.Missing })
	},
}

var constraint = check.Check{
	ID:     "request/constraint",
	Source: source,
	Doc: `A value in the body that lies just outside a bound, length, enum, pattern, multipleOf or uniqueItems is refused, and so is an extra property where the schema forbids one.

A bad format or a repeated item that is accepted is a warning. An integer past 64 bits must not crash the service.`,
	Params:   check.Refusal,
	Requires: check.Needs{variation.InPlace, variation.Full, variation.InMedia, variation.Invalid},
	Applies:  hasSchema,
	Unseen:   unconstrained,
	Run: func(c *check.Case) {
		sendChanges(c, func(change generate.Change) bool {
			return inBody(change, generate.Constraint, generate.BadFormat, generate.ExtraProperty, generate.Overflow) && !pagingRange(c, change)
		})
	},
}

var parameter = check.Check{
	ID:     "request/parameter",
	Source: source,
	Doc: `A path, query, header or cookie parameter that breaks its schema is refused. A malformed id may get 404.

Where the schema allows an integer past 64 bits, only a crash fails. The ranges of paging parameters belong to the pagination family, which lets a service clamp them.`,
	Params:   check.Refusal,
	Requires: check.Needs{variation.InPlace, variation.Full, variation.InMedia, variation.Invalid},
	Applies:  func(c *check.Case) bool { return len(c.Op.Parameters) > 0 },
	Unseen:   unconstrained,
	Run: func(c *check.Case) {
		sendChanges(c, func(change generate.Change) bool {
			return change.Slot.Param != nil && change.Kind != generate.Missing && !pagingRange(c, change)
		})
	},
}

func pagingRange(c *check.Case, change generate.Change) bool {
	return c.Op.List.Turns(change.Slot.Name) && (change.Kind == generate.Constraint || change.Kind == generate.BadFormat)
}
