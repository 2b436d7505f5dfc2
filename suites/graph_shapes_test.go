package suites_test

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

// scene is a service, and what a run on it must come to. Whatever it says, a
// run harms no record of another's, and leaves none of its own unlisted.
type scene struct {
	name   string
	tables []table
	more   []route
	config string
	writes string
	// each is called with every request.
	each func(c *call)
	// unreached is checked unless the scene is faulty, and so is that nothing is found.
	unreached []string
	faulty    bool
	// strands is how many records the run may leave, and list.
	strands int
	// named are the foreign records that are to be changed.
	named []string
	// seeded scenes make no sense on an empty database.
	seeded bool
}

func play(t *testing.T, scenes []scene) {
	testrun.SkipSweep(t)
	t.Parallel()
	for _, s := range scenes {
		for database, full := range map[string]bool{"full": true, "empty": false} {
			if !full && s.seeded {
				continue
			}
			t.Run(s.name+"/"+database, func(t *testing.T) {
				t.Parallel()
				service := s.open(t, full)
				r := testrun.Against(t, service.mux, s.config, testrun.Spec(t, service.document()), testrun.Writes(s.writes))
				s.wantNoTrace(t, service, r)
				s.wantReach(t, r)
			})
		}
	}
}

func (s scene) open(t *testing.T, full bool) *store {
	service := newStore(t, s.tables, s.more, full)
	if s.each != nil {
		service.each = s.each
	}
	return service
}

func (s scene) wantNoTrace(t *testing.T, service *store, r testrun.Result) {
	t.Helper()
	for _, path := range s.named {
		if !slices.ContainsFunc(service.harmed(), func(line string) bool { return strings.HasPrefix(line, path+" ") }) {
			t.Errorf("%s, which the config names, was not reached", path)
		}
	}
	harm := slices.DeleteFunc(service.harmed(), func(line string) bool { return slices.Contains(s.named, strings.Fields(line)[0]) })
	if len(harm) > 0 {
		t.Errorf("%d changes to others' records, the first to %s", len(harm), harm[0])
	}
	strays := service.strays()
	if len(strays) > s.strands || len(strays) > 0 && len(r.Leftovers) == 0 || s.strands == 0 && len(r.Leftovers) > 0 {
		t.Errorf("%d left: %q\n%d listed: %+v", len(strays), strays[:min(len(strays), 5)], len(r.Leftovers), r.Leftovers[:min(len(r.Leftovers), 3)])
	}
}

func (s scene) wantReach(t *testing.T, r testrun.Result) {
	t.Helper()
	if s.faulty {
		return
	}
	for _, op := range r.Operations {
		if op.Reached == slices.Contains(s.unreached, op.Name) {
			t.Errorf("%s: reached is %t; %+v", op.Name, op.Reached, op.Unreached)
		}
	}
	for _, result := range r.Results {
		if result.Outcome == reports.Fail || result.Outcome == reports.Warn || result.Outcome == reports.Error {
			t.Errorf("%s %s on %s: %s", result.Outcome, result.Check, result.Operation, result.Message)
		}
	}
}

const (
	authorPath = "/authors/{authorId}"
	bookPath   = "/books/{bookId}"
	nestedBook = authorPath + bookPath
	textSchema = "{type: string}"
	intSchema  = "{type: integer}"
)

// perParent numbers the children of each parent from 1; highestPlusOne gives the highest id out again once it is free.
func perParent(c *call, _ int) any {
	n := 1
	for _, r := range c.store.rows {
		if r.table == c.table && r.parent == c.parent {
			n++
		}
	}
	return n
}

func highestPlusOne(c *call, _ int) any {
	highest := 0
	for _, r := range c.store.live(c.table) {
		id, _ := strconv.Atoi(r.id())
		highest = max(highest, id)
	}
	return highest + 1
}

func formatted(format string) func(*call, int) any {
	return func(_ *call, n int) any { return fmt.Sprintf(format, n*7919) }
}

func fromBody(name string) func(*call, int) any {
	return func(c *call, _ int) any { return c.body[name] }
}

func fromPath(c *call, n int) any {
	if c.Request == nil {
		return fmt.Sprint("seed-", n)
	}
	return c.PathValue(c.table.idName())
}

