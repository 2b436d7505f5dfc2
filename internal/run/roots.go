package run

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/model"
)

// nameRoots notes, for each operation that lacked a record, the create that would have made one.
func (e *execution) nameRoots() {
	unreached := map[*model.Operation]*OperationCases{}
	for _, o := range e.operations {
		if o.Op != nil && o.outcome.Unreached != nil {
			unreached[o.Op] = o
		}
	}
	// blocker is the unreached create of the outermost record that an operation needs, or nil.
	blocker := func(o *OperationCases) *OperationCases {
		if o.status != 0 && o.status != http.StatusNotFound || e.service.Policy.Permits(o.Op) != nil {
			return nil
		}
		for _, slot := range e.service.Graph.Consumes(o.Op) {
			r := slot.Resource
			if r.IDSource != nil {
				r = r.IDSource
			}
			if create := unreached[r.Create]; create != nil && create != o && (slot.Required || slot == o.Op.Key) {
				return create
			}
		}
		return nil
	}
	for _, o := range unreached {
		seen := map[*OperationCases]bool{o: true}
		root := o
		for next := blocker(o); next != nil && !seen[next]; next = blocker(next) {
			root, seen[next] = next, true
		}
		// Creates that need each other have no root.
		if root != o && blocker(root) == nil {
			o.outcome.WaitsFor = root.Name()
		}
	}
}
