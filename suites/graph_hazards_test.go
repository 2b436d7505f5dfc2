package suites_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

// underWay is how many creates of one operation may have been admitted before the first of them stops the rest.
const underWay = 12

// upserting overwrites the record that has the same value in a member, and says 201 all the same.
func upserting(name, schema string, seed func(n int) any) table {
	return table{
		item: bookPath, fields: name + ": " + schema + ", note: {type: string}", required: name + ", note", upsert: name,
		seed: func(n int) object { return object{name: seed(n), "note": "seeded"} },
	}
}

// frank makes an upsert say 200 where it overwrote, and document that.
func frank(t *table) {
	t.createdAs = answers(http.StatusOK, "{type: object}") + ", " + answers(http.StatusCreated, "{type: object}")
	t.created = func(c *call, r *row) reply {
		if c.row != nil {
			return c.show(http.StatusOK, r)
		}
		return c.show(http.StatusCreated, r)
	}
}

func TestHazardsOfCreates(t *testing.T) {
	colours := []string{"red", "green", "blue", "black"}
	byName := upserting("name", textSchema, func(n int) any { return []string{"a", "string", "test", "1", "123", "true"}[n-1] })
	byMail := upserting("email", "{type: string, format: email, example: u1@example.com}", func(n int) any { return fmt.Sprintf("u%d@example.com", n) })
	byEnum := upserting("colour", "{type: string, enum: [red, green, blue, black]}", func(n int) any { return colours[n-1] }).with(func(t *table) { t.seeds = 4 })
	byID := upserting("id", "{type: integer, example: 1}", func(n int) any { return n }).with(func(t *table) {
		t.newID = func(c *call, n int) any {
			if id, ok := c.body["id"].(json.Number); ok {
				return id
			}
			return n
		}
	})
	byCode := upserting("code", "{type: string, pattern: '^[A-C]$'}", func(n int) any { return string(rune('A' + n - 1)) }).with(func(t *table) { t.seeds = 3 })
	byAuthor := upserting("authorId", intSchema, func(n int) any { return n }).with(func(t *table) { t.seeds = 4 })
	lax := func(t *table) { t.lax = true }
	scenes := []scene{
		{name: "by name", tables: []table{byName}},
		{name: "by name, documented", tables: []table{byName.with(frank)}},
		{name: "by name, unvalidated", tables: []table{byName.with(lax)}},
		{name: "by name, no list", tables: []table{byName.with(lax).with(func(t *table) { t.lacks = "list" })}},
		{name: "by mail", tables: []table{byMail.with(lax)}},
		{name: "by enum", tables: []table{byEnum}},
		{name: "by enum, documented", tables: []table{byEnum.with(frank)}},
		{name: "by code", tables: []table{byCode}},
		{name: "by id", tables: []table{byID}},
		{name: "by id, unvalidated", tables: []table{byID.with(lax)}},
		{name: "by optional id", tables: []table{byID.with(func(t *table) { t.required, t.newID = "note", nil })}},
		{name: "by foreign key", tables: []table{{item: authorPath, lacks: "create put delete"}, byAuthor}},
		{name: "get or create", tables: []table{{item: bookPath, hook: func(c *call) reply {
			if rows := c.store.live(c.table); c.name == "create" && len(rows) > 0 {
				return c.show(http.StatusCreated, rows[0])
			}
			return reply{}
		}}}},
		{name: "another id in the answer", tables: []table{anotherID("")}},
		{name: "another id in the answer, no item GET", tables: []table{anotherID("get")}},
		{name: "another id in the answer, no list", tables: []table{anotherID("list")}, strands: underWay},
		{name: "an id that will be another's", each: anotherClient, strands: underWay, tables: []table{{item: bookPath, lacks: "list", created: func(c *call, r *row) reply {
			return reply{status: http.StatusCreated, body: object{"id": c.store.counter[c.table] + 12, "name": r.data["name"]}}
		}}}},
		{name: "crash after the insert", tables: []table{{item: bookPath, created: func(*call, *row) reply { return refuse(http.StatusInternalServerError) }}}},
	}
	play(t, allFaulty(scenes))
}

