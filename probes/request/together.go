package request

import (
	"fmt"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// This file sends several flaws in one request, where the answer still shows what became of each.

// judgedTogether has, by Key, the probe of each change that needs no request of its own.
func judgedTogether(c *check.Case, changes []generate.Change) map[string]*check.Probe {
	probes := map[string]*check.Probe{}
	maps.Copy(probes, acceptedNulls(c, changes))
	maps.Copy(probes, refusedByName(c, slices.DeleteFunc(slices.Clone(changes), func(change generate.Change) bool { return probes[change.Key] != nil })))
	return probes
}

func sendFlaws(c *check.Case, flaws []generate.Change) *check.Probe {
	return c.Send(check.Attempt{Intent: check.Invalid, Changes: flaws, Sent: fmt.Sprintf("flaws in %d optional members", len(flaws))})
}

// standingFor returns the probe of a group as that of one of its changes.
func standingFor(p *check.Probe, change generate.Change, group int) *check.Probe {
	own := *p
	own.Sent = fmt.Sprintf("%s %s, among %d such flaws", change.Where, change.What, group)
	return &own
}

// refusedByName saves requests for a wide body, where the service lists all that is wrong with one, as many validators do.
// A flaw that the refusal points at was noticed. It stops at an answer, other than a crash, that points at fewer than two.
func refusedByName(c *check.Case, changes []generate.Change) map[string]*check.Probe {
	const wide, atOnce = 20, 8
	flaws := slices.DeleteFunc(changes, func(change generate.Change) bool {
		return !change.Optional || change.Pinned || change.Coercible || !inBody(change, generate.WrongType, generate.Null, generate.Constraint)
	})
	// A body with several flaws goes only to a service that has refused one.
	if len(flaws) < wide || !variation.Invalid.Result(c, variation.Flaw{Change: flaws[0]}).PointsAt(flaws[0].Slot) {
		return nil
	}
	refused := map[string]*check.Probe{}
	for _, group := range generate.Together(flaws[1:]) {
		for some := range slices.Chunk(group, atOnce) {
			if len(some) < 2 {
				continue
			}
			p := sendFlaws(c, some)
			named := slices.DeleteFunc(slices.Clone(some), func(change generate.Change) bool { return !p.PointsAt(change.Slot) })
			if len(named) < 2 && p.Failure != client.Held && !p.Crashed() {
				return refused
			}
			for _, change := range named {
				refused[change.Key] = standingFor(p, change, len(some))
			}
		}
	}
	return refused
}

// acceptedNulls saves requests to a service that takes null for an optional member, as many do for all of them.
// Once it has taken one, the others go together. The result has, by Key, the probe of each that was accepted so.
func acceptedNulls(c *check.Case, changes []generate.Change) map[string]*check.Probe {
	var nulls []generate.Change
	for _, change := range changes {
		// What the minimal request has may be what marks its record.
		if change.Kind == generate.Null && change.Optional && harmless(change) {
			nulls = append(nulls, change)
		}
	}
	if len(nulls) == 0 || !variation.Invalid.Result(c, variation.Flaw{Change: nulls[0]}).Succeeded() {
		return nil
	}
	accepted := map[string]*check.Probe{}
	for _, group := range generate.Together(nulls[1:]) {
		variation.Sift(c, group, func(some []generate.Change) *check.Probe {
			p := sendFlaws(c, some)
			for _, change := range some {
				if p.Succeeded() && !p.Crashed() {
					accepted[change.Key] = standingFor(p, change, len(some))
				}
			}
			return p
		})
	}
	return accepted
}
