package paging

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// candidates are the inputs that are still free to become a knob.
type candidates struct {
	inputs []*Input
	row    *schema.Schema
}

func (l *List) findKnobs(inputs []*Input) {
	c := candidates{slices.Clone(inputs), l.Row}
	l.Page, l.Offset = c.named(l.override.Page), c.named(l.override.Offset)
	l.Cursor, l.Size = c.named(l.override.Cursor), c.named(l.override.Size)
	c.inputs = slices.DeleteFunc(c.inputs, func(k *Input) bool { return !mayTurn(k) })
	if l.Size == nil {
		l.Size = c.plain(vocabulary.Paging.Size, counts)
	}
	if !l.Positioned() {
		l.Page, l.Offset, l.Cursor = c.plain(vocabulary.Paging.Page, scalar), c.plain(vocabulary.Paging.Offset, scalar), c.plain(vocabulary.Paging.Cursor, scalar)
		l.findVaguePosition(&c)
		l.demoteTokens()
	}
	if l.Size == nil {
		l.Size = c.take(func(k *Input) bool {
			_, hasDefault := k.Default()
			return vocabulary.Paging.Size.Vague.Has(k.Leaf) && counts(k) && (l.Positioned() && (hasDefault || !c.isField(k)) || hasDefault && !c.isField(k))
		})
	}
}

// Positioned reports a list that takes a page, an offset or a cursor.
func (l *List) Positioned() bool { return l.Page != nil || l.Offset != nil || l.Cursor != nil }

// findVaguePosition takes a `start` or an `after` for a knob only beside a size.
func (l *List) findVaguePosition(c *candidates) {
	sizedBeside := func(k *Input) bool {
		return l.Size != nil || slices.ContainsFunc(c.inputs, func(other *Input) bool {
			return other != k && vocabulary.Paging.Size.Vague.Has(other.Leaf) && counts(other)
		})
	}
	ranged := slices.ContainsFunc(c.inputs, func(k *Input) bool { return vocabulary.Paging.RangeEnd.Has(k.Leaf) })
	vague := func(v vocabulary.PagingInput, fits func(*Input) bool) *Input {
		if l.Positioned() {
			return nil
		}
		return c.take(func(k *Input) bool { return v.Vague.Has(k.Leaf) && fits(k) && !c.isField(k) })
	}
	l.Cursor = cmp.Or(l.Cursor, vague(vocabulary.Paging.Cursor, func(k *Input) bool { return scalar(k) && (sizedBeside(k) || l.promisesNext()) }))
	l.Page = cmp.Or(l.Page, vague(vocabulary.Paging.Page, func(k *Input) bool { return numeric(k) && sizedBeside(k) }))
	l.Offset = cmp.Or(l.Offset, vague(vocabulary.Paging.Offset, func(k *Input) bool { return numeric(k) && sizedBeside(k) && !ranged }))
}

// demoteTokens makes a cursor of a `page` or an `offset` that is text where the size is a number.
func (l *List) demoteTokens() {
	for _, k := range []**Input{&l.Page, &l.Offset} {
		if *k != nil && !numeric(*k) && l.Size != nil && l.Size.Schema.Kind() != schema.String && (*k).Schema.Kind() == schema.String {
			l.Cursor, *k = cmp.Or(l.Cursor, *k), nil
		}
	}
}

func (c *candidates) take(wanted func(*Input) bool) *Input {
	i := slices.IndexFunc(c.inputs, wanted)
	if i < 0 {
		return nil
	}
	k := c.inputs[i]
	c.inputs = slices.Delete(c.inputs, i, i+1)
	return k
}

func (c *candidates) named(name string) *Input {
	return c.take(func(k *Input) bool { return name != "" && (k.Name == name || k.String() == name) })
}

func (c *candidates) plain(v vocabulary.PagingInput, fits func(*Input) bool) *Input {
	return c.take(func(k *Input) bool {
		if vocabulary.Paging.Holder.In(k.Holder) && (v.Vague.Has(k.Leaf) || v.Plain.Has("page"+k.Leaf)) {
			return fits(k)
		}
		prefix, rest, _ := strings.Cut(k.Leaf, "_")
		return (v.Plain.Has(k.Leaf) || vocabulary.Paging.Holder.Has(prefix) && v.Plain.Has(rest)) && fits(k)
	})
}

func (c *candidates) isField(k *Input) bool {
	return slices.ContainsFunc(c.row.Flat().Properties, func(p schema.Property) bool { return words.Fold(p.Name) == words.Fold(k.Leaf) })
}

func mayTurn(k *Input) bool {
	return (k.Param == nil || k.Param.In == spec.InQuery) && !vocabulary.Paging.TimeFormat.Has(k.Schema.Flat().Format) &&
		(k.Holder == "" || vocabulary.Paging.Holder.In(k.Holder) || vocabulary.Paging.NeutralHolder.Has(k.Holder))
}

// scalar admits a number, or text that is not one of a few words.
func scalar(k *Input) bool {
	switch k.Schema.Kind() {
	case schema.Integer, schema.Number, schema.String, "":
		return len(k.Schema.Flat().Enum) == len(k.choices())
	}
	return false
}

// counts admits text too, since some specs give every parameter that type, unless its default is a word.
func counts(k *Input) bool {
	_, isNumber := k.Default()
	return scalar(k) && (isNumber || k.Schema.Flat().Default == nil)
}

// numeric wants a sign that the input is a number.
func numeric(k *Input) bool {
	s := k.Schema.Flat()
	_, byDefault := k.Default()
	byExample := slices.ContainsFunc(s.Examples, func(example any) bool {
		_, ok := Whole(example)
		return ok
	})
	return scalar(k) && (k.Schema.Has(schema.Integer) || k.Schema.Has(schema.Number) || byDefault || byExample || s.Format == "int32" || s.Format == "int64")
}
