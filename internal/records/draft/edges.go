package draft

import (
	"slices"

	"github.com/apiconform/apiconform/internal/request/generate"
)

// Edges lists the edge values that the request's inputs allow. References, keys and safeguards get none.
func (d *Draft) Edges() []generate.Edge {
	d.survey = true
	options, _ := d.base()
	return slices.DeleteFunc(d.finder.Generator.Edges(d.Op.Operation, options), func(e generate.Edge) bool {
		if p := e.Slot.Param; p != nil && (p.Fixed || d.finder.supplied(p)) || !d.keepsPatch(e.Change) {
			return true
		}
		// A reference is not pinned where its schema has no value that is surely absent.
		_, refers := d.reference(e.Slot)
		return options.Unique && (refers || d.mayBeID(e.Slot) || d.isKey(e.Slot))
	})
}
