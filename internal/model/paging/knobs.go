package paging

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// vocabulary holds the names of one kind of knob.
type vocabulary struct {
	// plain names mean little else. Vague ones are as often filters, unless they stand in a paging object.
	plain, vague words.Set
}

var (
	pageNames = vocabulary{
		words.NewSet("page pagenumber pageno pagenum pagenr pageindex pageidx pagestart currentpage curpage pagecurrent startpage"),
		words.NewSet("current"),
	}
	offsetNames = vocabulary{
		words.NewSet("offset skip startindex pageoffset skipcount startrow firstresult startposition resultoffset"),
		words.NewSet("start startat from first"),
	}
	cursorNames = vocabulary{
		words.NewSet(`cursor pagetoken nexttoken nextpagetoken paginationtoken pagingtoken continuationtoken continuation
			continue marker nextmarker skiptoken startingafter pagecursor nextcursor startcursor aftercursor afterid lastid bookmark`),
		words.NewSet("after startafter next"),
	}
	sizeNames = vocabulary{
		words.NewSet(`limit pagesize perpage maxresults maxresult top take pagelimit pagelen pagelength itemsperpage resultsperpage
			rowsperpage recordsperpage countperpage hitsperpage maxitems maxrecords maxpagesize maxresultcount`),
		words.NewSet("size count max rows first num length per maxcount"),
	}

	pagingHolders = words.NewSet("page paging pagination paginate pageable pager")
	// neutralHolders group inputs without making filters of them.
	neutralHolders = words.NewSet("options params parameters request query search data body")
	// distances count from 0, whatever the spec omits to say.
	distances = words.NewSet("offset skip")
	// rangeEnds make a range of a `start` or a `from`.
	rangeEnds = words.NewSet("end endat to until stop")
	moments   = words.NewSet("date datetime time timestamp unixtime")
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
		l.Size = c.plain(sizeNames, counts)
	}
	if !l.positioned() {
		l.Page, l.Offset, l.Cursor = c.plain(pageNames, scalar), c.plain(offsetNames, scalar), c.plain(cursorNames, scalar)
		l.findVaguePosition(&c)
		l.demoteTokens()
	}
	if l.Size == nil {
		l.Size = c.take(func(k *Input) bool {
			_, hasDefault := k.Default()
			return sizeNames.vague.Has(k.Leaf) && counts(k) && (l.positioned() && (hasDefault || !c.isField(k)) || hasDefault && !c.isField(k))
		})
	}
}

func (l *List) positioned() bool { return l.Page != nil || l.Offset != nil || l.Cursor != nil }

// findVaguePosition takes a `start` or an `after` for a knob only beside a size.
func (l *List) findVaguePosition(c *candidates) {
	sizedBeside := func(k *Input) bool {
		return l.Size != nil || slices.ContainsFunc(c.inputs, func(other *Input) bool {
			return other != k && sizeNames.vague.Has(other.Leaf) && counts(other)
		})
	}
	ranged := slices.ContainsFunc(c.inputs, func(k *Input) bool { return rangeEnds.Has(k.Leaf) })
	vague := func(v vocabulary, fits func(*Input) bool) *Input {
		if l.positioned() {
			return nil
		}
		return c.take(func(k *Input) bool { return v.vague.Has(k.Leaf) && fits(k) && !c.isField(k) })
	}
	l.Cursor = cmp.Or(l.Cursor, vague(cursorNames, func(k *Input) bool { return scalar(k) && (sizedBeside(k) || l.promisesNext()) }))
	l.Page = cmp.Or(l.Page, vague(pageNames, func(k *Input) bool { return numeric(k) && sizedBeside(k) }))
	l.Offset = cmp.Or(l.Offset, vague(offsetNames, func(k *Input) bool { return numeric(k) && sizedBeside(k) && !ranged }))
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

func (c *candidates) plain(v vocabulary, fits func(*Input) bool) *Input {
	return c.take(func(k *Input) bool {
		if pagingHolders.In(k.Holder) && (v.vague.Has(k.Leaf) || v.plain.Has("page"+k.Leaf)) {
			return fits(k)
		}
		prefix, rest, _ := strings.Cut(k.Leaf, "_")
		return (v.plain.Has(k.Leaf) || pagingHolders.Has(prefix) && v.plain.Has(rest)) && fits(k)
	})
}

func (c *candidates) isField(k *Input) bool {
	return slices.ContainsFunc(c.row.Flat().Properties, func(p schema.Property) bool { return words.Fold(p.Name) == words.Fold(k.Leaf) })
}

func mayTurn(k *Input) bool {
	return (k.Param == nil || k.Param.In == spec.InQuery) && !moments.Has(k.Schema.Flat().Format) &&
		(k.Holder == "" || pagingHolders.In(k.Holder) || neutralHolders.Has(k.Holder))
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
