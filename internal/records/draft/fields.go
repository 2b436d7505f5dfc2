package draft

import (
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
)

// Fields lists the inputs that may get a random value. The user's values and the safeguards are not among them,
// nor in a write is anything that could name a record.
func (d *Draft) Fields() []generate.Field {
	d.survey = true
	options, _ := d.base()
	form, _ := d.patchForm()
	return slices.DeleteFunc(d.finder.Generator.Fields(d.Op.Operation, options), func(f generate.Field) bool {
		p := f.Slot.Param
		switch {
		case p != nil && (p.Fixed || d.finder.supplied(p)), p == nil && form == jsonPatch:
			return true
		case d.Op.Effect == model.Read:
			return d.asksForChange(f.Slot) || !d.MayChange(f.Slot) && (p == nil || p.In != spec.InPath)
		}
		// A text keeps its generated part, and so names no more than that does. Any other value is replaced whole.
		return !d.MayChange(f.Slot) || d.isKey(f.Slot) || d.finder.source.Taken(d.Op, f.Slot.Name) != nil ||
			f.Form == generate.Number && (f.Naming || d.couldName(f.Slot))
	})
}

// Shown lists the values that the service has shown for an input of a read, and that the request may have there.
func (d *Draft) Shown(slot generate.Slot) []any {
	values := d.finder.Repairs.Shown.Values(slot, d.Op, true)
	return slices.DeleteFunc(values, func(value any) bool { return !d.MaySet(slot, value) })
}
