package guard

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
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
	ctx := context.Background()
	g.sweep(ctx, workers)
	e := &eraser{client: g.Client, envelope: g.Graph.Envelope, token: g.Token}
	failures := map[*entry]string{}
	// A record can be held by one that an update pointed at it, so go round while that helps.
	for progress := true; progress; {
		progress = false
		for _, wave := range g.waves() {
			var group errgroup.Group
			group.SetLimit(workers)
			var removed atomic.Bool
			for _, record := range wave {
				group.Go(func() error {
					g.mu.Lock()
					undo, doubtful := record.undo, record.doubtful
					g.mu.Unlock()
					failure := e.erase(ctx, undo, record.ref.Resource.Delete.Operation, doubtful)
					g.mu.Lock()
					defer g.mu.Unlock()
					if failures[record] = failure; failure == "" {
						g.strike(record)
						removed.Store(true)
					}
					return nil
				})
			}
			_ = group.Wait() // No task returns an error.
			progress = progress || removed.Load()
		}
	}
	return g.remains(failures)
}

// waves groups the records still to be deleted so that no record goes before one that depends on it.
func (g *Guard) waves() [][]*entry {
	g.mu.Lock()
	defer g.mu.Unlock()
	var waves [][]*entry
	for _, e := range g.entries {
		if e.gone || e.stubborn || e.undo.Path == "" {
			continue
		}
		for len(waves) <= e.level {
			waves = append(waves, nil)
		}
		waves[e.level] = append(waves[e.level], e)
	}
	slices.Reverse(waves)
	return waves
}

func (g *Guard) remains(failures map[*entry]string) []Leftover {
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
		reason := failures[e]
		switch {
		case e.gone:
			continue
		case e.stubborn:
			reason = "it is still there after its DELETE reported success"
		case e.undo.Path == "":
			reason = "no DELETE undoes it"
		}
		all = append(all, Leftover{Resource: g.Graph.Prefix + e.ref.String(), Reason: reason, Possible: reason == notOurs})
	}
	for _, d := range g.doubts {
		if d.why != "" {
			all = append(all, Leftover{Resource: d.Method + " " + d.Path, Reason: d.why + describeMarks(d.marks, g.Token), Possible: true})
			g.settle(d)
		}
	}
	slices.SortStableFunc(all, func(a, b Leftover) int { return cmp.Compare(a.Reason, b.Reason) })
	return all
}
