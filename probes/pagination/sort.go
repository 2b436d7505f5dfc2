package pagination

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var sorting = check.Check{
	ID:     "pagination/sort",
	Source: "the spec's sort parameters",
	Doc: "Sort and order parameters order the rows.\n\n" +
		"Ties and nulls may stand anywhere, and texts are out of order only if they are so in every usual collation. " +
		"Where the spec does not name the sort keys, one that has no effect is no finding.",
	Requires: check.Needs{sharedPages, variation.Packs, variation.Valid},
	Applies:  func(c *check.Case) bool { return isList(c) && findSorter(c).key != nil },
	Compares: true,
	Run:      checkSort,
}

func checkSort(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	chosen := orderings(c, whole)
	if len(chosen) == 0 {
		c.Omit("no sort key names a field whose values have a known order", "more records, or a sort key in the operation's `values` in apiconform.yaml")
	}
	for _, o := range chosen {
		judgeOrdering(c, o, whole)
	}
}

// orderings picks one for each direction: on two fields if it can, and on fields by which the rows are not sorted anyway.
func orderings(c *check.Case, whole page) (chosen []ordering) {
	s := findSorter(c)
	all := slices.DeleteFunc(s.documented(c), func(o ordering) bool { return !sortable(c.Op.List, whole.rows, o.field) })
	if len(all) == 0 && len(element(s.key).Flat().Enum) == 0 {
		all = guesses(c, s, whole)
	}
	for _, down := range []bool{false, true} {
		merit := func(o ordering) (points int) {
			if _, unsorted := disorder(column(whole.rows, o.field), eitherWay); unsorted {
				points += 2
			}
			if len(chosen) > 0 && chosen[0].field != o.field {
				points++
			}
			return points
		}
		fitting := slices.DeleteFunc(slices.Clone(all), func(o ordering) bool { return (o.direction == descending) != down })
		if len(fitting) > 0 {
			chosen = append(chosen, slices.MaxFunc(fitting, func(a, b ordering) int { return merit(a) - merit(b) }))
		}
	}
	return append(chosen, suspectOrdering(c, all)...)
}

// suspectOrdering returns an ordering whose rows were out of order when its enum value was tried, if there is one.
func suspectOrdering(c *check.Case, all []ordering) []ordering {
	for _, p := range enumPages(c) {
		for _, o := range all {
			if !p.has(o.values...) {
				continue
			}
			if _, unsorted := disorder(column(p.rows, o.field), o.direction); unsorted {
				return []ordering{o}
			}
		}
	}
	return nil
}

// guesses sorts by a field of the rows, where the spec names none.
func guesses(c *check.Case, s sorter, whole page) []ordering {
	if len(whole.rows) == 0 {
		return nil
	}
	fields := envelope.Fields(whole.rows[0])
	for _, field := range append([]string{"name", "title", "id"}, slices.Sorted(maps.Keys(fields))...) {
		if fields[field] != nil && sortable(c.Op.List, whole.rows, field) {
			up, down := s.spelt(field, ascending), s.spelt(field, descending)
			up.guessed, down.guessed = true, true
			return []ordering{up, down}
		}
	}
	return nil
}

func sorted(c *check.Case, o ordering, whole page) page {
	r := whole.asked.with(o.values...)
	r.outside = o.guessed
	return sendOnce(c, r)
}

func judgeOrdering(c *check.Case, o ordering, whole page) {
	p := sorted(c, o, whole)
	if !judgeable(c, p, "a sort key") {
		return
	}
	values := column(p.rows, o.field)
	pair, unsorted := disorder(values, o.direction)
	_, wasUnsorted := disorder(column(whole.rows, o.field), o.direction)
	switch {
	case !unsorted && (wasUnsorted || !o.guessed):
		c.Pass()
	case o.guessed && (!unsorted || !obeysKey(c, o, whole)):
		c.Omit("the spec does not say which sort keys there are, and a guessed one had no effect", "a sort key in the operation's `values` in apiconform.yaml")
	case !ranked(values):
		c.Report(check.Finding{
			Cause: "unsorted", Message: fmt.Sprintf("answered %s with rows that are not in that order", p.Sent),
			Expected: fmt.Sprintf("%s in %s order", o.field, o.direction), Actual: pair, Probe: p.Probe,
		})
	}
}

// obeysKey reports a guessed key that the service evidently sorts by, so that only the documented direction is in doubt.
func obeysKey(c *check.Case, o ordering, whole page) bool {
	s := findSorter(c)
	if s.order == nil || s.spelt(o.field, o.direction).guessed {
		return false
	}
	_, before := disorder(column(whole.rows, o.field), eitherWay)
	_, after := disorder(column(sorted(c, o, whole).rows, o.field), eitherWay)
	return before && !after
}

// sortable reports a field with values of which one surely comes before another. An enum has an order of its own.
func sortable(l *paging.List, rows []any, field string) bool {
	if slices.ContainsFunc(l.Row.Flat().Properties, func(p schema.Property) bool {
		return words.Fold(p.Name) == words.Fold(field) && p.Schema.Kind() == schema.String && len(p.Schema.Flat().Enum) > 0
	}) {
		return false
	}
	values := column(rows, field)
	_, rises := disorder(values, descending)
	_, falls := disorder(values, ascending)
	return rises || falls
}

// column returns a field's values, without nulls and empty texts.
func column(rows []any, field string) (values []any) {
	for _, row := range rows {
		if v, _ := envelope.Field(row, field); envelope.Text(v) != "" {
			values = append(values, v)
		}
	}
	return values
}

// ranked reports a few words that each stand together, as "low", "medium" and "high" do when sorted by their meaning.
func ranked(values []any) bool {
	var texts []string
	for _, v := range values {
		if text, ok := v.(string); ok {
			texts = append(texts, text)
		}
	}
	runs := slices.Compact(slices.Clone(texts))
	distinct := slices.Compact(slices.Sorted(slices.Values(runs)))
	return len(runs) > 2 && len(runs) == len(distinct) && len(runs) < len(texts) && !slices.IsSorted(runs) &&
		!slices.IsSortedFunc(runs, func(a, b string) int { return strings.Compare(b, a) })
}
