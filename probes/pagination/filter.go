package pagination

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var filter = check.Check{
	ID:     "pagination/filter",
	Source: "the spec's filter parameters",
	Doc: "A filter that is named like a field returns only rows that match it.\n\n" +
		"A text may match in part or in any case, a number or a level may be a lower or an upper bound, and one value of a flag may mean no filter.",
	Requires: check.Needs{sharedPages, variation.Packs, variation.Valid},
	Applies:  func(c *check.Case) bool { return isList(c) && len(filters(c)) > 0 },
	Compares: true,
	Run:      checkFilter,
}

// mostFilters is how many filters of a list are tried.
const mostFilters = 3

var dateLike = regexp.MustCompile(`^\d{4}-\d\d-\d\d`)

// filters are the optional inputs that are named like a field, or may be where the spec does not describe the rows.
func filters(c *check.Case) []*paging.Input {
	fields := c.Op.List.Row.Flat().Properties
	fields = slices.Concat(fields, c.Op.List.Row.Property("attributes").Flat().Properties)
	return slices.DeleteFunc(selectors(c), func(k *paging.Input) bool {
		kind := element(k).Kind()
		return k.Required || kind == schema.Object || kind == schema.Array || k.Holder != "" && !vocabulary.Queries.FilterHolder.Has(k.Holder) ||
			vocabulary.Queries.NoFilter.Has(k.Leaf) || c.Graph.Writes(k.Leaf) ||
			vocabulary.Queries.SortKey.Has(k.Leaf) || vocabulary.Queries.SortDirection.Has(k.Leaf) && givesDirection(k, nil) ||
			len(fields) > 0 && !slices.ContainsFunc(fields, func(p schema.Property) bool { return words.Fold(p.Name) == words.Fold(k.Leaf) })
	})
}

// filterValue is a filter with a value that some row has and another has not.
type filterValue struct {
	input  *paging.Input
	wanted any
}

func filterValues(c *check.Case, whole page) (found []filterValue) {
	for _, k := range filters(c) {
		if k.Param != nil && c.Caller().Supplies(k.Param) {
			continue
		}
		if wanted, ok := selectiveValue(k, column(whole.rows, k.Leaf)); ok && len(found) < mostFilters {
			found = append(found, filterValue{k, wanted})
		}
	}
	return found
}

// suspectFilters are enum values that some row has, and that let other rows through when they were tried.
func suspectFilters(c *check.Case, whole page) (found []filterValue) {
	pages := enumPages(c)
	for _, k := range filters(c) {
		for _, wanted := range element(k).Flat().Enum {
			n := filterValue{k, wanted}
			occurs := slices.ContainsFunc(column(whole.rows, k.Leaf), func(got any) bool { return schema.Equal(got, wanted) })
			if occurs && slices.ContainsFunc(pages, func(p page) bool { return p.has(set(k, wanted)) && n.mismatch(p) != nil }) {
				found = append(found, n)
				break
			}
		}
	}
	return found
}

// selectiveValue picks a value from the middle of the range, so that no bound lets every row pass.
func selectiveValue(k *paging.Input, values []any) (any, bool) {
	values = slices.Clone(values)
	slices.SortFunc(values, func(a, b any) int {
		return cmp.Or(compareNumbers(a, b), strings.Compare(envelope.Text(a), envelope.Text(b)))
	})
	values = slices.CompactFunc(values, schema.Equal)
	for _, v := range slices.Concat(values[len(values)/2:], values[:len(values)/2]) {
		text := envelope.Text(v)
		if element(k).Kind() == schema.String {
			v = text
		}
		// A comma often separates several values, and a date often means "since".
		plain := !strings.Contains(text, ",") && !dateLike.MatchString(text)
		if plain && len(element(k).Validate(v, schema.Request)) == 0 && slices.ContainsFunc(values, func(other any) bool { return !matches(other, v) }) {
			return v, true
		}
	}
	return nil, false
}

// compareNumbers is 0 unless both are numbers.
func compareNumbers(a, b any) int {
	x, _ := a.(json.Number)
	y, _ := b.(json.Number)
	if m, n := schema.Rat(x), schema.Rat(y); m != nil && n != nil {
		return m.Cmp(n)
	}
	return 0
}

