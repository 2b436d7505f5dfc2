// Package model says what each operation of a spec does: its effect, the
// records that it takes and gives, what undoes it, and the evidence for that.
package model

import (
	"cmp"
	"net/http"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
)

// Graph is a spec seen as resources. It does not change once it is built.
type Graph struct {
	Document *spec.Document
	Envelope envelope.Envelope
	// Prefix is the base path in use.
	Prefix string
	// Operations, Routes and Resources are in the order of the spec.
	Operations []*Operation
	Routes     []*Route
	Resources  []*Resource

	verbs *vocabulary.Verbs
	// everyPostHas201 is set where a 201 tells nothing about an operation.
	everyPostHas201 bool

	root    node
	shapes  map[string]*Route
	byShape map[string]*Resource
	byNoun  map[string][]*Resource
	bySpec  map[*spec.Operation]*Operation

	referring     map[*Resource][]*Resource
	referringOnce sync.Once
}

// Operation is an operation of the spec, with its place in the graph.
type Operation struct {
	*spec.Operation
	// Index is its place in the spec.
	Index int
	// Prefix goes before its path.
	Prefix string
	Route  *Route
	// Variables are its path parameters, in the order of a Ref's values.
	Variables []*spec.Parameter

	Effect Effect
	// Evidence is what the facts here rest on, the surest first.
	Evidence []Evidence
	// Anonymous is set for a create whose documented answer is an envelope with nothing in it, so that only a list shows its record.
	Anonymous bool
	// Batch is set where it takes a list of records, or of their keys.
	Batch bool
	// Target is the resource whose record a request is addressed to, or nil.
	Target *Resource
	// Key is where the key of that record travels, if not in the path.
	Key *Slot
	// Resource is the resource that it creates, lists or handles in a batch, or nil.
	Resource *Resource
	// Undo is the operation that takes it back, or nil.
	Undo  *Operation
	Reach Reach
	// List is nil unless it answers with a list.
	List *paging.List
	// Sensitive operations end sessions, change passwords or stop the service. Those without a record have the effect Session.
	Sensitive bool
	// Config is what apiconform.yaml says about it.
	Config config.Operation

	wording        wording
	onRecord       bool
	safeguards     []Safeguard
	safeguardsOnce sync.Once
}

// Resource is a kind of record: what operations create, list, read and delete together.
type Resource struct {
	// Noun is its folded, singular name.
	Noun string
	// Template is the path of one record, as the spec first writes it. A key that travels elsewhere is shown as a query.
	Template string
	Parent   *Resource
	// Variables name a record: the parent's first, then its own.
	Variables []*spec.Parameter
	// Any of these operations may be nil. List and Create may lie under another parent.
	List, Create, Read, Replace, Patch, Delete *Operation
	// IDSource is the resource whose ids this one uses, as the members of a team use those of users.
	IDSource *Resource
	Children []*Resource
	// Releases are the actions that may lift a state which blocks its Delete.
	Releases []*Operation
	// Rule is set where its records act by themselves, as triggers, schedules and hooks do.
	Rule bool

	// collection and shape are the template before and with its own variables.
	collection, shape string
	// tail has the literal segments between the parent's variables and its own.
	tail []string
	// first is the first operation whose path names the resource.
	first *Operation
	// keys are the keyNames of its Key.
	keys []string
}

// Key is the variable that tells a record from its siblings.
func (r *Resource) Key() *spec.Parameter { return r.Variables[len(r.Variables)-1] }

// Inherited counts the variables that belong to the parent.
func (r *Resource) Inherited() int {
	if r.Parent == nil {
		return 0
	}
	return len(r.Parent.Variables)
}

// Settings are what the graph takes from outside the spec.
type Settings struct {
	// Prefix gives an operation's base path; nil asks for the document's.
	Prefix     func(*spec.Operation) string
	Envelope   envelope.Envelope
	Operations map[*spec.Operation]*config.Operation
	// Words are the user's own verbs, by effect.
	Words map[string][]string
}

