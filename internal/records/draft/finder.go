package draft

import (
	"iter"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// samples is how many records are tried as targets.
const samples = 5

// Existing yields records that were there before the run, the user's own choice first and alone.
func (f Finder) Existing(op *model.Operation, r *model.Resource) iter.Seq[records.Target] {
	return func(yield func(records.Target) bool) {
		if given, ok := f.Given(op, r); ok {
			yield(given)
			return
		}
		if r.List != nil {
			for under := range first(samples, f.outer(op, r.List.Target)) {
				for _, target := range f.source.Listed(r, under) {
					if !yield(target) {
						return
					}
				}
			}
		}
		if r.IDSource == nil {
			return
		}
		for lent := range first(samples, f.Existing(op, r.IDSource)) {
			for parent := range first(1, f.outer(op, r.Parent)) {
				if target, ok := Borrow(r, parent, lent); ok && !yield(target) {
					return
				}
			}
		}
	}
}

// Usable yields the existing records that a write may go under or point at.
func (f Finder) Usable(op *model.Operation, r *model.Resource) iter.Seq[records.Target] {
	return func(yield func(records.Target) bool) {
		for target := range first(samples+2, f.Existing(op, r)) {
			if f.source.MayUse(target.Ref) && !yield(target) {
				return
			}
		}
		for _, target := range f.source.Callers(r) {
			if f.source.MayUse(target.Ref) && !yield(target) {
				return
			}
		}
	}
}

// outer yields the parents to look under: existing ones, or a guess where the run could have none.
func (f Finder) outer(op *model.Operation, r *model.Resource) iter.Seq[records.Target] {
	return func(yield func(records.Target) bool) {
		if r == nil {
			yield(records.Target{})
			return
		}
		none := true
		for target := range f.Existing(op, r) {
			if none = false; !yield(target) {
				return
			}
		}
		if none && r.List == nil && r.Create == nil {
			yield(f.GuessOf(op, r))
		}
	}
}

// Borrow names a record of r by the id, or the like-named member, of its IDSource's.
func Borrow(r *model.Resource, parent, lent records.Target) (records.Target, bool) {
	if own := len(r.Variables) - r.Inherited(); own > 1 && own == len(lent.Values) {
		lent.Ref = parent.Child(r, lent.Values...)
		return lent, len(lent.Values) == len(r.Variables)
	}
	id := lent.ID()
	if value, ok := envelope.Field(lent.Data, r.Key().Name); ok && !model.IsID(r.Key().Name) {
		id = envelope.Text(value)
	}
	lent.Ref = parent.Child(r, id)
	return lent, id != "" && len(lent.Values) == len(r.Variables)
}

func first[T any](n int, all iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		count := 0
		for item := range all {
			if count++; !yield(item) || count == n {
				return
			}
		}
	}
}

// variable returns the config's value for one of a resource's variables, which the operation may call otherwise.
func (f Finder) variable(op *model.Operation, r *model.Resource, i int) (string, bool) {
	if key, ok := f.keyInName(op, r, i); ok {
		return key, true
	}
	names := []string{r.Variables[i].Name}
	if own := op.Target; own != nil && (own == r || own.Within(r)) && i < len(op.Variables) {
		names = []string{op.Variables[i].Name, names[0]}
	} else if op.Key != nil && op.Target == r && i == len(r.Variables)-1 {
		names = []string{op.Key.Name, names[0]}
	}
	for _, name := range names {
		if value, ok := f.configured(op, name); ok && envelope.Text(value) != "" {
			return envelope.Text(value), true
		}
	}
	return "", false
}

// Given returns the record that the config names.
func (f Finder) Given(op *model.Operation, r *model.Resource) (records.Target, bool) {
	if _, ok := f.variable(op, r, len(r.Variables)-1); !ok {
		return records.Target{}, false
	}
	target := f.GuessOf(op, r)
	target.Given, target.Existing = !target.Guessed, true
	f.source.NoteGiven(target.Ref, f.consenting(op, r))
	return target, true
}