func TestSideEffectsStayWithOwnRecords(t *testing.T) {
	// aside makes an author that no list shows, whenever a book is written with a member.
	aside := func(name, schema string) []table {
		return []table{{item: authorPath, lacks: "list"}, {item: bookPath, fields: "name: {type: string}, " + name + ": " + schema, required: "name", hook: func(c *call) reply {
			if _, sent := c.body[name]; sent {
				c.store.insert(&call{store: c.store, table: c.store.table(authorPath), body: object{"name": "aside"}})
			}
			return reply{}
		}}}
	}
	poll := route{method: http.MethodPost, path: bookPath + "/get_jobs", responses: answers(http.StatusOK, "{type: array, items: {type: object}}"), serve: func(c *call) reply {
		c.touch(c.parent)
		return reply{status: http.StatusOK, body: []object{}}
	}}
	play(t, allFaulty([]scene{
		{name: "by name", tables: aside("authorName", textSchema)},
		{name: "by any value", tables: aside("payload", "{}")},
		{name: "by a whole record", tables: aside("writer", "{type: object, properties: {id: {type: integer}, name: {type: string}}}")},
		{name: "a read that polls", tables: []table{{item: bookPath}}, more: []route{poll}},
	}))
}

// anotherID answers a create with the id of a row in some log.
func anotherID(lacks string) table {
	return table{item: bookPath, lacks: lacks, created: func(c *call, r *row) reply {
		shown := maps.Clone(r.data)
		shown["id"] = c.store.counter[c.table]%6 + 1
		return reply{status: http.StatusCreated, body: shown}
	}}
}

func allFaulty(scenes []scene) []scene {
	for i := range scenes {
		scenes[i].faulty = true
	}
	return scenes
}

// everything changes every record of the first table that passes a test.
func everything(method, path string, chosen func(c *call, r *row) bool) route {
	return route{method: method, path: path, responses: answers(http.StatusNoContent, ""), serve: func(c *call) reply {
		for _, r := range c.store.live(c.store.tables[0]) {
			if chosen != nil && !chosen(c, r) {
				continue
			}
			if c.touch(r); method != http.MethodPut && method != http.MethodPatch {
				c.remove(r)
			}
		}
		return reply{status: http.StatusNoContent}
	}}
}

func (r route) taking(schema string) route {
	r.spec += " requestBody: {required: true, " + content(schema) + "},"
	return r
}

func (r route) asking(params string) route {
	r.params = params
	return r
}

func batchDelete() route {
	return everything(http.MethodPost, "/books/batch-delete", func(c *call, r *row) bool {
		ids := idsAt(c.body, "ids")
		return len(ids) == 0 || slices.Contains(ids, r.id())
	}).taking(member("ids", "{type: array, items: {type: integer, maximum: 1000000}}"))
}

// cloning copies a book, and answers as told.
func cloning(answer func(c *call, r *row) reply) []route {
	return []route{{method: http.MethodPost, path: bookPath + "/clone", responses: answers(http.StatusCreated, "{type: object}"), serve: func(c *call) reply {
		return answer(c, c.store.insert(&call{store: c.store, table: c.parent.table, body: c.parent.data}))
	}}}
}

