package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// builtSchema ties a schema to the node that it is made from.
type builtSchema struct {
	part
	schema *schema.Schema
	node   *source.Node
	scope  *dynamicScope
}

// schemaKey tells schemas apart. One node means different things in different dynamic scopes.
type schemaKey struct {
	node  source.Identity
	scope *dynamicScope
}

// schema returns the one schema of a node, or nil for an absent node. It is
// empty until finishSchemas: that way cycles and long chains need no recursion.
func (b *builder) schema(n *source.Node) *schema.Schema {
	if n.Absent() {
		return nil
	}
	name, scope := "", b.enter(b.scope, n)
	for hops := 0; b.onlyRefers(n); hops++ {
		ref := refOf(n)
		if hops == maxHops {
			return b.lostSchema(ref, b.reportCircle(ref))
		}
		target, defect := b.step(ref)
		if target == nil {
			return b.lostSchema(ref, defect)
		}
		// The name of a file gives way to that of the component that points to it.
		if strings.Contains(ref.Text, "#") || name == "" {
			name = cmp.Or(componentName(ref.Text), name)
		}
		n, scope = target, b.enter(scope, target)
	}
	return b.schemaAt(n, name, scope)
}

func (b *builder) schemaAt(n *source.Node, name string, scope *dynamicScope) *schema.Schema {
	key := schemaKey{n.Identity(), scope}
	built := b.schemas[key]
	if built == nil {
		built = &builtSchema{node: n, scope: scope, schema: &schema.Schema{Position: b.files.position(n)}}
		b.schemas[key] = built
		if scope != nil {
			b.files.afford() // Scopes can multiply schemas.
		}
		b.built = append(b.built, built)
	}
	built.schema.Name = cmp.Or(built.schema.Name, name)
	b.use(&built.part)
	return built.schema
}

func (b *builder) lostSchema(at *source.Node, defect string) *schema.Schema {
	return &schema.Schema{Position: b.files.position(at), Defect: defect}
}

// onlyRefers reports whether a schema is a $ref with nothing beside it that counts.
func (b *builder) onlyRefers(n *source.Node) bool {
	if refOf(n) == nil {
		return false
	}
	for member := range n.Members {
		if b.countsBesideRef(member) {
			return false
		}
	}
	return true
}

// countsBesideRef reports whether a sibling of $ref applies. Before OpenAPI
// 3.1 none does, but those that can only mean to qualify the target are honoured.
func (b *builder) countsBesideRef(member *source.Node) bool {
	switch member.Key {
	case "nullable", "x-nullable", "readOnly", "writeOnly":
		return member.True()
	case "xml":
		return true
	case "$ref", "$id", "$anchor", "$dynamicAnchor", "$schema", "$defs", "$comment", "definitions",
		"title", "summary", "description", "externalDocs":
		return false
	}
	return b.format.refSiblings && !strings.HasPrefix(member.Key, "x-")
}

// finishSchemas fills every schema that was asked for, and those that they ask for.
func (b *builder) finishSchemas() {
	for i := 0; i < len(b.built) && !b.files.stopped(); i++ {
		b.current, b.scope = &b.built[i].part, b.built[i].scope
		b.fill(b.built[i].schema, b.built[i].node)
	}
}

func (b *builder) fill(s *schema.Schema, n *source.Node) {
	if n.Is(source.Bool) {
		s.Never = !n.True()
		return
	}
	if !n.Is(source.Object) {
		if !n.Is(source.Array) || len(n.Children) > 0 {
			b.flaw(s, n, "%s should be a schema", label(n))
		}
		return
	}
	if ref := refOf(n); ref != nil {
		s.AllOf = append(s.AllOf, b.referred(ref))
		n = b.withoutIgnored(n)
	}
	for member := range n.Members {
		b.keyword(s, n, member)
	}
	b.enumOfItems(s, n)
	if s.Format == "date-time" && b.files.options.OwnTimes {
		s.Format = OwnTime
	}
	// AutoRest's way to say "a file".
	if s.Format == "file" && len(s.Properties) == 0 && slices.Equal(s.Types, []string{schema.Object}) {
		s.Types, s.Format = []string{schema.String}, "binary"
	}
	if n.Get("nullable").True() || n.Get("x-nullable").True() {
		allowNull(s)
	}
}

// referred returns the target of a reference alone, whatever stands beside it.
func (b *builder) referred(ref *source.Node) *schema.Schema {
	target, defect := b.step(ref)
	if target == nil {
		return b.lostSchema(ref, defect)
	}
	s := b.schema(target)
	if !b.onlyRefers(target) {
		s.Name = cmp.Or(s.Name, componentName(ref.Text))
	}
	return s
}

func (b *builder) withoutIgnored(n *source.Node) *source.Node {
	if b.format.refSiblings {
		return n
	}
	kept := *n
	kept.Children = slices.DeleteFunc(slices.Clone(n.Children), func(member source.Node) bool { return !b.countsBesideRef(&member) })
	return &kept
}

// flaw reports a keyword that cannot be used. The rest of the schema stands.
func (b *builder) flaw(s *schema.Schema, at *source.Node, format string, args ...any) {
	s.Defect = cmp.Or(s.Defect, b.report(at, format, args...))
}

// allowNull makes null valid, as authors mean by `nullable`. Read strictly it
// would have no effect beside an enum or a composition.
func allowNull(s *schema.Schema) {
	if len(s.AllOf)+len(s.AnyOf)+len(s.OneOf) == 0 && s.Not == nil && s.If == nil && s.Discriminator == nil {
		if len(s.Types) > 0 && !slices.Contains(s.Types, schema.Null) {
			s.Types = append(s.Types, schema.Null)
		}
		if len(s.Enum) > 0 && !slices.Contains(s.Enum, nil) {
			s.Enum = append(s.Enum, nil)
		}
		return
	}
	value := *s
	value.Name = ""
	*s = schema.Schema{
		Name: s.Name, Position: s.Position, Defect: s.Defect,
		ReadOnly: s.ReadOnly, WriteOnly: s.WriteOnly, Deprecated: s.Deprecated, Default: s.Default, Examples: s.Examples,
		AnyOf: []*schema.Schema{&value, {Position: s.Position, Types: []string{schema.Null}}},
	}
}

// enumOfItems moves an enum of scalars from an array, which it would make
// impossible, to the items. Springfox and swaggo put it there.
func (b *builder) enumOfItems(s *schema.Schema, n *source.Node) {
	isArray := func(value any) bool { _, ok := value.([]any); return ok }
	if len(s.Enum) == 0 || !slices.Equal(s.Types, []string{schema.Array}) || slices.ContainsFunc(s.Enum, isArray) {
		return
	}
	s.Enum = nil
	items := n.Get("items")
	if items.Get("enum") != nil || refOf(items) != nil {
		return
	}
	narrowed := &schema.Schema{Position: s.Position}
	for value := range n.Get("enum").Items {
		narrowed.Enum = append(narrowed.Enum, b.value(value, items))
	}
	if s.Items != nil {
		narrowed.AllOf = []*schema.Schema{s.Items}
	}
	s.Items = narrowed
}
