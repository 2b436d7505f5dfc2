package paging_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
)

const rows = `{type: array, items: {type: object, properties: {id: {type: integer}}}}`

// object writes a schema from "name" and "name=schema" pairs. A bare name is an integer.
func object(members ...string) string {
	for i, member := range members {
		name, s, ok := strings.Cut(member, "=")
		if !ok {
			s = "{type: integer}"
		}
		members[i] = fmt.Sprintf("%q: %s", name, s)
	}
	return "{type: object, properties: {" + strings.Join(members, ", ") + "}}"
}

// query writes parameters as object writes properties.
func query(params ...string) string {
	for i, param := range params {
		name, s, ok := strings.Cut(param, "=")
		if !ok {
			s = "{type: integer}"
		}
		params[i] = fmt.Sprintf("{name: %q, in: query, schema: %s}", name, s)
	}
	return "parameters: [" + strings.Join(params, ", ") + "]"
}

func operation(t testing.TB, path, inputs, answer string) *spec.Operation {
	t.Helper()
	text := fmt.Sprintf(`{openapi: 3.0.3, info: {title: t, version: "1"}, paths: {%q: {post: {%s,
  responses: {"200": {description: ok, content: {application/json: {schema: %s}}}}}}}}`, path, inputs, answer)
	doc, err := spec.Parse(t.Context(), "spec.yaml", []byte("---\n"+text), spec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc.Operations[0]
}

func recognise(t testing.TB, path, inputs, answer string) *paging.List {
	t.Helper()
	return paging.Recognise(operation(t, path, inputs, answer), envelope.Envelope{}, config.Paging{})
}

func knobs(l *paging.List) string {
	var names []string
	for i, k := range []*paging.Input{l.Page, l.Offset, l.Cursor, l.Size} {
		if k != nil {
			names = append(names, []string{"page", "offset", "cursor", "size"}[i]+":"+k.String())
		}
	}
	return strings.Join(names, " ")
}

func TestKnobs(t *testing.T) {
	const text = "={type: string}"
	shoes := "{type: array, items: " + object("id", "size", "start") + "}"
	for _, tt := range []struct{ name, inputs, answer, want string }{
		{"page and size", query("page", "size"), rows, "page:page size:size"},
		{"OData", query("$top", "$skip", "$count={type: boolean}"), rows, "offset:$skip size:$top"},
		{"SCIM", query("startIndex", "count"), rows, "offset:startIndex size:count"},
		{"Solr", query("start", "rows"), rows, "offset:start size:rows"},
		{"Keycloak", query("first", "max"), rows, "offset:first size:max"},
		{"Relay", query("first", "after"+text), rows, "cursor:after size:first"},
		{"Stripe", query("starting_after"+text, "limit"), rows, "cursor:starting_after size:limit"},
		{"an offset that is a token", query("offset"+text, "pageSize"), rows, "cursor:offset size:pageSize"},
		{"all typed as text", query("page"+text, "limit"+text), rows, "page:page size:limit"},
		{"a prefix", query("paginate_page", "paginate_limit", "credit_limit"), rows, "page:paginate_page size:paginate_limit"},
		{"brackets", query("page[number]", "page[size]", "filter[limit]"), rows, "page:page[number] size:page[size]"},
		{"deepObject", "parameters: [{name: page, in: query, style: deepObject, explode: true, schema: " + object("offset", "limit") + "}]", rows, "offset:page.offset size:page.limit"},
		{"Spring", query("pageable=" + object("page", "size")), rows, "page:page size:size"},
		{"body", "requestBody: {content: {application/json: {schema: " + object("filter="+object("size"), "paging="+object("number", "size")) + "}}}", rows, "page:paging.number size:paging.size"},
		{"shoe size", query("size"), shoes, ""},
		{"shoe size on a page", query("page", "size"), shoes, "page:page"},
		{"shoe size beside a limit", query("size", "limit"), rows, "size:limit"},
		{"a size in words", query("page", "size={type: string, enum: [S, M]}"), rows, "page:page"},
		{"a start that is a field", query("start", "limit"), shoes, "size:limit"},
		{"a range", query("start", "end", "limit"), rows, "size:limit"},
		{"dates", query("start={type: string}", "after={type: string, format: date}", "limit"), rows, "size:limit"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			NewWithT(t).Expect(knobs(recognise(t, "/things", tt.inputs, tt.answer))).To(Equal(tt.want))
		})
	}
}

