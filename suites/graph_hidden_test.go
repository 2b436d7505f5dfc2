package suites_test

import (
	"maps"
	"net/http"
	"slices"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// unnamed makes a table's create answer with an empty envelope, so that only the list shows its record.
func unnamed(t table) table {
	t.anonymous, t.createdAs = true, answers(http.StatusOK, "{type: object, properties: {msg: {type: string}}}")
	t.created = func(*call, *row) reply { return reply{status: http.StatusOK, body: object{"msg": "done"}} }
	return t
}

func TestRecordsThatAreHardToSeeAreNotLeft(t *testing.T) {
	// The list is a tree, which has no place for a node whose parent is not there.
	tree := table{item: bookPath, fields: nameField + ", pid: {type: integer}", hook: func(c *call) reply {
		if c.name != "list" {
			return reply{}
		}
		records := []object{}
		for _, r := range c.store.served(c.table) {
			if parent := idsAt(r.data, "pid"); len(parent) == 0 || parent[0] == "0" || c.find(c.table, parent[0]) != nil {
				records = append(records, r.data)
			}
		}
		return c.page(records)
	}}
	derivesNote := table{item: bookPath, fields: nameField + ", note: {type: string}", hook: func(c *call) reply {
		if c.name == "create" {
			c.body["note"] = "derived"
		}
		return reply{}
	}}
	play(t, allFaulty([]scene{
		{name: "a node under an absent parent", tables: []table{unnamed(tree)}},
		{name: "a duplicate whose own value is not kept", tables: []table{unnamed(derivesNote)}},
	}))
}

func TestATreeIsStartedAtItsRoot(t *testing.T) {
	play(t, []scene{{name: "a required parent", tables: []table{{
		item: bookPath, fields: nameField + ", parentId: {type: integer}", required: "name, parentId",
		seed: namedWith(func(int) object { return object{"parentId": 0} }),
	}}}})
}

// The service keeps a note under any book id, be there such a book or not.
func TestAnUpsertUnderAnAbsentParentIsRemoved(t *testing.T) {
	t.Parallel()
	const note = bookPath + "/notes/{noteId}"
	stored, orphans := map[string]object{}, 0
	s := scene{tables: []table{{item: bookPath}, {item: note, ignoresParent: true, lacks: "list", hook: func(c *call) reply {
		switch known := stored[c.URL.Path]; {
		case c.name == "put" && c.find(c.store.table(bookPath), c.PathValue("bookId")) == nil:
			stored[c.URL.Path], orphans = c.body, orphans+1
			return reply{status: http.StatusOK, body: c.body}
		case c.name == "get" && known != nil:
			return reply{status: http.StatusOK, body: known}
		case c.name == "delete" && known != nil:
			delete(stored, c.URL.Path)
			return reply{status: http.StatusNoContent}
		case c.name != "create" && c.find(c.store.table(bookPath), c.PathValue("bookId")) == nil:
			return refuse(http.StatusNotFound)
		}
		return reply{}
	}}}}
	service := s.open(t, true)
	r := testrun.Against(t, service.mux, "", testrun.Spec(t, service.document()), testrun.Checks("not-found/parent"))
	if orphans == 0 || len(stored) > 0 {
		t.Errorf("%d notes were stored under absent books, and these stay: %v\n%s", orphans, slices.Collect(maps.Keys(stored)), r)
	}
}
