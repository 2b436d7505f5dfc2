package lifecycle

import (
	"sync"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// updatesReadable reports an update with an object for its body, whose record a GET shows.
func updatesReadable(c *check.Case) bool {
	r := readable(c)
	return r != nil && r.IDSource == nil && c.Op.Effect == model.Update && c.Op.OnRecord() && c.Op.Body != nil &&
		c.Op.Body.Content[0].Schema.Kind() == schema.Object
}

// scratchRecord is a record that the checks of one update take turns with, to save a create and a delete for each.
type scratchRecord struct {
	turn   sync.Mutex
	target records.Target
	err    error
}

var scratch = &check.Shared[*scratchRecord]{
	Name: "scratch record",
	Run: func(c *check.Case) *scratchRecord {
		target, err := c.Records().TryMake(c.Op.Target)
		return &scratchRecord{target: target, err: err}
	},
}

// withScratch calls judge with the scratch record and a read of it. No other case writes to it meanwhile.
func withScratch(c *check.Case, judge func(target records.Target, before *check.Probe)) {
	s := scratch.Result(c)
	if s.err != nil {
		c.OmitFor(s.err)
		return
	}
	if c.Records().IsSurvivor(s.target) {
		c.Omit("a DELETE did not remove its record, so the run has none for this case alone", "a DELETE that removes it")
		return
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	if before, ok := look(c, s.target); ok {
		judge(s.target, before)
	}
}

// recordSlots lists the members of the record in a body: those at its top, or inside its envelope.
func recordSlots(media *spec.Media) []generate.Slot {
	var path []string
	s := media.Schema
	for {
		var inner []schema.Property
		for _, p := range s.Flat().Properties {
			if p.Schema.Kind() == schema.Object && (p.Name == "attributes" || vocabulary.Records.Wrapper.Has(p.Name) && len(s.Flat().Properties) == 1) {
				inner = append(inner, p)
			}
		}
		if len(inner) != 1 || len(path) == 2 {
			break
		}
		path, s = append(path, inner[0].Name), inner[0].Schema
	}
	var slots []generate.Slot
	for _, p := range s.Flat().Properties {
		slots = append(slots, generate.Slot{Name: p.Name, Path: append(path[:len(path):len(path)], p.Name), Schema: p.Schema})
	}
	return slots
}

// storedIn returns a member of the record that a probe was answered with, or nil.
func storedIn(p *check.Probe, name string) any {
	value, _ := envelope.Field(p.Payload(), name)
	return value
}
