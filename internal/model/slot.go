package model

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// InBody is the location of a slot that is no parameter.
const InBody spec.Location = "body"

// Slot is a place in a request that takes the key of a record.
type Slot struct {
	Resource *Resource
	*paging.Input
}

// In says where the slot is.
func (s *Slot) In() spec.Location {
	if s.Param == nil {
		return InBody
	}
	return s.Param.In
}

// Many reports a slot that takes a list of keys.
func (s *Slot) Many() bool { return s.Schema.Kind() == schema.Array }

// where names the slot for a reader: "the query (id)".
func (s *Slot) where() string {
	if s.String() == "" {
		return "the body"
	}
	return "the " + string(s.In()) + " (" + s.String() + ")"
}

// Fill puts a key into a request.
func (s *Slot) Fill(in *wire.Input, key string) { s.Set(in, Typed(s.Schema, key)) }

// Keys returns every key that a service could read from the slot, however it is spelt or repeated.
// A value that is no key at all, such as null or an object, is returned as "".
func (s *Slot) Keys(query url.Values, header http.Header, body any) []string {
	var keys []string
	var add func(value any)
	add = func(value any) {
		if items, ok := value.([]any); ok && len(items) > 0 {
			for _, item := range items {
				add(item)
			}
		} else if value == nil {
			keys = append(keys, "")
		} else {
			keys = append(keys, strings.Split(envelope.Text(value), ",")...)
		}
	}
	// Frameworks bind the query and the body to one object, so a key counts in either.
	for name, values := range query {
		if s.Name != "" && words.Fold(name) == words.Fold(s.Name) {
			for _, value := range values {
				add(value)
			}
		}
	}
	if s.In() == spec.InHeader {
		for _, value := range header.Values(s.Name) {
			add(value)
		}
	}
	path := s.Path
	if s.Param != nil {
		path = []string{s.Name}
	}
	for _, value := range valuesAt(body, path) {
		add(value)
	}
	return keys
}

// valuesAt follows a path of members, whatever their case and punctuation.
func valuesAt(value any, path []string) []any {
	if len(path) == 0 {
		return []any{value}
	}
	var found []any
	object, _ := value.(map[string]any)
	for _, name := range schema.Names(object) {
		if words.Fold(name) == words.Fold(path[0]) {
			found = append(found, valuesAt(object[name], path[1:])...)
		}
	}
	return found
}

// keyInputs lists the inputs that could hold the key of the record that an operation is about.
// Those inside another record, such as dept.id, name that one.
func keyInputs(op *Operation, noun string) []*paging.Input {
	inputs := paging.Inputs(op.Operation)
	if media := op.Body.Data(); media != nil && media.Schema != nil && media.Schema.Kind() != schema.Object && media.Schema.Kind() != "" {
		inputs = append(inputs, paging.WholeBody(media))
	}
	return slices.DeleteFunc(inputs, func(in *paging.Input) bool {
		inside := in.Holder != "" && !vocabulary.Records.Wrapper.Has(in.Holder) && !vocabulary.Paging.NeutralHolder.Has(in.Holder) && words.Noun(in.Holder) != noun
		kind := cmp.Or(in.Schema.Flat().Items, in.Schema).Kind()
		keyed := kind == schema.String || kind == schema.Integer || kind == schema.Number || kind == "" && in.Name != ""
		return inside || !keyed || in.Param != nil && in.Param.In == spec.InCookie || len(in.Schema.Flat().Enum) > 0
	})
}

// keySlot finds the input that takes the key of a resource's records, or nil.
func keySlot(op *Operation, r *Resource) *Slot {
	for _, in := range keyInputs(op, r.Noun) {
		// Where the key is a name, the member `id` is another value.
		if name := words.Noun(in.Leaf); in.Name == "" || r.IsKey(name) && IsID(in.Leaf) == IsID(r.Key().Name) || name == words.Noun(r.Key().Name) {
			return &Slot{r, in}
		}
	}
	return nil
}