// consenting returns the operation if its config has every id in the path of
// a record. Under a parent that the run picked, the same id may be another record.
func (f Finder) consenting(op *model.Operation, r *model.Resource) *model.Operation {
	for i := range r.Variables {
		if _, ok := f.variable(op, r, i); !ok {
			return nil
		}
	}
	return op
}

// Guess names a target for an operation without asking the service.
func (f Finder) Guess(op *model.Operation) records.Target {
	if op.Target == nil {
		return records.Target{}
	}
	return f.GuessOf(op, op.Target)
}

// GuessOf names a record by the config's values, or else by the spec's examples and schemas.
func (f Finder) GuessOf(op *model.Operation, r *model.Resource) records.Target {
	var target records.Target
	if r.Parent != nil {
		if target = f.GuessOf(op, r.Parent); target.Guessed {
			for parent := range first(1, f.Existing(op, r.Parent)) {
				target = parent
			}
		}
	}
	var ids []string
	for i := r.Inherited(); i < len(r.Variables); i++ {
		id, ok := f.variable(op, r, i)
		if !ok {
			id = f.invent(r.Variables[i], generate.Options{})
			target.Guessed = target.Guessed || len(r.Variables[i].Schema.Flat().Enum) == 0
		}
		ids = append(ids, id)
	}
	return records.Target{Record: records.Record{Ref: target.Child(r, ids...)}, Guessed: target.Guessed}
}

func (f Finder) invent(p *spec.Parameter, options generate.Options) string {
	if !options.Unique {
		for _, example := range p.Examples {
			if text := envelope.Text(example); text != "" {
				return text
			}
		}
	}
	value, _ := f.Generator.Value(p.Schema, p.Name, options)
	if items, ok := value.([]any); ok && len(items) > 0 {
		value = items[0]
	}
	if text := envelope.Text(value); text != "" {
		return text
	}
	return "1"
}

// Readable yields the targets that a read may try, the best first: existing
// records, then one of the run's own, and as a last resort a guess.
func (f Finder) Readable(op *model.Operation, r *model.Resource) iter.Seq[records.Target] {
	return func(yield func(records.Target) bool) {
		if r == nil {
			yield(records.Target{})
			return
		}
		if own, ok := f.standIn(op, r); ok {
			yield(own)
			return
		}
		none := true
		for target := range first(samples+2, f.Existing(op, r)) {
			if none = false; !yield(target) || target.Given {
				return
			}
		}
		if own, err := f.source.Shared(r); err == nil {
			yield(own)
		} else if none {
			yield(f.GuessOf(op, r))
		}
	}
}

// standIn returns a record of the run's own for a read that may touch what it reads, unless the config names one.
func (f Finder) standIn(op *model.Operation, r *model.Resource) (records.Target, bool) {
	if _, given := f.variable(op, r, len(r.Variables)-1); given || !op.MayTouch() || f.purpose != Probing {
		return records.Target{}, false
	}
	own, err := f.source.Shared(r)
	return own, err == nil
}

// Absent names a sibling of a record by a well-formed id that is far from the live ones.
func (f Finder) Absent(like model.Ref, salt string) (model.Ref, bool) {
	key := like.Resource.Key().Schema
	if items := key.Flat().Items; items != nil {
		key = items
	}
	id, ok := f.Generator.AbsentID(key, []any{model.Typed(key, like.ID())}, salt)
	return like.WithID(envelope.Text(id)), ok && envelope.Text(id) != ""
}

// Vacancy names a record yet to be created, for a create whose client chooses the id.
func (f Finder) Vacancy(r *model.Resource, parent records.Target, salt string) records.Target {
	var ids []string
	for _, v := range r.Variables[r.Inherited():] {
		ids = append(ids, f.invent(v, generate.Options{Salt: salt, Unique: true}))
	}
	target := records.Target{Record: records.Record{Ref: parent.Child(r, ids...)}}
	if r.Key().Schema.Kind() == schema.Integer {
		target.Ref, _ = f.Absent(target.WithID("1"), salt)
	}
	return target
}
