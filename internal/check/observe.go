package check

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/records"
)

// publish counts a probe towards its operation, and shows it to the observers.
func (c *Case) publish(p *Probe) {
	if c.uncounted || p.Failure == client.Held || p.Failure == client.Stopped {
		return
	}
	// A redirect may lead to a login page, so it must not make a run green.
	reached := p.Intent == Valid && p.Succeeded() && !p.redirected
	if reached {
		c.service.reached.Store(true)
	}
	if refusedUnder2xx(p.Exchange) {
		c.service.under2xx.offer(p)
	}
	o := c.operation
	o.mu.Lock()
	o.durations = append(o.durations, p.Duration)
	o.reached = o.reached || reached
	// The success of another method, such as a preflight, is not the operation's.
	if (p.Status >= 400 || p.Status > 0 && o.Op != nil && p.Request.Method == o.Op.Method) && !slices.Contains(o.statuses, p.Status) {
		o.statuses = append(o.statuses, p.Status)
	}
	o.mu.Unlock()
	if p.Status != 0 && p.Failure != client.Throttled && p.Intent != Negotiated && (p.Intent < Invalid || !p.Succeeded()) {
		c.show(p)
	}
}

// Excuse has the observers judge the success of an Invalid probe, which the service was free to accept.
func (c *Case) Excuse(p *Probe) {
	if lawful := *p; p.Succeeded() {
		lawful.Intent = Variant
		c.show(&lawful)
	}
}

func (c *Case) show(p *Probe) {
	c.operation.mu.Lock()
	observers := c.operation.observers
	c.operation.mu.Unlock()
	// Errors take no lock: their observers may send, and would then wait for themselves.
	if p.Heavy() && p.OK() {
		c.service.heavy.Lock()
		defer c.service.heavy.Unlock()
	}
	for _, observer := range observers {
		if !p.Crashed() || observer.Check.SeesCrashes {
			observer.observe(p)
		}
	}
}

func (c *Case) observe(p *Probe) {
	defer c.recoverPanic()
	c.Check.Observe(c, p)
}

// UnselectedProbes sends the probes of a check that FeedsObservers, though --checks leaves it out. See SendUnselected.
var UnselectedProbes = &SharedBy[*Check, struct{}]{
	Name: "probes of",
	Key:  func(check *Check) string { return check.ID },
	Run: func(c *Case, check *Check) struct{} {
		if other := c.Peer(check); other != nil {
			check.Run(other)
		}
		return struct{}{}
	},
}

// SendUnselected gives the operation's observers the answers that they would see in a
// full run, where that is safe in this case's phase. It requires UnselectedProbes.
func SendUnselected(c *Case) {
	route := c.Op.Route
	leadsPath := c.Op == cmp.Or(route.Operation(http.MethodGet), route.Operations[0])
	for _, other := range c.service.Unselected {
		tooEarly := other.Writes && !c.Check.Writes || other.Sweeps && c.Policy.Mode == records.All
		if other.FeedsObservers && !tooEarly && (other.Scope != PerPath || leadsPath) {
			UnselectedProbes.Result(c, other)
		}
	}
}
