package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// dynamicScope is what a $dynamicRef depends on: the resources that the way to
// a schema has passed through, of which only those that bring a new
// $dynamicAnchor count. A schema is built once for each scope that reaches it,
// so validation sees plain references. The empty scope is nil.
type dynamicScope struct {
	outer    *dynamicScope
	resource *source.Node
}

func dynamicAnchor(n *source.Node) string { return n.Get("$dynamicAnchor").String() }

// enter returns the scope inside the schema n.
func (b *builder) enter(outer *dynamicScope, n *source.Node) *dynamicScope {
	index := b.files.list[n.File].scopes
	if index == nil {
		return outer
	}
	resource := index.resourceOf[n.Identity()]
	isNew := func(anchored *source.Node) bool { return b.anchored(outer, dynamicAnchor(anchored)) == nil }
	if !slices.ContainsFunc(index.dynamic[resource], isNew) {
		return outer
	}
	inner := dynamicScope{outer, resource}
	if b.scopes[inner] == nil {
		b.scopes[inner] = new(inner)
	}
	return b.scopes[inner]
}

// anchored returns the schemas with a $dynamicAnchor of that name, in the outermost resource that has any.
func (b *builder) anchored(scope *dynamicScope, name string) []*source.Node {
	if scope == nil {
		return nil
	}
	found := b.anchored(scope.outer, name)
	if found != nil {
		return found
	}
	for _, anchored := range b.files.list[scope.resource.File].scopes.dynamic[scope.resource] {
		if dynamicAnchor(anchored) == name {
			found = append(found, anchored)
		}
	}
	return found
}

// dynamicTarget follows a $dynamicRef. That is a plain reference, unless it names a $dynamicAnchor.
func (b *builder) dynamicTarget(ref *source.Node) *schema.Schema {
	target, defect := b.step(ref)
	if target == nil {
		return b.lostSchema(ref, defect)
	}
	_, name, _ := strings.Cut(ref.Text, "#")
	if name == "" || dynamicAnchor(target) != name {
		return b.referred(ref)
	}
	anchored := b.anchored(b.enter(b.scope, target), name)
	if len(anchored) != 1 {
		return b.lostSchema(ref, b.reportOnce(ref, fmt.Sprintf("several schemas have the $dynamicAnchor %q; give each an $id of its own", name)))
	}
	return b.schema(anchored[0])
}
