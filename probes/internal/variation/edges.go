package variation

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Edges lists the edge values that can do no harm. A write has none unless its control made, or went to, a record of the run's own.
var Edges = &check.Shared[[]generate.Edge]{
	Name: "edges",
	Run: func(c *check.Case) []generate.Edge {
		control := c.ControlProbe()
		own, ok := OwnRecord(c)
		if c.Op.Effect != model.Read && !ok {
			return nil
		}
		return slices.DeleteFunc(c.Requests().Edges(control.Target), func(e generate.Edge) bool {
			if e.Keyword == generate.EdgeLarge && vocabulary.Hazards.Workload.In(e.Slot.Name) {
				return true
			}
			if c.Op.Effect == model.Read {
				return !worthReading(c, e)
			}
			return !harmless(c, e, own)
		})
	},
}

// OwnRecord returns the record of the run's own that the control of a write made or changed.
func OwnRecord(c *check.Case) (records.Record, bool) {
	control := c.ControlProbe()
	switch {
	case c.Op.Sensitive, c.Op.Reach != model.ItsRecord:
	case c.Op.Effect == model.Create && len(control.Made) > 0:
		return control.Made[0], true
	case c.Op.Effect == model.Update, c.Op.Effect == model.Action:
		return control.Target.Record, control.Target.Sent != nil && !control.Target.Existing && !control.Target.Given
	}
	return records.Record{}, false
}

// worthReading leaves page sizes and the start of a list to the pagination family, and keeps made-up field names to inputs that take one.
func worthReading(c *check.Case, e generate.Edge) bool {
	switch name := e.Slot.Name; {
	case c.Op.List.Turns(name):
		return e.Keyword == generate.EdgeLarge && (c.Op.List.Size == nil || c.Op.List.Size.Name != name)
	case e.Keyword == generate.EdgeUnknown:
		return vocabulary.Queries.SortKey.In(name) || vocabulary.Queries.SortKey.Has(name) || vocabulary.Queries.Projection.In(name)
	}
	return true
}

// harmless reports an edge value that stays within a record of the run's own, and leaves it fit to be found and deleted.
func harmless(c *check.Case, e generate.Edge, own records.Record) bool {
	switch e.Keyword {
	case generate.EdgeExample:
		return true
	case generate.EdgeLong, generate.EdgeEmpty:
		return (e.Keyword == generate.EdgeLong || mayBeEmptied(c, e, own)) && (!e.Naming || mayBeRenamed(c, e, own))
	}
	// To a rule, 0 may mean "at once" or "all the time".
	return !own.Resource.Rule
}

// mayBeEmptied is false for a text that may narrow what a record or an action applies to.
func mayBeEmptied(c *check.Case, e generate.Edge, own records.Record) bool {
	if e.Spare == nil || e.Slot.IsProse() {
		return e.Spare != nil
	}
	path := slices.DeleteFunc(slices.Clone(e.Slot.Path), func(name string) bool { return vocabulary.Records.Wrapper.Has(name) || name == "attributes" })
	return len(path) <= 1 && c.Op.Effect != model.Action && !own.Resource.Rule && !vocabulary.Hazards.Scope.In(e.Slot.Name) && !c.Op.MayUpsert()
}

// mayBeRenamed reports a record that is still known as the run's, and found, if a name is emptied or cut short.
func mayBeRenamed(c *check.Case, e generate.Edge, own records.Record) bool {
	r := own.Resource
	switch {
	case NamedByText(c, own):
		return false
	case !e.Marking, e.Keyword == generate.EdgeLong && (c.Op.Effect != model.Create || NamedByAnswer(c)):
		return true
	case e.Spare == nil:
		return false
	case r.Read != nil && (c.Op.Effect != model.Create || NamedByAnswer(c)):
		return shows(c.Graph.Envelope.UnwrapSchema(successSchema(r.Read)), e.Spare)
	}
	return r.List != nil && shows(r.List.List.Row, e.Spare)
}

func successSchema(op *model.Operation) *schema.Schema {
	if media := op.Success().JSON(); media != nil {
		return media.Schema
	}
	return nil
}

func shows(record *schema.Schema, slot *generate.Slot) bool { return record.Property(slot.Name) != nil }

// NamedByText reports a record whose address comes from a text that the run sent, such as a name or its slug.
func NamedByText(c *check.Case, own records.Record) bool {
	_, sent := envelope.Field(own.Sent, own.KeyMember)
	return runid.In(own.ID(), c.Records().Marker()) || own.KeyMember != "" && sent
}

// NamedByAnswer reports a create whose answer gives the id of its record, so that the run need not search a list for it.
func NamedByAnswer(c *check.Case) bool {
	control := c.ControlProbe()
	return len(control.Made) > 0 && slices.ContainsFunc(c.Graph.Created(c.Op, control.Target.Ref, nil, control.Exchange), func(s model.Sighting) bool {
		return s.Ref.Key() == control.Made[0].Key()
	})
}
