package check

import (
	"cmp"
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
)

// plainest keeps one of many probes, the same one in every run.
type plainest struct {
	mu    sync.Mutex
	probe *Probe
}

func (k *plainest) offer(p *Probe) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.probe == nil || cmp.Or(cmp.Compare(p.operationIndex(), k.probe.operationIndex()), cmp.Compare(p.Sent, k.probe.Sent)) < 0 {
		k.probe = p
	}
}

func (p *Probe) operationIndex() int {
	if p.op == nil {
		return -1
	}
	return p.op.Index
}

// refusedUnder2xx is false for a success without a payload, which only the run takes for a refusal.
func refusedUnder2xx(x *client.Exchange) bool {
	return x.Is2xx() && x.Outcome().IsRefusal() && !x.EmptySuccess()
}

// RefusedUnder2xx returns a request that the service refused in its body alone, or nil. It is for a check that runs Last.
func (c *Case) RefusedUnder2xx() *Probe {
	samples := c.service.Calibration
	if i := slices.IndexFunc(samples, func(s client.Sample) bool { return refusedUnder2xx(s.Exchange) }); i >= 0 {
		return &Probe{Exchange: samples[i].Exchange}
	}
	kept := &c.service.under2xx
	kept.mu.Lock()
	defer kept.mu.Unlock()
	return kept.probe
}
