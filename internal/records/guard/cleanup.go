package guard

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// Leftover is something that the run created or changed, or may have, and did not take back.
type Leftover struct {
	// Resource is its path, or the create's name where no id is known.
	Resource string
	Reason   string
	Possible bool
	// Changed is set for a record that was there before the run.
	Changed bool
	// anonymous counts the records behind it that are not in the ledger.
	anonymous int
	// under is the record of the run's that it lies under, or nil. It goes with that.
	under *entry
}

const noUndo = "no DELETE undoes it"

func (g *Guard) leave(left Leftover) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for i, other := range g.leftovers {
		if other.Resource == left.Resource && (other.Reason == left.Reason || other.Changed && left.Changed) {
			g.leftovers[i].anonymous += left.anonymous
			g.leftovers[i].Possible = other.Possible && left.Possible
			return
		}
	}
	g.leftovers = append(g.leftovers, left)
}

func (g *Guard) name(ref model.Ref) string { return g.Graph.Prefix + ref.String() }

// CleanUp deletes what the run created, children first, and then reads the service again to see what stays.
// It cannot be cancelled, but waits no longer than OutageWait for a service that makes no progress.
func (g *Guard) CleanUp(workers int) []Leftover {
	g.cleaning.Store(true)
	wait := g.patience()
	for audits := 0; ; {
		g.unanswered.Store(0)
		swept := g.sweep(workers)
		g.lookAtAddresses()
		removed, passing := g.removeAll(workers)
		switch {
		case removed:
			// The next sweep is the audit. A service that keeps making records must not hold the run for ever.
			if wait, audits = g.patience(), audits+1; audits < mostAudits {
				continue
			}
		case (passing || !swept) && wait():
			continue
		}
		break
	}
	g.auditStrays(workers)
	g.auditUsed(workers)
	return g.remains()
}

const mostAudits = 5

// removeAll goes round while that helps, since a record can be held by one that an update pointed at it.
// passing reports a failure that waiting may lift.
func (g *Guard) removeAll(workers int) (removed, passing bool) {
	for {
		var progress, waiting atomic.Bool
		var lastDelete time.Time
		for _, wave := range g.waves() {
			if slices.ContainsFunc(wave, func(e *entry) bool { return len(g.snapshot(e).dependents) > 0 }) {
				time.Sleep(g.settlingTime() - time.Since(lastDelete))
			}
			parallel.Each(len(wave), workers, func(i int) {
				if g.awaitsDependent(wave[i]) {
					return
				}
				if f := g.remove(wave[i]); f.reason == "" {
					progress.Store(true)
				} else if f.passing {
					waiting.Store(true)
				}
			})
			if len(wave) > 0 {
				lastDelete = time.Now()
			}
		}
		if !progress.Load() {
			return removed, waiting.Load()
		}
		removed = true
	}
}

// settlingTime is how long a record stays after those under it have gone. A service may queue work for a write, such as
// a line in the parent's feed, and leave that behind if the parent goes meanwhile. A shorter wait could
// end just as the work begins, so a short run does without.
func (g *Guard) settlingTime() time.Duration {
	const wait, shortRun = 3 * time.Second, time.Minute
	if g.Client.Stopped() != nil {
		return 0
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, k := range g.kinds {
		if len(k.creates) > 0 && time.Since(k.creates[0].sent) > shortRun {
			return wait
		}
	}
	return 0
}

// awaitsDependent reports a record that must stay while another that depends on it may yet be deleted. Without its parent, that one could be out of reach.
func (g *Guard) awaitsDependent(e *entry) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	waits := e.owned() && slices.ContainsFunc(e.dependents, func(d *entry) bool { return d.owned() && d.failure.passing })
	if waits {
		e.failure = failure{"a record that depends on it could not be deleted yet" + tryLater, true}
	}
	return waits
}

// waves groups the records that are not gone, so that none goes before one that depends on it.
func (g *Guard) waves() [][]*entry {
	g.mu.Lock()
	defer g.mu.Unlock()
	var waves [][]*entry
	for _, e := range slices.Backward(g.entries) {
		if e.state == gone || e.state == replaced || e.undo.Path == "" {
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

func (g *Guard) remains() []Leftover {
	g.mu.Lock()
	defer g.mu.Unlock()
	var all []Leftover
	for _, left := range g.leftovers {
		if left.under != nil && left.under.state == gone {
			continue
		}
		if left.anonymous > 1 {
			left.Resource = fmt.Sprintf("%s (%d times)", left.Resource, left.anonymous)
		}
		all = append(all, left)
	}
	for _, e := range g.entries {
		if parent := g.own[e.ref.Parent().Key()]; e.state == replaced && parent != nil && parent.state == gone {
			e.state = gone
		}
		if e.state == gone {
			continue
		}
		left := Leftover{Resource: e.undo.Path, Reason: cmp.Or(e.failure.reason, noUndo), Possible: e.state != live && e.state != survived}
		if e.ref.Resource != nil {
			left.Resource = g.name(e.ref)
		} else if read := e.undo.Read; read != nil && read.Query != "" && read.Path != e.undo.Path {
			// The path of a delete such as /books/delete names no record.
			left.Resource = read.Path + "?" + read.Query
		}
		if e.state == replaced {
			left.Reason = notOurs
		}
		all = append(all, left)
	}
	for _, k := range g.kinds {
		for _, p := range k.creates {
			if p.open() && p.entry == nil || p.open() && p.op != nil && p.op.Batch {
				all = append(all, Leftover{Resource: p.Method + " " + p.Path, Reason: p.why + describeMarks(p.marks, g.RunID), Possible: true})
			}
			// What no later search could find is reported this once.
			if _, listed := listOf(p.resource, p.target); p.ticket != 0 && (!p.aside && !p.open() || !listed && !g.lacksSpec() || !p.unique) {
				g.settle(p)
			}
		}
	}
	slices.SortFunc(all, func(a, b Leftover) int {
		return cmp.Or(cmp.Compare(a.Reason, b.Reason), cmp.Compare(a.Resource, b.Resource))
	})
	return all
}

// describeMarks tells a person what to search for: the unique value, or else a few plain ones.
func describeMarks(marks map[string]string, runID string) string {
	const enough = 4
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(marks)), func(name string) bool { return strings.HasPrefix(name, "#") })
	if i := slices.IndexFunc(names, func(name string) bool { return isUnique(marks[name], runID) }); i >= 0 {
		names = names[i : i+1]
	}
	var values []string
	for _, name := range names[:min(len(names), enough)] {
		values = append(values, fmt.Sprintf("%s is %q", name, marks[name]))
	}
	if len(values) == 0 {
		return ""
	}
	return "; look for a record whose " + strings.Join(values, " and whose ")
}
