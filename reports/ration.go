package reports

import "slices"

// ration deals out a limited number of places among groups, so that a large
// group cannot crowd out the others.
type ration struct{ left, perGroup int }

func newRation(places int, sizes []int) *ration {
	left := places
	for i, size := range slices.Sorted(slices.Values(sizes)) {
		if even := left / (len(sizes) - i); size > even {
			return &ration{places, max(even, 1)}
		}
		left -= size
	}
	return &ration{places, places}
}

// take returns the places of the next group.
func (r *ration) take(size int) int {
	n := min(size, r.perGroup, r.left)
	r.left -= n
	return n
}
