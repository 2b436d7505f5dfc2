package model

import (
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
)

// Effect is what an operation does to the service's data.
type Effect int

// The effects.
const (
	// Unknown is the effect of an operation about which the spec says too little. It is treated as a write.
	Unknown Effect = iota
	// Read changes nothing.
	Read
	// Create adds a record, or in a batch several.
	Create
	// Update and Delete act on the Target, or on a part of it.
	Update
	Delete
	// Action is any other write to the Target, or without one to the service.
	Action
	// Bulk changes or deletes many records: a whole collection, or in a batch those that it names.
	Bulk
	// Session ends a login, changes a credential or stops the service.
	Session
)

var effectNames = []string{"unknown", "read", "create", "update", "delete", "action", "bulk", "session"}

func (e Effect) String() string { return effectNames[e] }

// effectNamed returns Unknown for a name that no effect has.
func effectNamed(name string) Effect { return Effect(max(0, slices.Index(effectNames, name))) }

// Safe reports whether the operation's method is a safe one. Its Effect may be a write all the same.
func (o *Operation) Safe() bool { return client.SafeMethod(o.Method) }

// MayTouch reports a read by POST that is neither a search nor a page of a list. Services also poll for work
// and take leases that way, so it is sent to the run's own records where there can be any.
func (o *Operation) MayTouch() bool {
	pages := o.List != nil && o.List.Positioned()
	return o.Effect == Read && !o.Safe() && !o.stated() && !pages && !vocabulary.Operations.Search.Has(o.Route.Last())
}

// CreatesOne reports a create that is no batch.
func (o *Operation) CreatesOne() bool { return o.Effect == Create && !o.Batch }

// CreatesMany reports a create that takes a list of records.
func (o *Operation) CreatesMany() bool { return o.Effect == Create && o.Batch }

// ChangesListed reports a bulk write to the records that its request lists.
func (o *Operation) ChangesListed() bool { return o.Effect == Bulk && o.Batch }

// ChangesAll reports a bulk write that may reach every record of a collection.
func (o *Operation) ChangesAll() bool { return o.Effect == Bulk && !o.Batch }

// ChangesTarget reports a write that needs a record of the run's own to go to.
func (o *Operation) ChangesTarget() bool {
	return o.Target != nil && o.Effect != Read && o.Effect != Create && (o.Effect != Bulk || o.Key != nil)
}

// OnRecord reports an operation that is addressed to its Target itself, and not to a part of it or a list below it.
func (o *Operation) OnRecord() bool { return o.onRecord }

// Removes reports whether a success means that the records it names are gone.
func (o *Operation) Removes() bool {
	if o.ChangesListed() || o.Effect == Bulk && o.Key != nil {
		return o.Deletes()
	}
	return o.Effect == Delete && o.OnRecord()
}
