package client

import (
	"net/http"
	"sync/atomic"
)

// failover follows a service that serves reads and turns writes away, as it does while its database changes over.
// Witnesses only read, so they cannot show that.
type failover struct {
	// wrote is set once a write has succeeded.
	wrote atomic.Bool
	// tried is set by a pause, and cleared when that has helped. So a request that always gets 503 costs one pause in all.
	tried atomic.Bool
}

// pauseForWrites holds all requests for a while if the repeat of a write got 503 again, from a service that has taken writes.
func (c *Client) pauseForWrites(call *call, x *Exchange) bool {
	if call.repeats == nil || x.Request.harmless() || x.Request.CleanUp || x.Status != http.StatusServiceUnavailable || !c.failover.wrote.Load() {
		return false
	}
	// Where such answers have passed before, the store is often locked for a moment. Each pause is then longer than the last.
	const shortPauses, growth = 3, 4
	pause, paused := c.bounds.doubt(), 0
	for before := call.repeats; before.Paused(); before = before.Request.Repeats {
		paused++
	}
	if paused < shortPauses && c.ComesAndGoes(x) && c.witnesses.hasWorked(x.Request) {
		for range shortPauses - paused {
			pause /= growth
		}
	} else if c.failover.tried.Swap(true) {
		return false
	}
	c.pace.pause(pause)
	x.doubt = byFailover
	return true
}

// Paused reports a repeat that failed, and after which the run has paused. It is worth one more try.
func (x *Exchange) Paused() bool { return x.doubt == byFailover }
