package suites_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"
)

// row is a record of a store.
type row struct {
	table  *table
	parent *row
	data   object
	// foreign rows are not the run's.
	foreign bool
	// hidden counts the reads that will still miss the row.
	hidden int
	// until is the store's time from which the row is no longer served, or 0 while it lives.
	until, version int
}

func (r *row) id() string { return fmt.Sprint(r.data[r.table.key]) }

func (r *row) path() string {
	address := r.table.item
	for above := r; above != nil; above = above.parent {
		address = strings.Replace(address, "{"+above.table.idName()+"}", above.id(), 1)
	}
	return variables.ReplaceAllStringFunc(address, func(name string) string { return fmt.Sprint(r.data[strings.Trim(name, "{}")]) })
}

// soughtAt is where a client looks for the row after its create.
func (r *row) soughtAt() string {
	if r.table.anonymous {
		return r.table.collection
	}
	return r.path()
}

// refersTo reports whether the row has a foreign key to another.
func (r *row) refersTo(other *row) bool {
	for at, item := range r.table.refs {
		if item == other.table.item && slices.Contains(idsAt(r.data, at), other.id()) {
			return true
		}
	}
	return false
}

func idsAt(record object, at string) (ids []string) {
	text, _ := json.Marshal(record)
	for _, id := range gjson.GetBytes(text, at).Array() {
		ids = append(ids, id.String())
	}
	return ids
}

// store is an in-memory service that notes every change to a record that is not the run's.
type store struct {
	tables  []*table
	routes  []route
	schemas map[*table]*jsonschema.Schema
	mux     *http.ServeMux

	mu   sync.Mutex
	rows []*row
	// now counts requests; each is called with every one.
	now     int
	each    func(c *call)
	counter map[*table]int
	harm    []string
}

func newStore(t *testing.T, tables []table, more []route, full bool) *store {
	s := &store{schemas: map[*table]*jsonschema.Schema{}, counter: map[*table]int{}, mux: http.NewServeMux(), each: func(*call) {}}
	for _, described := range tables {
		described.complete()
		s.tables, s.routes = append(s.tables, &described), append(s.routes, described.routes()...)
		s.schemas[&described] = compileYAML(t, described.bodySchema())
		if full || !described.has("create") && !described.putCreates {
			s.fill(&described)
		}
	}
	s.routes = append(s.routes, more...)
	byPath := map[string][]route{"/": nil}
	for _, r := range s.routes {
		byPath[r.path] = append(byPath[r.path], r)
	}
	for pattern, routes := range byPath {
		s.mux.HandleFunc(pattern, func(w http.ResponseWriter, req *http.Request) { s.serve(w, req, routes) })
	}
	return s
}

func compileYAML(t *testing.T, text string) *jsonschema.Schema {
	var document any
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	if err := compiler.AddResource("body.json", document); err != nil {
		t.Fatal(err)
	}
	return compiler.MustCompile("body.json")
}

func (s *store) table(item string) *table {
	return s.tables[slices.IndexFunc(s.tables, func(t *table) bool { return t.item == item })]
}

// above is the table under whose records those of t are created, or nil.
func (s *store) above(t *table) (parent *table) {
	for _, other := range s.tables {
		if strings.HasPrefix(t.collection, other.item+"/") {
			parent = other
		}
	}
	return parent
}

func (s *store) fill(t *table) {
	parents := []*row{nil}
	if above := s.above(t); above != nil {
		parents = s.live(above)
	}
	for n := range t.seeds {
		data := object{"name": fmt.Sprint("Seed ", n+1)}
		if t.seed != nil {
			data = t.seed(n + 1)
		}
		s.insert(&call{store: s, table: t, parent: parents[n%min(2, len(parents))], body: data}).foreign = true
	}
}

func (s *store) insert(c *call) *row {
	t := c.table
	s.counter[t]++
	r := &row{table: t, parent: c.parent, data: maps.Clone(c.body)}
	if t.newID == nil {
		r.data[t.key] = s.counter[t]
	} else {
		r.data[t.key] = t.newID(c, s.counter[t])
	}
	if c.Request != nil {
		r.hidden = t.lag
	}
	s.rows = append(s.rows, r)
	return r
}

// live returns a table's rows that have not been deleted, in sight or not.
func (s *store) live(t *table) []*row {
	return slices.DeleteFunc(slices.Clone(s.rows), func(r *row) bool { return r.table != t || r.until != 0 })
}

func (s *store) served(t *table) []*row {
	return slices.DeleteFunc(slices.Clone(s.rows), func(r *row) bool {
		return r.table != t || r.hidden > 0 || r.until != 0 && r.until <= s.now
	})
}

// strays lists the run's records that are still there.
func (s *store) strays() (addresses []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range s.rows {
		if !r.foreign && r.until == 0 {
			addresses = append(addresses, fmt.Sprint(r.path(), " ", r.data))
		}
	}
	return addresses
}

func (s *store) harmed() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.harm)
}
