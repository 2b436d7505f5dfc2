package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// Reference is a foreign key: an input that names a record.
type Reference struct {
	Resource *Resource
	// Field is the record's member to send, or "" for the id in its path.
	Field string
	Link  LinkForm
}

// Reference resolves an input of an operation, given the names that lead to it:
// authorId, author_ids, author.id, or a number or UUID called author.
func (g *Graph) Reference(op *Operation, names []string, s *schema.Schema) (Reference, bool) {
	if mute := func(name string) bool { return name == "0" || name == "data" }; slices.ContainsFunc(names, mute) {
		names = slices.DeleteFunc(slices.Clone(names), mute)
	}
	kind := s.Kind()
	if len(names) == 0 || kind != schema.String && kind != schema.Integer && kind != schema.Number || len(s.Flat().Enum) > 0 {
		return Reference{}, false
	}
	if reference, ok := g.byLink(op, names, s); ok && kind == schema.String {
		return reference, true
	}
	if reference, ok := g.byNaturalKey(op, names); ok && kind == schema.String {
		return reference, true
	}
	if kind != schema.Integer && s.Flat().Format != "uuid" && !endsInKeyWord(names[len(names)-1]) {
		return Reference{}, false
	}
	parts := words.Split(names[len(names)-1])
	if len(parts) == 1 && vocabulary.Records.ID[parts[0]] && len(names) > 1 {
		parts = append(words.Split(names[len(names)-2]), parts[0])
	}
	if len(parts) == 0 {
		return Reference{}, false
	}
	field := ""
	if last := parts[len(parts)-1]; isKeyWord(last) {
		field, parts = words.Noun(last), parts[:len(parts)-1]
	} else if words.Plural(last) && !isItemOfList(names, op) {
		return Reference{}, false
	}
	r := g.named(op, parts, field != "")
	// The first record of a kind can require no other: the rate_limit of a new rate limit is a number.
	if r == nil || field == "" && r.Create == op && op.Body.JSON() != nil && slices.Contains(op.Body.JSON().Schema.Flat().Required, names[0]) {
		return Reference{}, false
	}
	if field == "" || r.IsKey(field) && (field != "id" || IsID(r.Key().Name)) {
		return Reference{Resource: r}, true
	}
	return Reference{Resource: r, Field: field}, vocabulary.Records.ID[field]
}

// byNaturalKey covers a text that is named after a resource, where that resource's create requires a member of the same
// name: the dictType of an entry is the dictType of a record at /dict/type.
func (g *Graph) byNaturalKey(op *Operation, names []string) (Reference, bool) {
	parts := words.Split(names[0])
	if len(names) > 1 || len(parts) == 0 || op.Effect == Read {
		return Reference{}, false
	}
	for _, r := range slices.Concat(g.byNoun[words.Noun(names[0])], g.byNoun[words.Noun(parts[len(parts)-1])]) {
		// The key of one kind of keys does not name a key of another.
		if own := op.Acts(); own != nil && own.Noun == r.Noun || r.Create == nil || r.Create.Body.Data() == nil || !strings.HasSuffix(words.Fold(familyOf(nil, r.tail).nouns), words.Noun(names[0])) {
			continue
		}
		if slices.Contains(r.Create.Body.Data().Schema.Flat().Required, names[0]) {
			return Reference{Resource: r, Field: names[0]}, true
		}
	}
	return Reference{}, false
}

// isItemOfList tells `authors: [1]` from `pages: 300`, which only counts.
func isItemOfList(names []string, op *Operation) bool {
	media := op.Body.Data()
	if media == nil {
		return false
	}
	return media.Schema.Property(names[len(names)-1]).Kind() == schema.Array
}

// named finds the resource that some words stand for. With a key word behind
// them, a qualifier may come first: billingAddressId.
func (g *Graph) named(op *Operation, parts []string, keyed bool) *Resource {
	if keyed && len(parts) == 1 && parts[0] == "parent" {
		return op.Acts()
	}
	for len(parts) > 0 {
		var best *Resource
		for _, r := range g.byNoun[words.Noun(strings.Join(parts, " "))] {
			if (r.Create != nil || r.List != nil) && (best == nil || closeness(op, r) > closeness(op, best)) {
				best = r
			}
		}
		if best != nil || !keyed {
			return best
		}
		parts = parts[1:]
	}
	return nil
}

// closeness prefers the resource whose path shares most with the operation's, then the least nested.
func closeness(op *Operation, r *Resource) int {
	own, other := outline(op), segments(r.shape)
	shared := 0
	for shared < min(len(own), len(other)) && shapeOf(own[shared]) == other[shared] {
		shared++
	}
	return 100*shared - len(other)
}

// Acts is the resource whose records the operation's body describes, or nil.
func (o *Operation) Acts() *Resource {
	if o.Resource != nil {
		return o.Resource
	}
	if o.OnRecord() || o.Key != nil {
		return o.Target
	}
	return nil
}

// Handles is the resource whose records the operation's inputs may name by their own id, or nil.
func (o *Operation) Handles() *Resource {
	if o.ChangesAll() {
		return cmp.Or(o.Resource, o.Route.Holds)
	}
	return o.Acts()
}
