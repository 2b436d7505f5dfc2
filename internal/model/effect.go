package model

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/words"
)

// Effect is what an operation does to the service's data.
type Effect int

// The roles.
const (
	// Read changes nothing: a safe method, a search by POST, or what the config calls read-only.
	Read Effect = iota
	// Create adds a record to a collection.
	Create
	// Update and Delete act on what the path's last id names, or on a part of it.
	Update
	Delete
	// Action is any other write to one record, or to the service where the path has no id.
	Action
	// Bulk changes or deletes many records: a whole collection, or in a batch those that it names.
	Bulk
)

// Safe reports whether the operation's method is a safe one.
func (o *Operation) Safe() bool { return client.SafeMethod(o.Method) }

// firstEffect judges by method and wording alone. Creates and batches are found later.
func (g *Graph) firstEffect(op *Operation) Effect {
	switch {
	case op.Config.ReadOnly:
		return Read
	case op.Safe() && op.Method != http.MethodOptions && harmfulRead(op):
		return Action
	case op.Safe(), op.Method == http.MethodPost && readsByPost(op):
		return Read
	case op.Method == http.MethodPut, op.Method == http.MethodPatch:
		return Update
	case op.Method == http.MethodDelete:
		return Delete
	}
	return Action
}

func batchEffect(op *Operation, verb string) (effect Effect, batch bool) {
	if wholeWords.In(verb) {
		return Bulk, false
	}
	if op.Method == http.MethodPost && (createWords.In(verb) || op.Documents("201")) {
		return Create, true
	}
	return Bulk, true
}

// Removes reports whether a success means that the records it names are gone.
func (o *Operation) Removes() bool {
	if o.ChangesListed() {
		verb := strings.Join(o.Route.Tail, " ")
		return o.Method == http.MethodDelete || strings.Contains(words.Fold(verb), "delete")
	}
	return o.Effect == Delete && o.Route.Resource != nil && (o.Route.IsItem() || o.Route.Resource.Delete == o)
}

// settle decides the roles that depend on whether a route is a collection.
func settle(route *Route) {
	get, post := route.Operation(http.MethodGet), route.Operation(http.MethodPost)
	batch := slices.ContainsFunc(route.Operations, func(op *Operation) bool { return op.Batch })
	if route.IsItem() || batch {
		return
	}
	many := words.Plural(route.Last()) && (get == nil || !describesBody(get))
	if get != nil && get.List != nil || many && post != nil && post.Effect != Read || many && get == nil && post == nil {
		route.Collection = true
	}
	for _, op := range route.Operations {
		switch {
		case op.Effect == Action && op == post && (route.Collection || op.Documents("201") && words.Plural(route.Last())):
			op.Effect = Create
		case (op.Effect == Update || op.Effect == Delete) && route.Collection:
			op.Effect = Bulk
		}
	}
}

// CreatesOne reports a create that is no batch.
func (o *Operation) CreatesOne() bool { return o.Effect == Create && !o.Batch }

// CreatesMany reports a create that takes a list of records.
func (o *Operation) CreatesMany() bool { return o.Effect == Create && o.Batch }

// ChangesListed reports a bulk write to the records that its request lists.
func (o *Operation) ChangesListed() bool { return o.Effect == Bulk && o.Batch }

// ChangesAll reports a bulk write that may reach every record of a collection.
func (o *Operation) ChangesAll() bool { return o.Effect == Bulk && !o.Batch }

// OnRecord reports an operation that is addressed to its Target itself, and not to a part of it or a list below it.
func (o *Operation) OnRecord() bool { return o.Route.IsItem() }
