package guard

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// Leftover is something that the run created, or may have, and did not remove.
type Leftover struct {
	// Resource is its path, or the create's name where no id is known.
	Resource string
	Reason   string
	Possible bool

	// anonymous counts the records behind it that are not in the ledger.
	anonymous int
}

const noUndo = "no DELETE undoes it"

func (g *Guard) leave(left Leftover) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for i, other := range g.leftovers {
		if left.anonymous > 0 && other.Resource == left.Resource && other.Reason == left.Reason {
			g.leftovers[i].anonymous += left.anonymous
			return
		}
	}
	g.leftovers = append(g.leftovers, left)
}

// CleanUp deletes what the run created, children first, and lists what stays.
// It cannot be cancelled; a service that has stopped answering ends it early.
func (g *Guard) CleanUp(workers int) []Leftover {
	by := bookkeeping
	g.sweep(by, workers)
	e := newEraser(g.Graph.Document, g.Graph.Envelope, g.RunID, func(req *client.Request) *client.Exchange { return g.send(by.ctx, g.resolve(req)) })
	pauses := []time.Duration{250 * time.Millisecond, time.Second, 3 * time.Second}
	// A record can be held by one that an update pointed at it, or by one whose
	// deletion is under way; so go round while that helps.
	for waves := g.waves(); len(waves) > 0; waves = g.waves() {
		var removed atomic.Bool
		for _, wave := range waves {
			parallel.Each(len(wave), workers, func(i int) {
				if g.remove(e, wave[i]) {
					removed.Store(true)
				}
			})
		}
		if removed.Load() {
			continue
		}
		if !g.deferred || len(pauses) == 0 {
			break
		}
		time.Sleep(pauses[0])
		pauses = pauses[1:]
	}
	return g.remains()
}

// remove reports whether a record is gone, and notes why if not.
func (g *Guard) remove(e *eraser, record *entry) bool {
	g.mu.Lock()
	before := *record
	g.mu.Unlock()
	failure := ""
	switch {
	case before.usurped && before.ref.Resource.Read == nil:
		failure = notOurs
	case before.stubborn:
		failure = e.inspect(before.undo)
	default:
		failure = e.erase(before.undo, g.needsLook(&before))
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	switch record.failure = failure; failure {
	case "":
		record.stubborn = false
		g.strike(record)
	case notOurs:
		// No later `clean` may take it for the run's either.
		_ = g.Journal.Removed(record.undo.Address())
	}
	return failure == ""
}

// needsLook reports a record that must be read before it is deleted.
func (g *Guard) needsLook(e *entry) bool {
	// A number or a name can pass to another record unnoticed.
	transferable := !e.attested && !g.unique(e.ref.ID())
	return e.doubtful || e.usurped || transferable
}

// waves groups the records still to be deleted so that no record goes before one that depends on it.
func (g *Guard) waves() [][]*entry {
	g.mu.Lock()
	defer g.mu.Unlock()
	var waves, quick [][]*entry
	for _, e := range g.entries {
		if !e.stands() || e.undo.Path == "" || e.failure == notOurs || e.failure == survived {
			continue
		}
		for len(waves) <= e.level {
			waves, quick = append(waves, nil), append(quick, nil)
		}
		if g.needsLook(e) {
			waves[e.level] = append(waves[e.level], e)
		} else {
			quick[e.level] = append(quick[e.level], e)
		}
	}
	// Those that take two requests start first, the newest ahead.
	for level, looked := range waves {
		slices.Reverse(looked)
		waves[level] = append(looked, quick[level]...)
	}
	slices.Reverse(waves)
	return waves
}

func (g *Guard) remains() []Leftover {
	g.mu.Lock()
	defer g.mu.Unlock()
	var all []Leftover
	for _, left := range g.leftovers {
		if left.anonymous > 1 {
			left.Resource = fmt.Sprintf("%s (%d times)", left.Resource, left.anonymous)
		}
		all = append(all, left)
	}
	for _, e := range g.entries {
		if e.stands() {
			all = append(all, Leftover{Resource: g.Graph.Prefix + e.ref.String(), Reason: cmp.Or(e.failure, noUndo), Possible: e.failure == notOurs})
		}
	}
	for _, d := range g.pending {
		if d.open() {
			all = append(all, Leftover{Resource: d.Method + " " + d.Path, Reason: d.why + describeMarks(d.marks, g.RunID), Possible: true})
		}
		g.settle(d)
	}
	slices.SortStableFunc(all, func(a, b Leftover) int { return cmp.Compare(a.Reason, b.Reason) })
	return all
}
