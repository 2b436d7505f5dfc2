package supply

import (
	"context"
	"iter"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
)

const (
	// samples is how many rows of a list are kept as targets.
	samples = 5
	// censusPages is how much of a list is read before the run adds to it.
	censusPages = 3
)

// listed returns a few rows of a resource's list under one target, then the
// same row under its less likely ids.
func (s *Stock) listed(ctx context.Context, r *model.Resource, under records.Target) []records.Target {
	if r.List == nil || s.Guard == nil {
		return nil
	}
	found, _ := s.once(ctx, "list "+r.List.Name()+under.Key(), func(ctx context.Context) ([]records.Target, error) {
		pages := 1
		if s.Policy.Creates(r) == nil {
			pages = censusPages
		}
		// A first draft puts at hand the records that the list's request must refer to.
		draft := s.Draft(ctx, r.List, under, "")
		draft.survey = true
		_, _ = draft.Minimal() // Where it fails, so does the walk.
		rows, complete := s.Guard.Rows(ctx, r.List, under.Ref, pages)
		s.Guard.Census(r.List, under.Ref, rows, complete && len(draft.referred) == 0)
		var likely, unlikely []records.Target
		for _, row := range spread(rows) {
			for i, sighting := range r.List.Row(under.Ref, row) {
				target := records.Target{Record: records.Record{Ref: sighting.Ref, Data: row}}
				switch {
				case s.Guard.Owns(sighting.Ref):
				case i == 0:
					likely = append(likely, target)
				case len(likely) == 1:
					unlikely = append(unlikely, target)
				}
			}
		}
		return slices.Concat(likely, unlikely), nil
	})
	return found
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

// Existing yields records that were there before the run, the user's own choice first and alone.
func (s *Stock) Existing(ctx context.Context, op *model.Operation, r *model.Resource) iter.Seq[records.Target] {
	return func(yield func(records.Target) bool) {
		if given, ok := s.given(ctx, op, r); ok {
			yield(given)
			return
		}
		if r.List != nil {
			for under := range first(samples, s.outer(ctx, op, r.List.Target)) {
				for _, target := range s.listed(ctx, r, under) {
					if !yield(target) {
						return
					}
				}
			}
		}
		if r.IDSource == nil {
			return
		}
		for lent := range first(samples, s.Existing(ctx, op, r.IDSource)) {
			for parent := range first(1, s.outer(ctx, op, r.Parent)) {
				if target, ok := borrow(r, parent, lent); ok && !yield(target) {
					return
				}
			}
		}
	}
}

// outer yields the parents to look under: existing ones, or a guess where the run could have none.
func (s *Stock) outer(ctx context.Context, op *model.Operation, r *model.Resource) iter.Seq[records.Target] {
	return func(yield func(records.Target) bool) {
		if r == nil {
			yield(records.Target{})
			return
		}
		none := true
		for target := range s.Existing(ctx, op, r) {
			if none = false; !yield(target) {
				return
			}
		}
		if none && r.List == nil && r.Create == nil {
			yield(s.guess(ctx, op, r))
		}
	}
}

// borrow names a record of r by the id, or the like-named member, of its lender's.
func borrow(r *model.Resource, parent, lent records.Target) (records.Target, bool) {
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
func (s *Stock) variable(op *model.Operation, r *model.Resource, i int) (string, bool) {
	names := []string{r.Variables[i].Name}
	if own := op.Target; own != nil && (own == r || own.Within(r)) && i < len(op.Variables) {
		names = []string{op.Variables[i].Name, names[0]}
	}
	for _, name := range names {
		if value, ok := s.configured(op, name); ok && envelope.Text(value) != "" {
			return envelope.Text(value), true
		}
	}
	return "", false
}

// given returns the record that the config names.
func (s *Stock) given(ctx context.Context, op *model.Operation, r *model.Resource) (records.Target, bool) {
	if _, ok := s.variable(op, r, len(r.Variables)-1); !ok {
		return records.Target{}, false
	}
	target := s.guess(ctx, op, r)
	if target.Given = !target.Guessed; s.Guard != nil {
		s.Guard.Given(target.Ref, s.consenting(op, r))
	}
	return target, true
}

// consenting returns the operation if its config has every id in the path of
// a record. Under a parent that the run picked, the same id may be another record.
func (s *Stock) consenting(op *model.Operation, r *model.Resource) *model.Operation {
	for i := range r.Variables {
		if _, ok := s.variable(op, r, i); !ok {
			return nil
		}
	}
	return op
}

// Guess names a target for an operation without asking the service.
func (s *Stock) Guess(ctx context.Context, op *model.Operation) records.Target {
	if op.Target == nil {
		return records.Target{}
	}
	return s.guess(ctx, op, op.Target)
}

// guess names a record by the config's values, or else by the spec's examples and schemas.
func (s *Stock) guess(ctx context.Context, op *model.Operation, r *model.Resource) records.Target {
	var target records.Target
	if r.Parent != nil {
		if target = s.guess(ctx, op, r.Parent); target.Guessed {
			for parent := range first(1, s.Existing(ctx, op, r.Parent)) {
				target = parent
			}
		}
	}
	var ids []string
	for i := r.Inherited(); i < len(r.Variables); i++ {
		id, ok := s.variable(op, r, i)
		if !ok {
			id = s.invent(r.Variables[i], generate.Options{})
			target.Guessed = target.Guessed || len(r.Variables[i].Schema.Flat().Enum) == 0
		}
		ids = append(ids, id)
	}
	return records.Target{Record: records.Record{Ref: target.Child(r, ids...)}, Guessed: target.Guessed}
}

func (s *Stock) invent(p *spec.Parameter, options generate.Options) string {
	if !options.Unique {
		for _, example := range p.Examples {
			if text := envelope.Text(example); text != "" {
				return text
			}
		}
	}
	value, _ := s.Generator.Value(p.Schema, p.Name, options)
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
func (s *Stock) Readable(ctx context.Context, op *model.Operation, r *model.Resource) iter.Seq[records.Target] {
	return func(yield func(records.Target) bool) {
		if r == nil {
			yield(records.Target{})
			return
		}
		none := true
		for target := range first(samples+2, s.Existing(ctx, op, r)) {
			if none = false; !yield(target) || target.Given {
				return
			}
		}
		if own, err := s.Shared(ctx, r); err == nil {
			yield(own)
		} else if none {
			yield(s.guess(ctx, op, r))
		}
	}
}

// Absent names a sibling of a record by a well-formed id that is far from the live ones.
func (s *Stock) Absent(like model.Ref, salt string) (model.Ref, bool) {
	key := like.Resource.Key().Schema
	if items := key.Flat().Items; items != nil {
		key = items
	}
	id, ok := s.Generator.AbsentID(key, []any{model.Typed(key, like.ID())}, salt)
	return like.WithID(envelope.Text(id)), ok && envelope.Text(id) != ""
}
