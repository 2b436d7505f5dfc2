package supply

import (
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/repair"
)

const (
	// samples is how many rows of a list are kept as targets.
	samples = 5
	// censusPages is how much of a list is read before the run adds to it.
	censusPages = 3
)

// Listed returns a few rows of a resource's list under one target, then the
// same row under its less likely ids.
func (s Supply) Listed(r *model.Resource, under records.Target) []records.Target {
	if r.List == nil {
		return nil
	}
	found, _ := s.once(taskKey{readList, r, under.Key()}, func(s Supply) ([]records.Target, error) {
		pages := 1
		if s.builder.Policy.Creates(r) == nil {
			pages = censusPages
		}
		// A first draft finds the records that the list's request must refer to.
		d := s.Finder().Draft(r.List, under, "")
		d.Survey()
		_, _ = d.Minimal() // Where it fails, so does the walk.
		_, worked := s.builder.Repairs.Recipe(r.List)
		rows, complete := s.guard.Rows(s.ctx, r.List, under.Ref, pages)
		if !worked && !complete && len(rows) == 0 && s.repairList(r.List, under) {
			rows, complete = s.guard.Rows(s.ctx, r.List, under.Ref, pages)
		}
		s.guard.Census(r.List, under.Ref, rows, complete && !d.Refers())
		var likely, unlikely []records.Target
		rows = spread(rows)
		key := s.keyMember(r, under.Ref, rows)
		for _, row := range rows {
			for i, sighting := range keyedBy(key, row, r.List.Row(under.Ref, row)) {
				target := records.Target{Record: records.Record{Ref: sighting.Ref, Data: row, KeyMember: key}, Existing: true}
				switch {
				case s.guard.Owns(sighting.Ref):
				case i == 0:
					likely = append(likely, target)
				case len(likely) == 1:
					unlikely = append(unlikely, target)
				}
			}
		}
		found := slices.Concat(likely, unlikely)
		s.builder.Known.AddListed(r, under, found)
		return found, nil
	})
	return found
}

// repairList looks for a request that a list accepts. The list's own control does so too, but may come later.
func (s Supply) repairList(list *model.Operation, under records.Target) bool {
	send := func(recipe repair.Recipe) repair.Try {
		d := s.Finder().Draft(list, under, "")
		d.Recipe = recipe
		return s.send(d, nil).Try
	}
	d := s.Finder().Draft(list, under, "repair")
	first := send(d.Recipe)
	return first.Succeeded || d.Repair(first, true, send)
}

// spread picks rows from the middle outwards: whichever way a list is sorted,
// the records that others are busy with lie at an end. The first row comes
// second, as the likeliest to have children.
func spread(rows []any) []any {
	var picked []any
	var used []int
	for _, i := range [samples]int{len(rows) / 2, 0, 1, len(rows) / 4, len(rows) - 1} {
		if i >= 0 && i < len(rows) && !slices.Contains(used, i) {
			used, picked = append(used, i), append(picked, rows[i])
		}
	}
	return picked
}
