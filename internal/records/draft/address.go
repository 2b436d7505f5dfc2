package draft

import (
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// Elsewhere lists further targets for a read, where no list gave one that works: their keys are members
// of the parent, or values in other answers. No write may go to them, since nothing shows whose they are.
func (f Finder) Elsewhere(op *model.Operation, r *model.Resource) []records.Target {
	if _, given := f.variable(op, r, len(r.Variables)-1); given {
		return nil
	}
	parents := []records.Target{{}}
	if r.Parent != nil {
		parents = slices.Collect(first(samples+2, f.Existing(op, r.Parent)))
		if len(parents) == 0 {
			parents = f.Elsewhere(op, r.Parent)
		}
		if r.List == nil && f.Policy.Creates(r.Parent) == nil {
			if own, err := f.source.Shared(r.Parent); err == nil {
				parents = append(parents, own)
			}
		}
	}
	return f.Repairs.Shown.Addresses(r, parents)
}
