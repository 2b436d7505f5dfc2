package compat

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// comparison is an operation against its released form.
type comparison struct {
	old, op *spec.Operation
	pairs   *pairs
	// changes are those outside schemas; roots lead to the rest.
	changes []change
	roots   []edge
}

// comparisons compares all operations at once, since they share their schemas.
var comparisons = &check.Shared[map[*spec.Operation]*comparison]{
	Name: "compat comparisons", Done: check.OncePerRun,
	Requires: check.Needs{pairedOperations},
	Run: func(c *check.Case) map[*spec.Operation]*comparison {
		all, shared := map[*spec.Operation]*comparison{}, newPairs()
		for op, old := range pairedOperations.Result(c).released {
			k := &comparison{old: old, op: op, pairs: shared}
			k.compareParameters()
			k.compareBody()
			k.compareResponses()
			k.compareCredentials(c.Against)
			all[op] = k
		}
		shared.compareAll()
		return all
	},
}

func (k *comparison) note(ch change) { k.changes = append(k.changes, ch) }

func (k *comparison) follow(where string, was, is *schema.Schema, t travel) {
	k.roots = append(k.roots, edge{where, k.pairs.of(was, is, t)})
}

// all yields the changes, the nearest first. One in a schema comes once, by the shortest way to it.
func (k *comparison) all(yield func(change) bool) {
	for _, ch := range k.changes {
		if !yield(ch) {
			return
		}
	}
	var queue []edge
	seen := map[*pair]bool{}
	enqueue := func(where string, edges []edge) {
		for _, e := range edges {
			if e.to.leadsToChange && !seen[e.to] {
				seen[e.to], queue = true, append(queue, edge{where + e.step, e.to})
			}
		}
	}
	for enqueue("", k.roots); len(queue) > 0; queue = queue[1:] {
		here := queue[0]
		for _, ch := range here.to.changes {
			if ch.where = here.step + ch.where; !yield(ch) {
				return
			}
		}
		enqueue(here.step, here.to.edges)
	}
}