func TestWhereTheRowsAre(t *testing.T) {
	const none = "no list"
	for _, tt := range []struct{ name, path, inputs, answer, want string }{
		{"bare", "/books", query(), rows, "@this"},
		{"envelope", "/books", query(), object("code", "data="+object("total", "list="+rows)), "data.list"},
		{"HAL", "/books", query(), object("_embedded="+object("bookList="+rows), "page="+object("size")), "_embedded.bookList"},
		{"named after the path", "/shops/{id}/books", query(), object("authors="+rows, "books="+rows, "shop"), "books"},
		{"another plural", "/search", query("limit"), object("errors="+rows, "books="+rows), "books"},
		{"below a variable", "/rankings/{state}", query("page"), object("year", "districts="+rows), "districts"},
		{"a dot in the name", "/books", query(), object("my.books=" + rows), `my\.books`},
		{"union", "/books", query(), "{oneOf: [" + object("error") + ", " + object("items="+rows) + "]}", "items"},
		{"undescribed, with knobs", "/books", query("limit"), "{}", ""},
		{"a record", "/orders/{id}", query(), object("id", "items="+rows, "total"), none},
		{"a record in an envelope", "/orders/{id}", query(), object("data=" + object("id", "items="+rows)), none},
		{"a record without an id", "/cart", query(), object("currency", "items="+rows, "total"), none},
		{"a record that limits its array", "/playlists/{id}", query("limit", "offset"), object("id", "tracks="+rows), none},
		{"settings", "/settings", query(), object("theme", "shortcuts="+rows), none},
		{"an image's size", "/avatars/{id}", query("size={type: integer, default: 64}"), "{}", none},
	} {
		t.Run(tt.name, func(t *testing.T) {
			got := none
			if l := recognise(t, tt.path, tt.inputs, tt.answer); l != nil {
				got = l.Items
			}
			NewWithT(t).Expect(got).To(Equal(tt.want))
		})
	}
}

func TestProfileAndConfigWin(t *testing.T) {
	g := NewWithT(t)
	op := operation(t, "/books", query("limit", "n", "p"), object("items="+rows, "found="+rows, "hits="+rows))
	byProfile := envelope.Envelope{Items: "found"}
	g.Expect(paging.Recognise(op, byProfile, config.Paging{}).Items).To(Equal("found"))
	l := paging.Recognise(op, byProfile, config.Paging{Items: "hits", Page: "p", Size: "n"})
	g.Expect(l.Items).To(Equal("hits"))
	g.Expect(l.Row.Property("id")).NotTo(BeNil())
	g.Expect(knobs(l)).To(Equal("page:p size:n"))
}

func TestStart(t *testing.T) {
	for param, want := range map[string]any{
		"page":                               json.Number("1"),
		"page={type: integer, minimum: 0}":   json.Number("0"),
		"page={type: string}":                "1",
		"offset":                             json.Number("0"),
		"offset={type: integer, minimum: 1}": json.Number("1"),
		"limit={type: integer, maximum: 10}": json.Number("10"),
		"limit={type: integer, default: 7}":  json.Number("7"),
		"limit={enum: [5, 15, 50]}":          json.Number("15"),
		"cursor={type: string}":              "",
	} {
		name, _, _ := strings.Cut(param, "=")
		got, ok := recognise(t, "/books", query(param), rows).Start(name)
		if !ok || got != want {
			t.Errorf("%s starts at %#v, want %#v", param, got, want)
		}
	}
}

func TestNilListHasNoKnobs(t *testing.T) {
	var l *paging.List
	NewWithT(t).Expect(l.Turns("page")).To(BeFalse())
}

func TestLargeLeavesASharedBodyAlone(t *testing.T) {
	g := NewWithT(t)
	inputs := "requestBody: {content: {application/json: {schema: " + object("page="+object("size={type: integer, maximum: 50}")) + "}}}"
	shared := map[string]any{"q": "x"}
	in := wire.Input{Body: shared}
	recognise(t, "/books/search", inputs, rows).Large(&in)
	g.Expect(in.Body).To(Equal(map[string]any{"q": "x", "page": map[string]any{"size": json.Number("50")}}))
	g.Expect(in.Media).NotTo(BeNil())
	g.Expect(shared).To(HaveLen(1))
}

func BenchmarkRecognise(b *testing.B) {
	op := operation(b, "/books", query("page", "size", "author", "year"), object("code", "data="+object("total", "list="+rows)))
	for b.Loop() {
		paging.Recognise(op, envelope.Envelope{}, config.Paging{})
	}
}
