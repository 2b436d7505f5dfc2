package pagination_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func param(name, schema string) string {
	return "{name: " + name + ", in: query, schema: " + schema + "}"
}

const text = "{type: string}"

// sorts orders by name where a query has the one text, and backwards where it has the other.
func sorts(params, up, down string) *shelf {
	return &shelf{style: "offset", params: params, spoil: func(v *view) {
		query := ""
		for _, name := range []string{"sort", "ordering", "orderBy", "sortby", "order"} {
			query += v.query.Get(name)
		}
		if query == up || query == down {
			slices.SortStableFunc(v.all, func(a, b item) int { return strings.Compare(a.Name, b.Name) })
		}
		if query == down {
			slices.Reverse(v.all)
		}
	}}
}

func TestSort(t *testing.T) {
	t.Parallel()
	const never = "never"
	signed := param("sort", `{type: string, enum: [name, -name]}`)
	split := param("sortby", text) + ", " + param("order", `{type: string, enum: [ASC, DESC]}`)
	// inOrder serves names in the given order, and claims that it is ascending.
	inOrder := func(names ...string) *shelf {
		s := &shelf{style: "offset", params: param("sort", `{type: string, enum: ["name,asc"]}`), items: stocked(len(names))}
		for i, name := range names {
			s.items[i].Name = name
		}
		return s
	}
	try(t, []trial{
		{"a sign", sorts(signed, "name", "-name"), "", "pass sort"},
		{"an ignored sign", sorts(signed, "-name", never), "", "warn sort"},
		{"Spring", sorts(param("sort", "{type: array, items: {type: string}}"), "name", "name,desc"), "", "pass sort"},
		{"orderBy", sorts(param("orderBy", text), "name", "name desc"), "", "pass sort"},
		{"ordering", sorts(param("ordering", text), "name", "-name"), "", "pass sort"},
		{"a guess without effect", sorts(param("ordering", text), never, never), "", "skip sort"},
		{"an example without effect", sorts(param("ordering", "{type: string, example: -name}"), never, never), "", "warn sort"},
		{"key and order", sorts(split, "nameASC", "nameDESC"), "", "pass sort"},
		{"an order the wrong way round", sorts(split, "nameDESC", "nameASC"), "", "warn sort"},
		{"by bytes", inOrder("Zed", "ant", "bee"), "", "pass sort"},
		{"without case, with nulls and ties", inOrder("ant", "", "Bee", "Bee", "cat", ""), "", "pass sort"},
		{"without punctuation", inOrder("ab", "a c", "ad"), "", "pass sort"},
		{"by number", inOrder("v2", "v10", "w1"), "", "pass sort"},
		{"by locale", inOrder("ant", "éclair", "fig", "张", "李"), "", "pass sort"},
		{"by instant", inOrder("2024-01-01T09:00:00+08:00", "2024-01-01T02:00:00Z"), "", "pass sort"},
		{"by rank", inOrder("low", "low", "medium", "high"), "", "skip sort"},
		{"in no order", inOrder("ant", "cat", "bee"), "", "warn sort"},
	})
}

func TestFilter(t *testing.T) {
	t.Parallel()
	by := func(name, schema string, keeps func(it item, v *view) bool) *shelf {
		return &shelf{style: "offset", params: param(name, schema), spoil: func(v *view) {
			v.all = slices.DeleteFunc(v.all, func(it item) bool { return v.query.Has(name) && !keeps(it, v) })
		}}
	}
	const number = "{type: integer}"
	all := func(item, *view) bool { return true }
	projects := func(name string) *shelf {
		return &shelf{style: "offset", params: param("whiteList", text), spoil: when("whiteList", name, func(v *view) {
			for i := range v.all {
				v.all[i].Stars = 0
			}
		})}
	}
	const whiteList = "projection: {level: warn, inputs: [whiteList]}"
	try(t, []trial{
		{"equal", by("name", text, func(it item, v *view) bool { return it.Name == v.query.Get("name") }), "", "pass filter"},
		{"any word", by("name", text, func(it item, _ *view) bool { return it.Stars < 3 }), "", "pass filter"},
		{"a lower bound", by("stars", number, func(it item, v *view) bool { return it.Stars >= v.number("stars") }), "", "pass filter"},
		{"an id as a bound", by("id", number, func(it item, v *view) bool { return it.ID >= v.number("id") }), "", "warn filter"},
		{"an ignored text", by("name", text, all), "", "warn filter"},
		{"an ignored number", by("stars", number, all), "", "warn filter"},
		{"no such field", by("colour", text, all), "", "skip filter"},
		{"a search", by("keyword", text, func(it item, v *view) bool { return strings.Contains(it.Name, v.query.Get("keyword")) }), "search: warn", "pass search"},
		{"an ignored search", by("keyword", text, all), "search: warn", "warn search"},
		{"a projection", projects("name"), whiteList, "pass projection"},
		{"an ignored projection", projects("other"), whiteList, "warn projection"},
	})
}

func TestSearchByPost(t *testing.T) {
	t.Parallel()
	const spec = `openapi: 3.0.3
info: {title: Shelf, version: "1"}
paths:
  /items/search:
    post:
      requestBody:
        content: {application/json: {schema: {properties: {word: {type: string}, paging: {properties: {offset: {type: integer}, limit: {type: integer}}}}}}}
      responses: {"200": {description: A page, content: {application/json: {schema: {properties: {hits: {type: array}}}}}}}
`
	for skipped, want := range [][]string{nil, {"fail pagination/walk"}} {
		r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			var body struct {
				Word   string
				Paging struct{ Offset, Limit int }
			}
			_ = json.NewDecoder(r.Body).Decode(&body)
			start, size := max(body.Paging.Offset, 0), body.Paging.Limit
			if size < 1 {
				size = 5
			}
			if start += min(start, skipped); body.Word != "" {
				start = 12
			}
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(map[string]any{"hits": stocked(12)[min(start, 12):min(start+size, 12)]})
		}), "", testrun.Spec(t, spec), testrun.Checks("pagination"))
		r.Want(t, want...)
	}
}