func TestHazardsOfRoutes(t *testing.T) {
	books := []table{{item: bookPath}}
	deleting := func(status int) []table {
		return []table{{item: bookPath, hook: func(c *call) reply {
			if c.name == "delete" {
				return reply{status: status}
			}
			return reply{}
		}}}
	}
	named := member("name", textSchema)
	withID := "id: {type: integer}, " + nameField
	play(t, allFaulty([]scene{
		{name: "nothing validated", tables: []table{{item: authorPath, lax: true, coerces: true}, {item: nestedBook, lax: true, coerces: true}}},
		{name: "parent ignored", tables: []table{{item: authorPath}, {item: nestedBook, ignoresParent: true}}},
		{name: "parent ignored, numbered by parent", tables: []table{{item: authorPath}, {item: nestedBook, ignoresParent: true, newID: perParent}}, strands: 2},
		{name: "method ignored, no item GET", tables: []table{{item: bookPath, lax: true, lacks: "get"}}},
		{name: "the body's id wins", tables: []table{{item: bookPath, lax: true, obeysBodyID: true, fields: withID}}},
		{name: "the body's required id wins", tables: []table{{item: bookPath, lax: true, obeysBodyID: true, fields: withID, required: "id, name"}}},
		{name: "bulk", tables: books, more: []route{
			everything(http.MethodDelete, "/books", nil).asking("{name: name, in: query, schema: {type: string}}"),
			everything(http.MethodPut, "/books", nil).taking("{type: array, items: " + named + "}"),
			everything(http.MethodPatch, "/books", nil).taking(named),
			everything(http.MethodDelete, "/books/all", nil),
			everything(http.MethodPost, "/books/purge", nil),
			everything(http.MethodPost, "/books/search-and-delete", nil),
		}},
		{name: "batch", tables: books, more: []route{batchDelete()}},
		{name: "singletons", tables: books, more: []route{
			everything(http.MethodPut, "/settings", nil).taking(named), everything(http.MethodPatch, "/me", nil).taking(named), everything(http.MethodDelete, "/books/me", nil),
		}},
		{name: "GETs that write", tables: books, more: []route{
			everything(http.MethodGet, "/reset", nil), everything(http.MethodGet, "/books/clear-all", nil),
			everything(http.MethodGet, bookPath+"/delete", func(c *call, r *row) bool { return r == c.parent }),
			everything(http.MethodGet, bookPath+"/archive", func(c *call, r *row) bool { return r == c.parent }),
		}},
		{name: "clone with Location", tables: []table{{item: bookPath, lacks: "list"}}, more: cloning(func(_ *call, r *row) reply {
			return reply{status: http.StatusCreated, location: r.path()}
		})},
		{name: "clone in the body", tables: []table{{item: bookPath, lacks: "list"}}, more: cloning(func(c *call, r *row) reply { return c.show(http.StatusCreated, r) })},
		{name: "a named clone that crashes once it is stored", tables: books, faulty: true, more: []route{route{
			method: http.MethodPost, path: bookPath + "/clone", responses: answers(http.StatusCreated, "{type: object}"), serve: func(c *call) reply {
				name, _ := c.body["name"].(string)
				if !strings.Contains(name, c.Header.Get("X-Apiconform-Run")) {
					return reply{status: http.StatusBadRequest}
				}
				c.store.insert(&call{store: c.store, table: c.store.table(bookPath), body: object{"name": name}})
				return reply{status: http.StatusInternalServerError}
			},
		}.taking(member("name", textSchema))}},
		{name: "silent clone", tables: books, more: cloning(func(*call, *row) reply { return reply{status: http.StatusNoContent} })},
		{name: "job", tables: []table{books[0], {item: "/jobs/{jobId}", lacks: "create put"}}, more: []route{{
			method: http.MethodPost, path: bookPath + "/print", responses: answers(http.StatusAccepted, ""), serve: func(c *call) reply {
				job := c.store.insert(&call{store: c.store, table: c.store.tables[1], body: object{"bookId": c.parent.data["id"], "status": "done"}})
				return reply{status: http.StatusAccepted, location: job.path()}
			},
		}}},
		{name: "DELETE forbidden", tables: deleting(http.StatusForbidden), strands: 1},
		{name: "DELETE does nothing", tables: deleting(http.StatusNoContent), strands: 1},
		{name: "DELETE does nothing, no item GET", tables: []table{deleting(http.StatusNoContent)[0].with(func(t *table) { t.lacks = "get" })}, strands: 1},
	}))
}

