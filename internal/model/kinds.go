package model

import (
	"slices"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Creatable returns the first resource with this noun that an operation creates, or nil.
func (g *Graph) Creatable(noun string) *Resource {
	if i := slices.IndexFunc(g.byNoun[noun], func(r *Resource) bool { return r.Create != nil }); i >= 0 {
		return g.byNoun[noun][i]
	}
	return nil
}

// sameRecords finds the resource whose records another path shows too, by the schema of their rows; or nil. The
// collaborators of a project are users, and /projects/{p}/comments/{id} is a comment that was made under a ticket.
func (g *Graph) sameRecords(r *Resource) *Resource {
	if r.Parent == nil || r.List == nil || r.List.List.Row == nil || r.List.List.Row.Name == "" {
		return nil
	}
	for _, other := range g.Resources {
		if other == r || other.Create == nil || other.Create.Target == other || other.List == nil || other.List.List.Row == nil || other.List.List.Row.Name != r.List.List.Row.Name {
			continue
		}
		keyed := len(r.Variables)-r.Inherited() == len(other.Variables)-other.Inherited() && IsID(r.Key().Name) == IsID(other.Key().Name)
		if keyed && (other.Parent == nil && (r.Replace == nil || r.Replace.Body == nil || other.Noun != r.Noun) || other.Noun == r.Noun && other.Within(r.Parent)) {
			return other
		}
	}
	return nil
}

// holdsSettings reports a plural below a record that is a part of it, such as /clients/{id}/timeouts: its writes take an object without a list.
func holdsSettings(route *Route) bool {
	return route.Resource != nil && !slices.ContainsFunc(route.Operations, func(op *Operation) bool {
		media := op.Body.Data()
		return op.Effect != Update || media == nil || media.Schema.Kind() != schema.Object || slices.ContainsFunc(paging.Inputs(op.Operation), func(in *paging.Input) bool {
			return in.Schema.Kind() == schema.Array || IsID(in.Leaf) || vocabulary.Inputs.Selector.Has(in.Holder)
		})
	})
}

// unusualKeys names the members that may address a record which has none of the usual ones: rule_name for {name}, or its title.
func (r *Resource) unusualKeys(record any) (names []string) {
	ending := headNoun(r.Key().Name)
	for _, name := range schema.Names(envelope.Fields(record)) {
		if vocabulary.Records.Key[ending] && (headNoun(name) == ending || ending == "name" && name == "title") {
			names = append(names, name)
		}
	}
	return names
}