func matches(got, wanted any) bool {
	if _, isText := wanted.(string); isText {
		return strings.Contains(strings.ToLower(envelope.Text(got)), strings.ToLower(envelope.Text(wanted)))
	}
	return schema.Equal(got, wanted) || envelope.Text(got) == envelope.Text(wanted)
}

func checkFilter(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	found := append(filterValues(c, whole), suspectFilters(c, whole)...)
	if len(found) == 0 {
		c.Omit("the rows do not differ in a field that a filter is named after", "records that differ in such a field")
	}
	for _, n := range found {
		n.judge(c, whole)
	}
}

func (n filterValue) ask(c *check.Case, whole page) page {
	return sendOnce(c, whole.asked.with(set(n.input, n.wanted)))
}

// mismatch returns a value that the filter should have kept out, or nil.
func (n filterValue) mismatch(p page) any {
	for _, got := range column(p.rows, n.input.Leaf) {
		if !matches(got, n.wanted) {
			return got
		}
	}
	return nil
}

func (n filterValue) judge(c *check.Case, whole page) {
	p := n.ask(c, whole)
	if !judgeable(c, p, "the filter "+n.input.String()) {
		return
	}
	switch mismatch := n.mismatch(p); {
	case len(p.rows) == 0:
		c.Omit("a filter found no row, so it may take other values than its field has", "a filter that takes its field's values")
	case mismatch == nil || n.excused(c, p, whole):
		c.Pass()
	default:
		c.Report(check.Finding{
			Cause: "no match: " + n.input.String(), Message: fmt.Sprintf("answered %s=%s with rows that do not match", n.input, wire.Text(n.wanted)),
			Expected: fmt.Sprintf("%s %s", n.input.Leaf, schema.Encode(n.wanted)), Actual: fmt.Sprintf("%s %.80s", n.input.Leaf, schema.Encode(mismatch)),
			Probe: p.Probe, Spec: n.input.Schema.Position,
		})
	}
}

// excused reports rows that a looser reading of the filter explains.
func (n filterValue) excused(c *check.Case, p, whole page) bool {
	exact := model.IsID(n.input.Leaf) || len(element(n.input).Flat().Enum) > 0 && element(n.input).Kind() == schema.String
	switch wanted := n.wanted.(type) {
	case bool:
		opposite := filterValue{n.input, !wanted}
		other := opposite.ask(c, whole)
		return !other.listed || opposite.mismatch(other) == nil
	case json.Number:
		values := column(p.rows, n.input.Leaf)
		beyond := func(side int) bool {
			return slices.ContainsFunc(values, func(got any) bool { return compareNumbers(got, wanted) == side })
		}
		return !exact && (!beyond(-1) || !beyond(1))
	}
	narrowed := slices.ContainsFunc(whole.keys, func(key string) bool { return !slices.Contains(p.keys, key) })
	if vocabulary.Queries.Threshold.Ends(n.input.Leaf) {
		return narrowed || n.narrowsOtherwise(c, whole)
	}
	// A full-text filter matches any of its words, in any field.
	return !exact && narrowed && !slices.ContainsFunc(p.rows, func(row any) bool {
		text := strings.ToLower(string(schema.Encode(row)))
		return !slices.ContainsFunc(words.Split(envelope.Text(n.wanted)), func(word string) bool { return strings.Contains(text, word) })
	})
}

// narrowsOtherwise reports a filter that keeps rows out for another of its field's values.
func (n filterValue) narrowsOtherwise(c *check.Case, whole page) bool {
	const mostGrades = 5
	var tried []any
	for _, grade := range column(whole.rows, n.input.Leaf) {
		if len(tried) == mostGrades || slices.ContainsFunc(tried, func(v any) bool { return schema.Equal(v, grade) }) {
			continue
		}
		tried = append(tried, grade)
		if p := (filterValue{n.input, grade}).ask(c, whole); p.listed && !slices.Equal(p.keys, whole.keys) {
			return true
		}
	}
	return false
}
