package suites_test

import (
	"net/http"
	"testing"
)

func TestGraphOfEmbeddedRecords(t *testing.T) {
	const (
		wholeAuthor = "{title: Author, type: object, required: [name], properties: {id: {type: integer}, " + nameField + "}}"
		idOrAuthor  = "{oneOf: [{type: string}, " + wholeAuthor + "]}"
	)
	// Books take an editor, and make an author of a whole one.
	edited := func(schema, required string) table {
		return table{item: bookPath, fields: nameField + ", editor: " + schema, required: required,
			seed: namedWith(func(int) object { return object{"editor": "1"} }),
			hook: func(c *call) reply {
				editors, many := c.body["editor"].([]any)
				if !many {
					editors = []any{c.body["editor"]}
				}
				for _, editor := range editors {
					if whole, ok := editor.(object); ok {
						c.store.insert(&call{Request: c.Request, store: c.store, table: c.store.table(authorPath), body: whole})
					}
				}
				return reply{}
			},
		}
	}
	authors := table{item: authorPath}
	play(t, []scene{
		{name: "an id or a whole record", tables: []table{authors, edited(idOrAuthor, "name")}},
		{name: "a list of either", tables: []table{authors, edited("{type: array, items: "+idOrAuthor+"}", "name")}, faulty: true},
		{name: "children without ids, which keep their parent from being deleted", tables: []table{{
			item: authorPath, fields: nameField + ", books: {type: array, items: {type: object, properties: {" + nameField + "}}}", required: "name",
			seed: namedWith(func(int) object { return object{} }),
			created: func(c *call, r *row) reply {
				books, _ := c.body["books"].([]any)
				for _, book := range books {
					c.store.insert(&call{store: c.store, table: c.store.table(nestedBook), parent: r, body: book.(object)})
				}
				return c.show(http.StatusCreated, r)
			},
		}, {item: nestedBook}}},
		{name: "made on the side, which nothing in the spec says", strands: 100, seeded: true, tables: []table{authors, {item: bookPath, hook: func(c *call) reply {
			if c.name == "create" {
				c.store.insert(&call{store: c.store, table: c.store.table(authorPath), body: object{"name": c.body["name"]}})
			}
			return reply{}
		}}}},
		{name: "a text that is named after another kind, and is all that a create has", faulty: true, tables: []table{authors, {item: bookPath}, {
			item: "/views/{viewId}", fields: "author: {type: string}, book: {type: string, nullable: true}", required: "author", seed: func(int) object { return object{"author": "x"} },
			createdAs: answers(http.StatusOK, "{type: object}"), created: func(c *call, r *row) reply { return c.show(http.StatusOK, r) },
		}}},
	})
}