// Build infers the graph.
func Build(doc *spec.Document, s Settings) *Graph {
	g := &Graph{
		Document: doc, Envelope: s.Envelope, Prefix: s.Prefix(nil), verbs: vocabulary.NewVerbs(s.Words),
		shapes: map[string]*Route{}, byShape: map[string]*Resource{},
		byNoun: map[string][]*Resource{}, bySpec: map[*spec.Operation]*Operation{},
	}
	for i, source := range doc.Operations {
		op := &Operation{Operation: source, Index: i, Prefix: s.Prefix(source), Variables: pathParameters(source)}
		if c := s.Operations[source]; c != nil {
			op.Config = *c
		}
		route, isNew := g.root.insert(op.Prefix + routed(source))
		if op.Route = route; isNew {
			g.Routes = append(g.Routes, route)
			g.shapes[shapeOfPath(outline(op))] = route
		}
		route.Operations = append(route.Operations, op)
		g.Operations = append(g.Operations, op)
		g.bySpec[source] = op
	}
	for _, route := range g.Routes {
		g.place(route)
	}
	for _, op := range g.Operations {
		op.Target, op.onRecord = op.Route.Resource, op.Route.IsItem()
	}
	g.relate()
	return g
}

// Of returns the graph's view of an operation of the spec.
func (g *Graph) Of(op *spec.Operation) *Operation { return g.bySpec[op] }

// outline splits a template into the parts that carry meaning: a format suffix
// is dropped, and a custom verb stands alone.
func outline(op *Operation) []string {
	var parts []string
	for _, segment := range segments(op.Prefix + routed(op.Operation)) {
		segment = strings.TrimSuffix(segment, ".json")
		if i := strings.LastIndex(segment, ":"); i > 0 && !strings.ContainsAny(segment[i:], "{}") {
			parts = append(parts, segment[:i], segment[i:])
			continue
		}
		parts = append(parts, segment)
	}
	return parts
}

func shapeOfPath(parts []string) string { return shapeOf("/" + strings.Join(parts, "/")) }

// place finds the resources along a route's path. Variables that follow each
// other form one key, unless the spec has a route that stops between them.
func (g *Graph) place(route *Route) {
	op := route.Operations[0]
	parts := outline(op)
	count, start := 0, -1
	for i, part := range parts {
		n := strings.Count(shapeOf(part), "{}")
		if n == 0 {
			route.Tail = append(route.Tail, part)
			continue
		}
		if count += n; start < 0 {
			start = i
		}
		if i+1 < len(parts) && variable.MatchString(parts[i+1]) && g.shapes[shapeOfPath(parts[:i+1])] == nil {
			continue
		}
		route.Resource = g.resource(parts[:i+1], start, route.Resource, op.Variables[:min(count, len(op.Variables))])
		route.Resource.first, route.Resource.tail = cmp.Or(route.Resource.first, op), route.Tail
		route.Tail, start = nil, -1
	}
}

func (g *Graph) resource(parts []string, start int, parent *Resource, variables []*spec.Parameter) *Resource {
	shape := shapeOfPath(parts)
	if r := g.byShape[shape]; r != nil {
		return r
	}
	r := &Resource{
		Template: "/" + strings.Join(parts, "/"), Parent: parent, Variables: variables,
		collection: shapeOfPath(parts[:start]), shape: shape,
	}
	r.Template = strings.TrimPrefix(r.Template, g.Prefix)
	if start > 0 && !variable.MatchString(parts[start-1]) {
		r.Noun = words.Noun(parts[start-1])
	} else {
		r.Noun, _ = referent(r.Key().Name)
	}
	item := g.shapes[shape]
	r.Read, r.Delete = item.Operation(http.MethodGet), item.Operation(http.MethodDelete)
	r.Replace, r.Patch = item.Operation(http.MethodPut), item.Operation(http.MethodPatch)
	g.register(r)
	return r
}

func (g *Graph) register(r *Resource) {
	if len(r.Variables) > 0 {
		r.keys = r.keyNames(r.Key().Name)
		// A path that takes several, as in /entries/{entryCodes}, is named after the member that holds one.
		if name := r.Key().Name; words.Plural(name) {
			r.keys = append(r.keys, r.keyNames(words.Noun(name))...)
		}
	}
	if r.Parent != nil {
		r.Parent.Children = append(r.Parent.Children, r)
	}
	g.Resources = append(g.Resources, r)
	g.byShape[r.shape] = r
	g.byNoun[r.Noun] = append(g.byNoun[r.Noun], r)
}

// Group names the resource that an operation is about, or else its path.
// Operations of one group share records, so a shard keeps them together.
func (o *Operation) Group() string {
	if r := cmp.Or(o.Resource, o.Target); r != nil {
		return r.shape
	}
	return shapeOfPath(outline(o))
}

// Owner is an operation whose config speaks for the resource.
func (r *Resource) Owner() *Operation {
	return cmp.Or(r.Create, r.Read, r.Replace, r.Patch, r.Delete, r.List, r.first)
}
