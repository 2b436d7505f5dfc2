package check

import (
	"context"

	"github.com/apiconform/apiconform/internal/model"
)

// largeControl is the size of body from which a read's control is sent again rather than kept.
const largeControl = 128 << 10

// storedControl is an operation's control as it is kept for the whole run. The controls of all reads
// exist at once, so it has no parsed body, and a large one has no body at all.
type storedControl struct {
	*Probe
	bodiless bool
}

// StoredControl sends the control, once, with whatever it needs created. The body of a success may be missing.
func (o *OperationRun) StoredControl(ctx context.Context) *Probe { return o.stored(ctx).Probe }

func (o *OperationRun) stored(ctx context.Context) storedControl {
	return o.control.get(func() storedControl {
		p := *o.sender(ctx, "").sendControl()
		p.Exchange = p.Unparsed()
		bodiless := len(p.Body) > largeControl && p.Succeeded() && o.Op.Effect == model.Read
		o.large.Store(p.Heavy())
		if bodiless {
			p.Body = nil
		}
		return storedControl{&p, bodiless}
	})
}

// Large reports an operation whose control had so large an answer that it should be judged with no other under way.
func (o *OperationRun) Large() bool { return o.large.Load() }

// SendControl is StoredControl for cases, with all of its body. They share one, until the operation's results are forgotten.
func (o *OperationRun) SendControl(ctx context.Context) *Probe {
	return resultOf[*Probe](&o.results, task{name: "control"}).get(func() *Probe {
		stored := o.stored(ctx)
		p := *stored.Probe
		if p.Exchange = p.Unparsed(); stored.bodiless {
			again := *p.Request
			again.Repeats = nil
			p.Exchange, _ = o.service.Guard.Send(ctx, &again)
		}
		return &p
	})
}