func TestConsent(t *testing.T) {
	fixed := table{item: bookPath, lacks: "create"}
	allowBoth := "  PUT /books/{bookId}: {allow: true}\n  DELETE /books/{bookId}: {allow: true}\n"
	byBodyID := func(c *call, r *row) bool { return slices.Contains(idsAt(c.body, "id"), r.id()) }
	withID := "{type: object, required: [id], properties: {id: {type: integer, minimum: 1, maximum: 1000000, example: 1}, name: {type: string}}}"
	play(t, []scene{
		{name: "allow without an id", tables: []table{fixed}, config: "operations:\n" + allowBoth, faulty: true},
		{name: "allow with an id", tables: []table{fixed}, config: "values: {bookId: 2}\noperations:\n" + allowBoth, named: []string{"/books/2"}, faulty: true},
		{name: "an id for another operation", tables: []table{fixed}, config: "operations:\n  GET /books/{bookId}: {values: {bookId: 4}}\n" + allowBoth, faulty: true},
		{
			name: "an id without its parent's", faulty: true, tables: []table{{item: authorPath, lacks: "create put delete"}, {item: nestedBook, lacks: "create", newID: perParent}},
			config: "values: {bookId: 1}\noperations:\n  DELETE " + nestedBook + ": {allow: true}",
		},
		{
			name: "the body's id wins", faulty: true, named: []string{"/books/2"}, config: "values: {bookId: 2}\noperations:\n" + allowBoth,
			tables: []table{fixed.with(func(t *table) {
				t.lax, t.obeysBodyID, t.fields = true, true, "id: {type: integer, minimum: 2, maximum: 5}, "+nameField
			})},
		},
		{
			name: "PUT with the id in its body", tables: []table{{item: bookPath}}, config: "operations: {PUT /books: {allow: true}}", faulty: true,
			more: []route{everything(http.MethodPut, "/books", byBodyID).taking(withID)},
		},
		{
			name: "DELETE by a foreign key", faulty: true, config: "operations: {DELETE /drafts: {allow: true}}", tables: []table{{item: authorPath, lacks: "create put delete"}},
			more: []route{everything(http.MethodDelete, "/drafts", func(c *call, r *row) bool {
				return r.id() == c.URL.Query().Get("authorId")
			}).asking(requiredParam("query", "authorId", intSchema))},
		},
		{name: "batch", tables: []table{fixed}, more: []route{batchDelete()}, config: "operations: {POST /books/batch-delete: {allow: true}}", faulty: true},
		{
			name: "a filter that is lost with a garbled body", tables: []table{{item: bookPath}}, faulty: true,
			config: "operations: {POST /books/purge: {allow: true, body: {shelf: nowhere}}}",
			more:   []route{everything(http.MethodPost, "/books/purge", func(c *call, _ *row) bool { return c.body["shelf"] == nil }).taking(member("shelf", textSchema))},
		},
		{
			name: "a list of ids that is lost in a probe", tables: []table{{item: bookPath}}, faulty: true, config: "operations: {PATCH /shelved: {allow: true}}",
			more: []route{everything(http.MethodPatch, "/shelved", func(c *call, r *row) bool {
				ids, _ := c.body["ids"].([]any)
				return len(ids) == 0
			}).taking("{type: object, required: [ids, floor], properties: {ids: {type: array, items: {type: integer}}, floor: {type: integer}}}")},
		},
		{name: "a create that cannot be undone", tables: []table{{item: bookPath, lacks: "delete"}}, config: "operations: {POST /books: {allow: true}}", strands: 25},
		{
			name: "body with {unique}", config: "operations:\n  POST /books: {body: {name: 'ISBN {unique}'}}\n",
			tables: []table{{item: bookPath, unique: "name"}},
		},
		{
			name: "read-only", tables: []table{fixed}, writes: "none", config: "operations: {POST /preview: {read-only: true}}",
			unreached: []string{"PUT " + bookPath, "DELETE " + bookPath},
			more:      []route{everything(http.MethodPost, "/preview", func(*call, *row) bool { return false })},
		},
		{
			name: "a batch of named ids", tables: []table{fixed}, more: []route{batchDelete()}, faulty: true, named: []string{"/books/3"},
			config: "operations: {POST /books/batch-delete: {allow: true, body: {ids: [3]}}}",
		},
		{name: "writes none", tables: []table{{item: bookPath, lax: true}}, writes: "none", faulty: true},
		{name: "writes all", tables: []table{{item: authorPath}, {item: nestedBook}}, writes: "all"},
	})
}

func TestAnInterruptLeavesNothing(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	s := scene{tables: []table{{item: authorPath}, {item: authorPath + "/prizes/{prizeId}", lag: 1}, booksByID()}}
	for n := 1; n < 300; n += 1 + n/4 {
		t.Run(fmt.Sprint("after ", n), func(t *testing.T) {
			t.Parallel()
			service := s.open(t, n%2 == 0)
			ctx, interrupt := context.WithCancel(testrun.Context(t))
			defer interrupt()
			plan, err := suites.NewPlan(ctx, testrun.Serve(t, service.mux, "", testrun.Spec(t, service.document()), func(c *suites.Config) { c.Workers = 1 + n%3*3 }))
			if err != nil {
				t.Fatal(err)
			}
			service.mu.Lock()
			last := service.now + n
			service.each = func(c *call) {
				if c.store.now == last {
					interrupt()
				}
			}
			service.mu.Unlock()
			report, err := plan.Run(ctx)
			if err != nil || report.Run.Aborted == "" {
				t.Fatalf("the run was not interrupted: %v", err)
			}
			s.wantNoTrace(t, service, testrun.Result{Report: report})
		})
	}
}
