package suites_test

import (
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// The service keeps links in a table of their own. It checks neither end of one, and refuses to delete a book that has any.
func TestLinksThatTheRunSetsAreEmptied(t *testing.T) {
	t.Parallel()
	links, sent := map[string][]string{}, 0
	books := table{item: bookPath, hook: func(c *call) reply {
		if c.name == "delete" && len(links[c.row.id()]) > 0 {
			return refuse(http.StatusConflict)
		}
		return reply{}
	}}
	set := route{method: http.MethodPost, path: "/books/setReaders", spec: "summary: Set the readers,", responses: answers(http.StatusNoContent, ""), serve: func(c *call) reply {
		for _, id := range idsAt(c.body, "bookId") {
			links[id] = idsAt(c.body, "readerIds")
			sent += len(links[id])
		}
		return reply{status: http.StatusNoContent}
	}}.taking("{type: object, required: [bookId, readerIds], properties: {bookId: {type: integer}, readerIds: {type: array, items: {type: integer}}}}")
	s := scene{tables: []table{books}, more: []route{set}}
	service := s.open(t, true)
	r := testrun.Against(t, service.mux, "", testrun.Spec(t, service.document()))
	s.wantNoTrace(t, service, r)
	if sent == 0 {
		t.Errorf("no link was set\n%s", r)
	}
	for id, readers := range links {
		if len(readers) > 0 {
			t.Errorf("book %s still has the readers %v", id, readers)
		}
	}
}
