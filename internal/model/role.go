package model

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/words"
)

// Role is what an operation does to the service's data.
type Role int

// The roles.
const (
	// Read changes nothing: a safe method, a search by POST, or what the config calls read-only.
	Read Role = iota
	// Create adds a record to a collection.
	Create
	// Update and Delete act on what the path's last id names, or on a part of it.
	Update
	Delete
	// Action is any other write to one record, or to the service where the path has no id.
	Action
	// BatchCreate adds several records; Batch changes or deletes those that its body names.
	BatchCreate
	Batch
	// Bulk is a PUT, PATCH or DELETE on a whole collection.
	Bulk
)

// Safe reports whether the operation's method is a safe one.
func (o *Operation) Safe() bool { return client.SafeMethod(o.Method) }

// firstRole judges by method and wording alone. Creates and batches are found later.
func (g *Graph) firstRole(op *Operation) Role {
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

func batchRole(op *Operation, verb string) Role {
	if wholeWords.In(verb) {
		return Bulk
	}
	if op.Method == http.MethodPost && (createWords.In(verb) || op.Documents("201")) {
		return BatchCreate
	}
	return Batch
}

// Removes reports whether a success means that the records it names are gone.
func (o *Operation) Removes() bool {
	if o.Role == Batch {
		verb := strings.Join(o.Route.Tail, " ")
		return o.Method == http.MethodDelete || strings.Contains(words.Fold(verb), "delete")
	}
	return o.Role == Delete && o.Route.Resource != nil && (o.Route.IsItem() || o.Route.Resource.Delete == o)
}

// settle decides the roles that depend on whether a route is a collection.
func settle(route *Route) {
	get, post := route.Operation(http.MethodGet), route.Operation(http.MethodPost)
	batch := slices.ContainsFunc(route.Operations, func(op *Operation) bool { return op.Role == Batch || op.Role == BatchCreate })
	if route.IsItem() || batch {
		return
	}
	many := words.Plural(route.Last()) && (get == nil || !describesBody(get))
	if get != nil && get.List != nil || many && post != nil && post.Role != Read || many && get == nil && post == nil {
		route.Collection = true
	}
	for _, op := range route.Operations {
		switch {
		case op.Role == Action && op == post && (route.Collection || op.Documents("201") && words.Plural(route.Last())):
			op.Role = Create
		case (op.Role == Update || op.Role == Delete) && route.Collection:
			op.Role = Bulk
		}
	}
}
