package compat

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// pairing matches each operation with the same one in the released spec.
type pairing struct {
	released map[*spec.Operation]*spec.Operation
	// removed are the released operations that have no match.
	removed []*spec.Operation
	// rebased is set where some were found only by leaving out the base paths.
	rebased bool
}

var pairedOperations = &check.Shared[*pairing]{
	Name: "compat pairing", Done: check.OncePerRun,
	Run: func(c *check.Case) *pairing {
		before, after := locate.Prefix(c.Against, nil, ""), locate.Prefix(c.Graph.Document, nil, "")
		inUse := func(op *spec.Operation) string { return c.Graph.Of(op).Prefix }
		none := func(*spec.Operation) string { return "" }

		p := &pairing{released: map[*spec.Operation]*spec.Operation{}, removed: slices.Clone(c.Against.Operations)}
		p.match(c.Graph.Document, before, after)
		p.match(c.Graph.Document, before, inUse)
		if len(p.released) == 0 {
			p.match(c.Graph.Document, none, none)
			p.rebased = len(p.released) > 0
		}
		return p
	},
}

// match pairs those that are left and have the same address. Where several
// have, as /{id} and /{slug} do, one with the very same path goes first.
func (p *pairing) match(doc *spec.Document, before, after func(*spec.Operation) string) {
	for _, address := range []func(*spec.Operation, string) string{exactAddress, looseAddress} {
		open := map[string][]*spec.Operation{}
		for _, op := range doc.Operations {
			if key := address(op, after(op)); p.released[op] == nil {
				open[key] = append(open[key], op)
			}
		}
		p.removed = slices.DeleteFunc(p.removed, func(old *spec.Operation) bool {
			key := address(old, before(old))
			if len(open[key]) == 0 {
				return false
			}
			p.released[open[key][0]], open[key] = old, open[key][1:]
			return true
		})
	}
}

func exactAddress(op *spec.Operation, prefix string) string {
	return op.Method + " " + prefix + cmp.Or(op.Written, op.Path)
}

var variable = regexp.MustCompile(`\{[^{}]*\}`)

// looseAddress leaves out the names of variables and a trailing slash, and keeps what else selects the operation.
func looseAddress(op *spec.Operation, prefix string) string {
	parts := []string{op.Method, strings.TrimSuffix(variable.ReplaceAllString(prefix+op.Path, "{}"), "/")}
	if _, fragment, ok := strings.Cut(op.Written, "#"); ok {
		parts = append(parts, fragment)
	}
	for _, p := range op.Parameters {
		if p.Fixed {
			parts = append(parts, p.Name+string(schema.Encode(p.Schema.Enum)))
		}
	}
	return strings.Join(parts, " ")
}
