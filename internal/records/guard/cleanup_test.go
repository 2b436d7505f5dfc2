package guard

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/records"
)

// shelf serves the shop's records from a map of names by path. Like Express, it answers 404 to a method that a path lacks.
type shelf struct {
	mu    sync.Mutex
	names map[string]string
}

func (s *shelf) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	record := func(at string) any { return map[string]any{"id": json.Number(path.Base(at)), "name": s.names[at]} }
	w.Header().Set("Content-Type", "application/json")
	switch at := r.URL.Path; {
	case path.Dir(at) == "/":
		rows := []any{}
		for item := range s.names {
			if path.Dir(item) == at {
				rows = append(rows, record(item))
			}
		}
		_ = json.NewEncoder(w).Encode(rows)
	case s.names[at] != "" && r.Method == http.MethodDelete:
		delete(s.names, at)
	case s.names[at] != "" && path.Dir(at) == "/books":
		_ = json.NewEncoder(w).Encode(record(at))
	default:
		w.WriteHeader(http.StatusNotFound)
	}
}

func (g *Guard) connect(t *testing.T, service http.Handler) {
	t.Helper()
	server := httptest.NewServer(service)
	t.Cleanup(server.Close)
	origin, err := url.Parse(server.URL)
	if err == nil {
		g.Client, err = client.New(client.Options{Origin: origin})
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.Client.Close)
	g.Client.UseSchemes(nil, origin)
}

// Someone has deleted record 8 of each kind, and its id has gone to another. Alarms have no GET of their own.
func TestAReusedIDIsLeftAlone(t *testing.T) {
	for name, finish := range map[string]func(*testing.T, *Guard){
		"by the run": func(_ *testing.T, g *Guard) { g.CleanUp(2) },
		"by the run, where it read no list": func(_ *testing.T, g *Guard) {
			clear(g.kind(g.at("GET /books/7").target.Resource).scopes)
			g.CleanUp(2)
		},
		"by clean": func(_ *testing.T, g *Guard) {
			later := New(g.Options)
			later.Restore()
			later.CleanUp(2)
		},
	} {
		t.Run(name, func(t *testing.T) {
			service := &shelf{names: map[string]string{
				"/books/7": runID + "/books/7", "/books/8": "Emma", "/alarms/7": runID + "/alarms/7", "/alarms/8": "Fire",
			}}
			g := guardOf(t, shop, records.Own)
			g.connect(t, service)
			g.pretend(slices.Collect(maps.Keys(service.names))...)
			for _, create := range []resolvedRequest{g.at("POST /books"), g.at("POST /alarms")} {
				g.file(&pendingCreate{resolvedRequest: create, resource: create.op.Resource})
			}
			finish(t, g)
			if left := slices.Sorted(maps.Keys(service.names)); !slices.Equal(left, []string{"/alarms/8", "/books/8"}) {
				t.Errorf("the service still has %q", left)
			}
			if left := g.Journal.Outstanding(); len(left) > 0 {
				t.Errorf("the journal still has %v", left)
			}
		})
	}
}

// BenchmarkLedger books and strikes the records of a run of 2,000 operations, but for its journal.
func BenchmarkLedger(b *testing.B) {
	var paths strings.Builder
	for kind := range 400 {
		fmt.Fprintf(&paths, "  /kind%d/{id}: {get: *ok}\n  /kind%[1]d/{id}/parts/{partId}: {get: *ok}\n", kind)
	}
	deleted := &client.Exchange{Status: http.StatusNoContent}
	for b.Loop() {
		g := guardOf(b, shop+paths.String(), records.Own)
		for n := range 9000 {
			g.pretend(fmt.Sprintf("/kind%d/%d", n%400, n))
		}
		for _, e := range g.entries {
			a := g.at("DELETE " + e.ref.String())
			g.bookDelete(a, g.touched(a), deleted)
			g.mayBeReused(e)
		}
	}
}
