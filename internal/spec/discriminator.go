package spec

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// discriminator reads that of the schema n. Swagger 2.0 gives just the property's name.
func (b *builder) discriminator(n, member *source.Node) *schema.Discriminator {
	d := &schema.Discriminator{Property: cmp.Or(member.Get("propertyName"), member).String()}
	if d.Property == "" {
		b.report(member, "the discriminator names no property, and is left out")
		return nil
	}
	names, targets := map[string]bool{}, map[*schema.Schema]bool{}
	add := func(name string, target *schema.Schema) {
		names[name], targets[target] = true, true
		d.Mapping = append(d.Mapping, schema.Property{Name: name, Schema: target})
	}
	for entry := range member.Get("mapping").Members {
		add(entry.Key, b.referred(entry))
	}
	for _, implicit := range b.implicitMapping(n) {
		if implicit.Name != "" && !names[implicit.Name] && !targets[implicit.Schema] && b.files.afford() {
			add(implicit.Name, implicit.Schema)
		}
	}
	return d
}

// implicitMapping names the branches of n or, where it has none, the components that extend it.
func (b *builder) implicitMapping(n *source.Node) []schema.Property {
	var mapping []schema.Property
	branches := slices.AppendSeq(slices.Collect(n.Get("oneOf").Items), n.Get("anyOf").Items)
	for _, branch := range branches {
		if ref := refOf(branch); ref != nil {
			mapping = append(mapping, schema.Property{Name: claimedName(b.quietly(branch), componentName(ref.Text)), Schema: b.referred(ref)})
		}
	}
	if len(branches) > 0 {
		return mapping
	}
	for _, heir := range b.descendants(n) {
		s := b.schema(heir)
		s.Name = cmp.Or(s.Name, heir.Key)
		mapping = append(mapping, schema.Property{Name: claimedName(b.quietly(heir), heir.Key), Schema: s})
	}
	return mapping
}

// claimedName honours the extensions by which Swagger 2.0 tools made up for the lack of `mapping`.
func claimedName(n *source.Node, name string) string {
	return cmp.Or(n.Get("x-discriminator-value").String(), n.Get("x-ms-discriminator-value").String(), name)
}

// descendants returns the components that extend n through allOf, at any remove.
func (b *builder) descendants(n *source.Node) []*source.Node {
	if b.heirs == nil {
		b.indexHeirs()
	}
	found, seen := []*source.Node{n}, map[source.Identity]bool{n.Identity(): true}
	for i := 0; i < len(found); i++ {
		for _, heir := range b.heirs[b.quietly(found[i]).Identity()] {
			if id := b.quietly(heir).Identity(); !seen[id] {
				seen[id], found = true, append(found, heir)
			}
		}
	}
	return found[1:]
}

func (b *builder) indexHeirs() {
	b.heirs = map[source.Identity][]*source.Node{}
	for component := range b.quietly(b.files.components()).Members {
		for parent := range b.quietly(component).Get("allOf").Items {
			if refOf(parent) != nil {
				id := b.quietly(parent).Identity()
				b.heirs[id] = append(b.heirs[id], component)
			}
		}
	}
}

// quietly follows references as far as they go, and reports nothing: no
// operation may be using the component that it looks at.
func (b *builder) quietly(n *source.Node) *source.Node {
	for hops := 0; refOf(n) != nil && hops < maxHops; hops++ {
		target, err := b.files.resolve(refOf(n))
		if err != nil {
			break
		}
		n = target
	}
	return n
}
