package suites_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
)

// booksBy has a foreign key to the authors, in a member of this schema.
func booksBy(name, schema, at string, seed func(n int) any) table {
	return table{
		item: bookPath, fields: nameField + ", " + name + ": " + schema, required: "name, " + name, refs: map[string]string{at: authorPath},
		seed: namedWith(func(n int) object { return object{name: seed(n)} }),
	}
}

func booksByID() table {
	return booksBy("authorId", intSchema, "authorId", func(n int) any { return n })
}

func requiredParam(in, name, schema string) string {
	return fmt.Sprintf("{name: %s, in: %s, required: true, schema: %s}", name, in, schema)
}

// scopedByQuery has books that every request must name the author of, as ?authorId=.
func scopedByQuery() table {
	param := requiredParam("query", "authorId", intSchema)
	return table{
		item: bookPath, refs: map[string]string{"authorId": authorPath}, lacks: "put",
		params: map[string]string{"list": param, "create": param, "get": param, "delete": param},
		seed:   namedWith(func(n int) object { return object{"authorId": n} }),
		hook: func(c *call) reply {
			id := c.URL.Query().Get("authorId")
			others := func(r *row) bool { return fmt.Sprint(r.data["authorId"]) != id }
			switch {
			case c.find(c.store.table(authorPath), id) == nil:
				return refuse(http.StatusBadRequest)
			case c.row != nil && others(c.row):
				return refuse(http.StatusNotFound)
			case c.name == "create":
				c.body["authorId"] = id
			case c.name == "list":
				records := []object{}
				for _, r := range slices.DeleteFunc(c.store.served(c.table), others) {
					records = append(records, r.data)
				}
				return c.page(records)
			}
			return reply{}
		},
	}
}

// membership puts authors into clubs.
func membership() []route {
	const members = "/clubs/{clubId}/authors"
	set := func(in bool) func(c *call) reply {
		return func(c *call) reply {
			club := c.parent
			c.parent = nil
			author := c.find(c.store.table(authorPath), c.PathValue("authorId"))
			if author == nil {
				return refuse(http.StatusNotFound)
			}
			c.touch(club)
			c.touch(author)
			author.data["inClub"] = in
			return reply{status: http.StatusNoContent}
		}
	}
	done := answers(http.StatusNoContent, "")
	return []route{
		{method: http.MethodPut, path: members + "/{authorId}", responses: done, serve: set(true)},
		{method: http.MethodDelete, path: members + "/{authorId}", responses: done, serve: set(false)},
	}
}

func TestGraphOfReferences(t *testing.T) {
	authors, fixedAuthors := table{item: authorPath}, table{item: authorPath, lacks: "create put delete"}
	tree := table{item: bookPath, fields: nameField + ", parentId: {type: integer}", refs: map[string]string{"parentId": bookPath}}
	reason, tenant := requiredParam("query", "reason", "{type: string, enum: [spam, old]}"), requiredParam("header", "X-Tenant", textSchema)
	related := func(item, name string) table {
		return table{item: item, params: map[string]string{"list": requiredParam("query", name, intSchema)}}
	}
	play(t, []scene{
		{name: "restrict", tables: []table{authors, booksByID()}},
		{name: "cascade", tables: []table{{item: authorPath, cascade: true}, booksByID()}},
		{name: "optional", tables: []table{authors, booksByID().with(func(t *table) { t.required = "name" })}},
		{name: "nested", tables: []table{authors, booksBy("author", member("id", intSchema), "author.id", func(n int) any { return object{"id": n} })}},
		{name: "array", tables: []table{authors, booksBy("authorIds", "{type: array, minItems: 1, items: {type: integer}}", "authorIds", func(n int) any { return []int{n} })}},
		{name: "one to one", tables: []table{authors, booksByID().with(func(t *table) { t.unique = "authorId" })}},
		{name: "to one that the config names", config: "values: {authorId: 2}", tables: []table{fixedAuthors, booksByID()}},
		{name: "to records that cannot be created", writes: "nested", tables: []table{fixedAuthors, booksByID()}},
		{name: "one each, to records that cannot be created", writes: "nested", tables: []table{fixedAuthors, {
			item: "/loans/{loanId}", fields: "authorId: {type: integer}, days: {type: integer}", required: "authorId, days", seeds: 4,
			refs: map[string]string{"authorId": authorPath}, seed: func(n int) object { return object{"authorId": n, "days": 3} },
		}}},
		{name: "to a nested record", tables: []table{authors, {item: nestedBook}, {
			item: "/reviews/{reviewId}", fields: "bookId: {type: integer}, stars: {type: integer, minimum: 1, maximum: 5}", required: "bookId, stars",
			refs: map[string]string{"bookId": nestedBook}, seed: func(n int) object { return object{"bookId": n, "stars": 3} },
		}}},
		{name: "self", tables: []table{tree}},
		{name: "each other", tables: []table{
			{item: authorPath, fields: nameField + ", favouriteBookId: {type: integer}", refs: map[string]string{"favouriteBookId": bookPath}}, booksByID(),
		}},
		{name: "in the query", tables: []table{authors, scopedByQuery()}},
		{name: "lists that need each other", tables: []table{related(authorPath, "bookId"), related(bookPath, "authorId")}, faulty: true},
		{name: "a list that needs itself", tables: []table{related(bookPath, "parentId")}, faulty: true},
		{name: "a list by ids", tables: []table{{item: bookPath, lacks: "list"}}, faulty: true, more: []route{route{
			method: http.MethodPost, path: "/books/list", responses: answers(http.StatusOK, "{type: array, items: {type: object}}"),
			serve: func(*call) reply { return reply{status: http.StatusOK, body: []object{}} },
		}.taking(member("ids", "{type: array, items: {type: integer}}"))}},
		{name: "a delete that needs its own kind", tables: []table{{item: bookPath, params: map[string]string{"delete": requiredParam("query", "replacementBookId", intSchema)}}}, faulty: true},
		{name: "association", tables: []table{authors, {item: "/clubs/{clubId}"}}, more: membership()},
		{name: "required parameters", config: "values: {X-Tenant: acme}", tables: []table{{
			item: bookPath, params: map[string]string{"create": tenant, "delete": reason + ", " + tenant},
			hook: func(c *call) reply {
				lacksTenant := c.Header.Get("X-Tenant") != "acme" && (c.name == "create" || c.name == "delete")
				if lacksTenant || c.name == "delete" && !slices.Contains([]string{"spam", "old"}, c.URL.Query().Get("reason")) {
					return refuse(http.StatusBadRequest)
				}
				return reply{}
			},
		}}},
	})
}
