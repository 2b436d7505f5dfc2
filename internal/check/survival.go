package check

import (
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// Survival is the run's first DELETE of a kind, which reported success and left its record in place.
type Survival struct {
	Target records.Target
	// Delete is that request. Read is the GET after it, or nil where only a list shows the record.
	Delete, Read *Probe
	// Stored is the record as it was then.
	Stored any
}

// Survival returns nil unless the case's operation was that DELETE, and left its record.
func (rs Records) Survival() *Survival {
	c, r := rs.c, rs.c.Op.Target
	survivors, _ := c.supply().Canary(r) // Where it failed, nothing survived.
	seen := c.service.Guard.Survival(r)
	if len(survivors) == 0 || seen == nil || seen.Delete.Request.Operation != c.Op.Operation {
		return nil
	}
	s := &Survival{Target: survivors[0], Stored: seen.Stored}
	step := func(op *model.Operation, x *client.Exchange) *Probe {
		p := &Probe{Exchange: x, Target: s.Target, op: op, envelope: c.Graph.Envelope}
		c.recordStep(p, true)
		return p
	}
	if s.Delete = step(c.Op, seen.Delete); seen.Read != nil {
		s.Read = step(r.Read, seen.Read)
	}
	return s
}

// LaterSurvivor returns a request to the case's operation that reported success and left a record which the run was
// done with, though the first DELETE of the kind had worked; or nil. stays is false if the record has gone since.
func (rs Records) LaterSurvivor() (deletion *Probe, stays bool) {
	c := rs.c
	x, stays := c.service.Guard.LaterSurvivor(c.Op.Target)
	if x == nil || x.Request.Operation != c.Op.Operation {
		return nil, false
	}
	return &Probe{Exchange: x}, stays
}
