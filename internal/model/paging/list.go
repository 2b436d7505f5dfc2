// Package paging recognises lists: which inputs turn their pages, where an
// answer keeps its rows, and how to get from one page to the next.
package paging

import (
	"slices"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	// largeSize is the most rows that a large page asks for.
	largeSize = 100
	// usualSize goes into a required size that has no default.
	usualSize = 20
)

// List describes an operation that answers with rows.
type List struct {
	// Each knob is nil where the operation has none.
	Page, Offset, Cursor, Size *Input
	// Items is a gjson path to the rows; "@this" is the body, and "" is unknown.
	Items string
	// Row is the schema of a row, or nil.
	Row *schema.Schema

	op       *spec.Operation
	envelope envelope.Envelope
	override config.Paging
}

// Recognise returns nil for an operation that does not answer with a list.
func Recognise(op *spec.Operation, e envelope.Envelope, override config.Paging) *List {
	l := &List{op: op, envelope: e, override: override}
	inputs := Inputs(op)
	l.findKnobs(inputs)
	l.Items, l.Row = l.describedRows()
	if l.Row != nil && l.Paged() {
		// The fields of a row tell a filter from a knob of the same name.
		l.findKnobs(inputs)
	}
	if l.Items == "" && override == (config.Paging{}) && !l.knobsSuffice() {
		return nil
	}
	return l
}

// Undescribed describes a list whose response the spec is silent about.
func Undescribed(op *spec.Operation, e envelope.Envelope, override config.Paging) *List {
	l := &List{Items: override.Items, op: op, envelope: e, override: override}
	l.findKnobs(Inputs(op))
	return l
}

// knobsSuffice reports whether the inputs show a list though the response's schema has no rows.
func (l *List) knobsSuffice() bool {
	if success := l.op.Success(); !l.Paged() || success != nil && len(success.Content) > 0 && success.Data() == nil {
		return false
	}
	payload := l.envelope.UnwrapSchema(l.body())
	if len(payload.Flat().Properties) == 0 {
		return collectionName(l.op) != "" || len(l.Knobs()) > 1
	}
	return len(l.Knobs()) > 1 && collectionName(l.op) != ""
}

// body is the schema of a successful answer, or nil.
func (l *List) body() *schema.Schema {
	if media := l.op.Success().Data(); media != nil {
		return media.Schema
	}
	return nil
}

// Knobs returns the inputs that turn pages. A nil List has none.
func (l *List) Knobs() []*Input {
	if l == nil {
		return nil
	}
	return slices.DeleteFunc([]*Input{l.Page, l.Offset, l.Cursor, l.Size}, func(k *Input) bool { return k == nil })
}

// Paged reports whether the list has an input that turns pages or limits them.
func (l *List) Paged() bool { return len(l.Knobs()) > 0 }

// Turns reports whether the input of this name, in a parameter or the body, is a knob. A nil List has none.
func (l *List) Turns(name string) bool {
	return slices.ContainsFunc(l.Knobs(), func(k *Input) bool { return k.Name == name })
}

// Start gives the value that a required knob needs for the first page.
func (l *List) Start(name string) (any, bool) {
	knobs := l.Knobs()
	i := slices.IndexFunc(knobs, func(k *Input) bool { return k.Name == name })
	if i < 0 {
		return nil, false
	}
	k := knobs[i]
	switch s := k.Schema.Flat(); {
	case k == l.Size:
		if size, ok := k.Default(); ok && size > 0 {
			return k.Number(size), true
		}
		return k.Number(k.Fit(usualSize)), true
	case k != l.Cursor:
		first, _ := l.First(k)
		return k.Number(first), true
	case s.Default != nil:
		return s.Default, true
	case k.Schema.Kind() == schema.Integer:
		return k.Number(k.Fit(0)), true
	}
	return "", len(k.Schema.Validate("", schema.Request)) == 0
}

// First returns the value of the Page or Offset knob at the start of the list,
// and whether the spec settles it. A minimum of 0 does not: generators write
// one for every unsigned type.
func (l *List) First(k *Input) (first int, sure bool) {
	lowest, bounded := k.Minimum()
	if bounded && lowest == 1 {
		return 1, true
	}
	if usual, ok := k.Default(); ok && (usual == 0 || usual == 1) {
		return usual, true
	}
	if k == l.Offset {
		return 0, vocabulary.Paging.ZeroBased.Ends(k.Name)
	}
	if bounded && lowest == 0 {
		return 0, false
	}
	return 1, false
}

// LargeSize is the largest size that the spec allows, up to 100 rows; 0 where none can be asked for.
func (l *List) LargeSize() int {
	if l.Size == nil {
		return 0
	}
	return l.Size.Fit(largeSize)
}

// Large asks for a page of LargeSize.
func (l *List) Large(in *wire.Input) { l.Apply(Turn{Size: l.LargeSize()}, in) }
