package generate

import (
	"slices"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Form says which random values suit an input.
type Form int

// The forms.
const (
	// Listed is an object or an enum. Changes has the variations of those.
	Listed Form = iota
	Array
	Number
	Flag
	FreeText
	// Date and DateTime travel as text.
	Date
	DateTime
	// Formatted is any other text with a syntax of its own, such as a colour or a schedule.
	Formatted
)

// Field is an input that a caller may choose a value for. Its Change sends the input with a generated value.
type Field struct {
	Change
	Form Form
	// Flat is its schema, in the branch that leads to it.
	Flat *schema.Schema
	// Naming is set in a write for an input by which the service may find a record.
	Naming bool
	// Marking is set for the likeliest of the texts that hold the run's token, and for the objects around it.
	Marking bool
	// Spare is another text that is sent along with that one, and keeps the token. It may be nil.
	Spare *Slot
}

const maxFields = 80

// Fields lists an operation's inputs, shallow ones first. It leaves out those that are pinned, but for the path of a read,
// and those that hold an address or a file. Whether a value is harmless beyond that is for the caller to say.
func (g *Generator) Fields(op *spec.Operation, opts Options) []Field {
	s, sites := g.survey(op, opts)
	marks := s.marks(sites)
	var fields []Field
	for _, at := range sites {
		if len(fields) == maxFields || s.waste >= maxWaste {
			break
		}
		if at.isTag() || at.unsure || at.isBody() || at.sense().addresses() || at.sense() == fileText {
			continue
		}
		f := Field{Change: at.change(Random, "", "has an ordinary value", nil), Form: at.valueForm(), Flat: at.flat}
		if n := nameOf(at.Name); opts.Unique {
			f.Marking = len(marks) > 0 && marks[0].Within(at.Slot)
			f.Naming = f.Marking || n.isLabel() || n.isHandle() || identifies(at.place)
			if i := slices.IndexFunc(marks, func(other *site) bool { return other != at }); f.Marking && i >= 0 {
				f.Spare, f.companion = &marks[i].Slot, marks[i].where
			}
		}
		if s.admit(&f.Change) && (!f.Pinned || at.inPath()) && (!at.inPath() || !opts.Unique) {
			fields = append(fields, f)
		}
	}
	return fields
}

func (s *site) valueForm() Form {
	switch kind, sense := s.flat.Kind(), s.sense(); {
	case len(s.flat.Branches())+len(s.flat.Enum) > 0:
		return Listed
	case kind == schema.Integer, kind == schema.Number:
		return Number
	case kind == schema.Boolean:
		return Flag
	case kind == schema.Array:
		return Array
	case kind != schema.String:
		return Listed
	case sense == freeText:
		return FreeText
	case sense == dateText:
		return Date
	case sense == dateTimeText:
		return DateTime
	}
	return Formatted
}

// With is the change that gives the field a value, be that valid or not.
func (f Field) With(v any) Change {
	f.edit = fixed(v)
	return f.Change
}

// Extended is the change that adds to the end of the field's generated text, which so keeps the run's token.
func (f Field) Extended(ending string) Change {
	f.edit = func(_ *builder, current any) []any {
		if text, ok := current.(string); ok {
			return []any{text + ending}
		}
		return nil
	}
	return f.Change
}

// OfCount is the change that gives an array n generated items. With repeats, the last is the first again.
func (f Field) OfCount(n int, repeats bool) Change {
	counted := f.site.ofCount(n)
	f.edit = func(b *builder, current any) []any {
		arrays := counted(b, current)
		if repeats && n > 1 && len(arrays) > 0 {
			items := arrays[0].([]any)
			items[n-1] = items[0]
		}
		return arrays
	}
	return f.Change
}

// Step is the distance between the valid numbers of a field: 1, unless its schema says otherwise.
func (f Field) Step() float64 {
	step, _ := gridOf(f.Flat, f.Flat.Kind()).step.Float64()
	return step
}