// Consumes lists the slots of an operation: the variables of its path, its Key, and its references to other records.
func (g *Graph) Consumes(op *Operation) []*Slot {
	var slots []*Slot
	for r := op.Route.Resource; r != nil; r = r.Parent {
		for _, v := range slices.Backward(op.Variables[min(r.Inherited(), len(op.Variables)):min(len(r.Variables), len(op.Variables))]) {
			slots = slices.Insert(slots, 0, &Slot{r, &paging.Input{Name: v.Name, Param: v, Schema: v.Schema, Required: true}})
		}
	}
	if op.Key != nil {
		slots = append(slots, op.Key)
	}
	for _, in := range paging.Inputs(op.Operation) {
		names := in.Path
		if in.Param != nil {
			names = slices.Concat([]string{in.Param.Name}, names)
		}
		reference, ok := g.Reference(op, names, cmp.Or(in.Schema.Flat().Items, in.Schema))
		if !ok && op.ChangesListed() && op.Resource.IsKey(words.Noun(in.Name)) {
			reference, ok = Reference{Resource: op.Resource}, true
		}
		if ok && (op.Key == nil || op.Key.String() != in.String()) {
			slots = append(slots, &Slot{reference.Resource, in})
		}
	}
	return slots
}

// Referring lists the resources whose create takes the key of a record of r.
func (g *Graph) Referring(r *Resource) []*Resource {
	g.referringOnce.Do(func() {
		g.referring = map[*Resource][]*Resource{}
		for _, from := range g.Resources {
			if from.Create == nil {
				continue
			}
			for _, slot := range g.Consumes(from.Create) {
				if known := g.referring[slot.Resource]; slot.In() != spec.InPath && !slices.Contains(known, from) {
					g.referring[slot.Resource] = append(known, from)
				}
			}
		}
	})
	return g.referring[r]
}

// Produces returns the resource whose records an operation makes or lists, or nil, and
// the members of its documented answer that may be their key, the likeliest first.
func (g *Graph) Produces(op *Operation) (*Resource, []string) {
	r := op.Resource
	if r == nil || op.Effect != Create && op.List == nil {
		return nil, nil
	}
	if op.Config.ID != "" {
		return r, []string{op.Config.ID}
	}
	var keys []string
	for _, name := range r.keyCandidates() {
		for _, p := range g.recordSchema(op).Flat().Properties {
			if words.FoldsTo(p.Name, name) && !slices.Contains(keys, p.Name) {
				keys = append(keys, p.Name)
			}
		}
	}
	return r, keys
}

// recordSchema is that of the record in an operation's answer, or of a row in its list. It may be nil.
func (g *Graph) recordSchema(op *Operation) *schema.Schema {
	if op.List != nil {
		return op.List.Row
	}
	if media := op.Success().Data(); media != nil {
		return g.Envelope.UnwrapSchema(media.Schema)
	}
	return nil
}

// ValueOf returns what a request has for an input, if it has anything.
func ValueOf(in *paging.Input, query url.Values, body any) (any, bool) {
	if in.Param != nil {
		return query.Get(in.Name), query.Has(in.Name)
	}
	if values := valuesAt(body, in.Path); len(values) > 0 {
		return values[0], true
	}
	return nil, false
}

// TakesList reports a batch whose body is, or has, a list of records or keys.
func (o *Operation) TakesList() bool {
	media := o.Body.Data()
	if media == nil || !o.Batch {
		return false
	}
	return media.Schema.Kind() == schema.Array || slices.ContainsFunc(media.Schema.Flat().Properties, func(p schema.Property) bool {
		keyed := slices.ContainsFunc(p.Schema.Flat().Items.Flat().Properties, func(inner schema.Property) bool { return o.Resource.IsKey(inner.Name) })
		return p.Schema.Kind() == schema.Array && (keyed || ListsKeys(p.Name) || words.Noun(p.Name) == o.Resource.Noun)
	})
}

// ListsKeys reports a member such as ids or keys.
func ListsKeys(name string) bool { return IsID(name) || words.Noun(name) == "key" }