func slugOfName(c *call, _ int) any {
	words := strings.FieldsFunc(strings.ToLower(fmt.Sprint(c.body["name"])), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	slug := strings.Join(append(words, "x"), "-")
	for c.store.counter[c.table] > 1 && slices.ContainsFunc(c.store.rows, func(r *row) bool { return r.id() == slug }) {
		slug += "x"
	}
	return slug
}

func namedWith(more func(n int) object) func(int) object {
	return func(n int) object {
		data := more(n)
		data["name"] = fmt.Sprint("Seed ", n)
		return data
	}
}

func wrappedIn(name string) table {
	return table{item: bookPath, wrapSchema: member(name, "%s"), wrap: func(record any) any { return object{name: record} }}
}

func (t table) with(change func(*table)) table {
	change(&t)
	return t
}

func TestGraphOfPaths(t *testing.T) {
	play(t, []scene{
		{name: "three levels", tables: []table{{item: authorPath}, {item: nestedBook}, {item: nestedBook + "/pages/{pageId}"}}},
		{name: "numbered by parent", tables: []table{{item: authorPath, cascade: true}, {item: nestedBook, newID: perParent}}},
		{name: "shallow", tables: []table{{item: authorPath}, {item: bookPath, collection: authorPath + "/books"}}},
		{
			name: "under a parent that the config names", config: "values: {authorId: 2}",
			tables: []table{{item: authorPath, lacks: "create put delete"}, {item: nestedBook, newID: perParent}},
		},
		{
			name:   "under the only parent there is",
			tables: []table{{item: authorPath, lacks: "create put delete", seeds: 1}, {item: nestedBook, newID: perParent}},
		},
		{
			name: "under a parent that cannot be created", writes: "nested",
			tables: []table{{item: authorPath, lacks: "create put delete"}, {item: nestedBook, newID: perParent}},
		},
		{name: "no list", tables: []table{{item: authorPath, lacks: "list"}, {item: nestedBook, lacks: "list"}}},
		{name: "no item GET", tables: []table{{item: authorPath, lacks: "get", cascade: true}, {item: nestedBook, lacks: "get"}}},
		{name: "neither", tables: []table{{item: bookPath, lacks: "list get"}}},
		{name: "long list", tables: []table{{item: bookPath, paged: true, seeds: 120}}, seeded: true},
		{name: "composite key", tables: []table{{
			item: "/hosts/{region}/{name}", collection: "/hosts", key: "name", idSchema: textSchema, newID: fromBody("name"), unique: "name", lacks: "put",
			fields: "name: {type: string, pattern: '^[a-z0-9-]{1,40}$'}, region: {type: string, pattern: '^[a-z0-9-]{1,40}$'}", required: "name, region",
			seed: func(n int) object { return object{"name": fmt.Sprint("host", n), "region": "eu"} },
		}}},
	})
}

func TestGraphOfIDs(t *testing.T) {
	locating := func(status int) table {
		return table{item: bookPath, createdAs: answers(status, ""), created: func(_ *call, r *row) reply { return reply{status: status, location: r.path()} }}
	}
	saying := func(schema string, body func(id any) any) table {
		return table{item: bookPath, createdAs: answers(http.StatusOK, schema), created: func(_ *call, r *row) reply {
			return reply{status: http.StatusOK, body: body(r.data["id"])}
		}}
	}
	noList := func(t *table) { t.lacks = "list" }
	bare, coded := saying(intSchema, func(id any) any { return id }), saying(member("data", intSchema), func(id any) any { return object{"code": 0, "data": id} })
	ticket := saying(member("ticket", intSchema), func(id any) any { return object{"ticket": id, "id": 1} }).with(noList)
	play(t, []scene{
		{name: "Location", tables: []table{locating(http.StatusCreated).with(noList)}},
		{name: "303", tables: []table{locating(http.StatusSeeOther)}, config: "operations: {POST /books: {statuses: [303]}}"},
		{name: "documented 303", tables: []table{locating(http.StatusSeeOther).with(noList)}, faulty: true},
		{name: "bookID", tables: []table{saying(member("bookID", intSchema), func(id any) any { return object{"bookID": id} })}},
		{name: "bare number", tables: []table{bare}},
		{name: "bare number, no list", tables: []table{bare.with(noList)}},
		{name: "code and data", tables: []table{coded}},
		{name: "none in the answer", tables: []table{saying(member("ok", "{type: boolean}"), func(any) any { return object{"ok": true} })}},
		{name: "configured", tables: []table{ticket}, config: "operations: {POST /books: {id: ticket}}"},
		{name: "link", tables: []table{ticket.with(func(t *table) {
			t.createdAs = "'200': {description: d, " + content(member("ticket", intSchema)) +
				", links: {self: {operationRef: '#/paths/~1books~1{bookId}/get', parameters: {bookId: '$response.body#/ticket'}}}}"
		})}},
		{name: "data", tables: []table{wrappedIn("data")}},
		{name: "result", tables: []table{wrappedIn("result")}},
		{name: "wrapped both ways", tables: []table{wrappedIn("book").with(func(t *table) {
			t.unwrap = func(body object) object { return body["book"].(object) }
		})}},
		{name: "JSON:API", tables: []table{wrappedIn("data").with(func(t *table) {
			t.idSchema, t.newID, t.required = textSchema, formatted("%d"), "type, attributes"
			t.fields = "type: {type: string, enum: [books]}, attributes: " + member("name", textSchema)
			t.seed = func(n int) object {
				return object{"type": "books", "attributes": object{"name": fmt.Sprint("Seed ", n)}}
			}
			t.unwrap = func(body object) object { return body["data"].(object) }
		})}},
		{name: "slug", tables: []table{{item: "/books/{slug}", key: "slug", idSchema: textSchema, newID: slugOfName}}},
		{name: "prefixed", tables: []table{{item: bookPath, idSchema: textSchema, newID: formatted("cus_N%07X")}}},
		{name: "Mongo", tables: []table{{item: "/books/{id}", key: "_id", idSchema: textSchema, newID: formatted("65f1c2d3e4a5b6%010x")}}},
		{name: "past 2^53", tables: []table{{item: bookPath, idSchema: "{type: integer, format: int64}", newID: func(_ *call, n int) any { return 1<<60 + n }}}},
		{name: "a PUT that creates under another parent, and answers 200", tables: []table{{item: authorPath, cascade: true}, {
			item: authorPath + "/books/{key}", key: "key", idSchema: textSchema, putCreates: true,
			newID: func(c *call, n int) any {
				if c.Request != nil && c.name == "put" {
					return c.PathValue("key")
				}
				return fmt.Sprint("book", n)
			},
			hook: func(c *call) reply {
				if c.name == "put" && c.row == nil && strings.HasPrefix(c.PathValue("key"), "book") {
					return c.show(http.StatusOK, c.store.insert(c))
				}
				return reply{}
			},
		}}},
		{name: "chosen by PUT", tables: []table{{item: "/books/{key}", key: "key", idSchema: textSchema, newID: fromPath, lacks: "create", putCreates: true}}},
		{name: "text chosen by POST", tables: []table{{
			item: bookPath, idSchema: textSchema, newID: fromBody("id"), unique: "id", lacks: "put",
			fields: "id: {type: string, pattern: '^[a-z0-9-]{1,40}$'}, " + nameField, required: "id, name",
			seed: namedWith(func(n int) object { return object{"id": fmt.Sprint("b", n)} }),
		}}},
		{name: "number chosen by POST", tables: []table{{
			item: bookPath, newID: fromBody("id"), unique: "id", lacks: "put", fields: "id: {type: integer}, " + nameField, required: "id, name",
			seed: namedWith(func(n int) object { return object{"id": n} }),
		}}},
	})
}

func TestGraphOfLifetimes(t *testing.T) {
	accepted := func(c *call, r *row) reply {
		return reply{status: http.StatusAccepted, location: r.path(), body: object{"id": r.data["id"]}}
	}
	byJob := func(*call, *row) reply {
		return reply{status: http.StatusAccepted, location: "/jobs/3", body: object{"id": 3}}
	}
	jobs := route{method: http.MethodGet, path: "/jobs/{jobId}", responses: answers(http.StatusOK, "{type: object}"), serve: func(c *call) reply {
		if c.PathValue("jobId") != "3" {
			return refuse(http.StatusNotFound)
		}
		return reply{status: http.StatusOK, body: object{"id": 3, "status": "done"}}
	}}
	play(t, []scene{
		{name: "If-Match", tables: []table{{item: bookPath, ifMatch: true}}},
		{name: "soft delete", tables: []table{{item: authorPath, soft: true}, {item: nestedBook, soft: true}}},
		{name: "a path that takes several codes", tables: []table{{item: "/entries/{entryCodes}", key: "entryCode"}}},
		{name: "eventual consistency", tables: []table{{item: bookPath, lag: 1}}},
		{name: "async create", tables: []table{{item: bookPath, lag: 1, created: accepted, createdAs: answers(http.StatusAccepted, member("id", intSchema))}}},
		{name: "created by a job", tables: []table{{item: bookPath, lag: 1, created: byJob, anonymous: true, createdAs: answers(http.StatusAccepted, member("id", intSchema))}}, more: []route{jobs}, config: "values: {jobId: '3'}"},
		{name: "a gateway fails the first create", tables: []table{{item: authorPath, hook: failingOnce("create")}, {item: nestedBook}}},
		{name: "a gateway fails the first delete", tables: []table{{item: bookPath, hook: failingOnce("delete")}}},
		{name: "async delete", tables: []table{{item: authorPath}, {item: nestedBook, linger: 3}}},
		{name: "reused ids", tables: []table{{item: bookPath, newID: highestPlusOne}}, each: anotherClient},
		{name: "reused ids, no item GET", tables: []table{{item: bookPath, newID: highestPlusOne, lacks: "get"}}, each: anotherClient},
		{name: "reused ids, nested", tables: []table{{item: authorPath, newID: highestPlusOne, cascade: true}, {item: nestedBook, newID: highestPlusOne}}, each: anotherClient},
	})
}

func failingOnce(operation string) func(*call) reply {
	failed := map[*store]bool{}
	var mu sync.Mutex
	return func(c *call) reply {
		mu.Lock()
		defer mu.Unlock()
		if c.name != operation || failed[c.store] {
			return reply{}
		}
		failed[c.store] = true
		return refuse(http.StatusBadGateway)
	}
}

// anotherClient keeps creating records of the first table, and deleting its newest.
func anotherClient(c *call) {
	s := c.store
	switch rows := s.live(s.tables[0]); {
	case s.now%3 == 0:
		s.insert(&call{store: s, table: s.tables[0], body: object{"name": fmt.Sprint("Other ", s.now)}}).foreign = true
	case s.now%7 == 0 && len(rows) > 0 && strings.HasPrefix(fmt.Sprint(rows[len(rows)-1].data["name"]), "Other "):
		rows[len(rows)-1].until = s.now
	}
}
