package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// examples returns those of a parameter or a medium, whose schema is described.
func (b *builder) examples(n, described *source.Node) []any {
	var values []any
	if example := cmp.Or(n.Get("example"), n.Get("x-example")); !example.Absent() {
		values = append(values, b.value(example, described))
	}
	for example := range n.Get("examples").Members {
		example, _ = b.follow(example)
		if value := cmp.Or(example.Get("dataValue"), example.Get("value")); value != nil {
			values = append(values, b.value(value, described))
		}
	}
	return values
}

// value returns an example, a default or a member of an enum. A scalar whose
// type the schema does not allow is read as one that it does: YAML makes a
// number of `01234`, and generators quote the defaults of integers.
func (b *builder) value(n, described *source.Node) any {
	if n.Is(source.Array) || n.Is(source.Object) {
		id := n.Identity()
		if b.values[id] == nil {
			b.values[id] = n.Value()
		}
		return b.values[id]
	}
	types := cmp.Or(described.Get("type"), b.quietly(described).Get("type")).Strings()
	allows := func(name string) bool {
		return slices.ContainsFunc(types, func(t string) bool { return strings.EqualFold(t, name) })
	}
	numeric := allows(schema.Integer) || allows(schema.Number)
	switch {
	case n.Is(source.Null), n.Is(source.Number) && numeric, n.Is(source.Bool) && allows(schema.Boolean):
		return n.Value()
	case allows(schema.String):
		return n.Text
	}
	if number, ok := n.Number(); ok && numeric {
		return number
	}
	if flag, ok := n.Flag(); ok && allows(schema.Boolean) {
		return flag
	}
	return n.Value()
}
