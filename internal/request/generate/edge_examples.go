package generate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// mostExamples of one body or parameter are tried.
const mostExamples = 8

// exampleEdges has a change for each example of a body or a parameter.
func (s *site) exampleEdges() []Change {
	if len(s.Path) > 0 || s.level > 0 || s.inPath() || s.unsure {
		return nil
	}
	examples := slices.Concat(s.hints, s.flat.Examples)
	var changes []Change
	for i, example := range examples[:min(len(examples), mostExamples)] {
		// Unlike other valid changes, a Branch may hold pinned values.
		c := s.change(Branch, EdgeExample, fmt.Sprintf("follows its example %d of %d", i+1, len(examples)), func(b *builder, current any) []any {
			if v, ok := b.adapted(s.place, example); ok && !schema.Equal(v, current) {
				return []any{b.keepingToken(v, current)}
			}
			return nil
		})
		c.detail = strconv.Itoa(i + 1)
		changes = append(changes, c)
	}
	return changes
}

// adapted returns an example with the run's own values wherever it could name a record or an address, or raise a flag.
// It is false for a part to leave out.
func (b *builder) adapted(p place, example any) (any, bool) {
	if b.omits(p) {
		return nil, false
	}
	if b.opts.Value != nil {
		if v, ok := b.opts.Value(p.Slot); ok {
			return retyped(p.Schema, schema.Clone(v)), true
		}
	}
	flat := p.Schema.For(example, schema.Request).Flat()
	switch v := example.(type) {
	case map[string]any:
		members := map[string]any{}
		for _, name := range schema.Names(v) {
			if child := p.member(flat, name); !child.Schema.Flat().ReadOnly {
				if member, ok := b.adapted(child, v[name]); ok {
					members[name] = member
				}
			}
		}
		return members, true
	case []any:
		items := []any{}
		for i := range v {
			if item, ok := b.adapted(p.item(flat, i), v[i]); ok {
				items = append(items, item)
			}
		}
		return items, true
	}
	text, isText := example.(string)
	sense := senseOf(nameOf(p.Name), flat)
	own := b.opts.Unique && (isText && b.mustBeOwn(p, flat, sense) || identifies(p) || example == true)
	switch {
	case len(flat.Enum) > 0, example == nil:
	case own, isText && sense.addresses(), b.opts.Admit != nil && !b.opts.Admit(p.Slot, example):
		p.variant++ // The first choice would be an example again.
		v, err := b.value(p)
		return v, err == nil
	case isText:
		return withReservedHosts(text), true
	}
	return example, true
}

// keepingToken gives a body that has lost the run's token the members that held it.
func (b *builder) keepingToken(body, former any) any {
	if !b.holdsToken(former) || b.holdsToken(body) {
		return body
	}
	members, isObject := body.(map[string]any)
	marked, wasObject := schema.Clone(former).(map[string]any)
	if !isObject || !wasObject {
		return former
	}
	maps.DeleteFunc(marked, func(_ string, v any) bool { return !b.holdsToken(v) })
	maps.Copy(members, marked)
	return members
}

// Example returns an example of an operation's body, counted from 1, fit to be sent. It is nil where there is none that is valid.
func (g *Generator) Example(op *spec.Operation, opts Options, n int) any {
	b := g.builder(op, opts)
	if b.media, _ = MediaFor(op, opts); b.media == nil {
		return nil
	}
	examples := slices.Concat(b.media.Examples, b.media.Schema.Flat().Examples)
	if n > len(examples) || !valid(b.media.Schema, examples[n-1]) {
		return nil
	}
	body, _ := b.adapted(b.bodyPlace(), examples[n-1])
	return body
}
