package check

import (
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/guard"
)

// ownRecords are the records that were made for one case, or for the shared work of one operation.
// They are deleted as soon as that is over, so that few exist at once.
type ownRecords struct {
	mu   sync.Mutex
	refs []model.Ref
}

func (o *ownRecords) add(ref model.Ref) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.refs = append(o.refs, ref)
}

// discard deletes the newest first, since it may depend on the others.
func (o *ownRecords) discard(g *guard.Guard) {
	o.mu.Lock()
	refs := o.refs
	o.refs = nil
	o.mu.Unlock()
	for _, ref := range slices.Backward(refs) {
		g.Discard(ref)
	}
}

// keep notes a record that was made for the case, and returns it.
func (c *Case) keep(target records.Target, err error) (records.Target, error) {
	if err == nil && target.Resource != nil {
		c.own.add(target.Ref)
	}
	return target, err
}

// keepMade notes the records that a probe made. No check reads those of a variation, so they go at once.
func (c *Case) keepMade(p *Probe, a Attempt) {
	variation := a.Intent > Valid || len(a.Changes) > 0 || a.ControlOf != nil || a.Media != nil
	for _, record := range p.Made {
		switch {
		case record.Repeated:
		case variation && !a.Keep && c.Op != nil && c.Op.Effect == model.Create:
			c.service.Guard.Discard(record.Ref)
		default:
			c.own.add(record.Ref)
		}
	}
}
