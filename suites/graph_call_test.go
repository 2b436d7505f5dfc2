package suites_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// reply is a store's answer. The zero reply lets a request go on.
type reply struct {
	status   int
	body     any
	location string
}

func refuse(status int) reply {
	return reply{status: status, body: object{"error": http.StatusText(status)}}
}

// call is one request to a store, with the records that its path names.
type call struct {
	*http.Request
	store       *store
	header      http.Header
	name        string
	table       *table
	parent, row *row
	raw         []byte
	body        object
}

func (s *store) serve(w http.ResponseWriter, req *http.Request, routes []route) {
	c := &call{Request: req, store: s, header: w.Header()}
	c.raw, _ = io.ReadAll(req.Body)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.now++
	s.each(c)
	earlier := s.rows
	answer := c.dispatch(routes)
	for _, r := range earlier {
		if r.hidden > 0 && req.Method == http.MethodGet && req.URL.Path == r.soughtAt() {
			r.hidden--
		}
	}
	if answer.location != "" {
		w.Header().Set("Location", answer.location)
	}
	if answer.body == nil {
		w.WriteHeader(answer.status)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(answer.status)
	_ = json.NewEncoder(w).Encode(answer.body)
}

func (c *call) dispatch(routes []route) reply {
	if len(routes) == 0 {
		return refuse(http.StatusNotFound)
	}
	i := slices.IndexFunc(routes, func(r route) bool {
		return r.method == c.Method || r.method == http.MethodGet && c.Method == http.MethodHead
	})
	if i < 0 && routes[0].table != nil && routes[0].table.lax {
		// A handler that takes a safe method for its first, and any other for its last.
		if i = 0; c.Method != http.MethodOptions && c.Method != http.MethodTrace {
			i = len(routes) - 1
		}
	}
	if i < 0 {
		var methods []string
		for _, r := range routes {
			methods = append(methods, strings.Replace(r.method, "GET", "GET, HEAD", 1))
		}
		c.header.Set("Allow", strings.Join(methods, ", "))
		return refuse(http.StatusMethodNotAllowed)
	}
	c.name, c.table = routes[i].name, routes[i].table
	steps := []func(*call) reply{(*call).locate, (*call).decode}
	if c.table != nil && c.table.hook != nil {
		steps = append(steps, c.table.hook)
	}
	for _, step := range steps {
		if answer := step(c); answer.status != 0 {
			return answer
		}
	}
	return routes[i].serve(c)
}

var leadingDigits = regexp.MustCompile(`^[0-9]*`)

// locate finds the records along the path.
func (c *call) locate() reply {
	for _, t := range c.store.tables {
		id := c.PathValue(t.idName())
		if id == "" || !strings.HasPrefix(c.Pattern, t.item) {
			continue
		}
		if t.coerces {
			id = strings.TrimLeft(leadingDigits.FindString(id), "0")
		}
		found := c.find(t, id)
		switch {
		case c.Pattern == t.item && (found != nil || t.putCreates && c.name == "put"):
			c.row = found
		case found == nil && (c.Pattern == t.item || c.table == nil || !c.table.ignoresParent):
			return refuse(http.StatusNotFound)
		default:
			c.parent = found
		}
	}
	return reply{}
}

func (c *call) find(t *table, id string) *row {
	for _, r := range c.store.served(t) {
		underParent := t.ignoresParent || r.parent == c.parent || !strings.HasPrefix(t.item, t.collection)
		sameScope := c.PathValue("region") == "" || c.PathValue("region") == r.data["region"]
		if r.id() == id && underParent && sameScope {
			return r
		}
	}
	return nil
}

// decode reads and validates the body of a create or a put.
func (c *call) decode() reply {
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(c.raw))
	c.body, _ = value.(object)
	t := c.table
	switch {
	case c.name != "create" && c.name != "put":
		return reply{}
	case t.lax:
		if c.body == nil {
			c.body = object{}
		}
		return reply{}
	case len(c.raw) > 0 && !strings.HasPrefix(strings.ToLower(c.Header.Get("Content-Type")), "application/json"):
		return refuse(http.StatusUnsupportedMediaType)
	case err != nil || c.store.schemas[t].Validate(value) != nil:
		return refuse(http.StatusBadRequest)
	case t.unwrap != nil:
		c.body = t.unwrap(c.body)
	}
	for at, item := range t.refs {
		for _, id := range idsAt(c.body, at) {
			if !slices.ContainsFunc(c.store.served(c.store.table(item)), func(r *row) bool { return r.id() == id }) {
				return refuse(http.StatusUnprocessableEntity)
			}
		}
	}
	if twin := c.twin(t.unique); twin != nil && twin != c.row {
		return refuse(http.StatusConflict)
	}
	return reply{}
}

// twin finds the record that has the same value in a member as the request's body.
func (c *call) twin(name string) *row {
	for _, r := range c.store.live(c.table) {
		if value := c.body[name]; value != nil && fmt.Sprint(r.data[name]) == fmt.Sprint(value) {
			return r
		}
	}
	return nil
}

// touch notes a change, which is harm where the record is not the run's.
func (c *call) touch(r *row) {
	if r.version++; r.foreign {
		c.store.harm = append(c.store.harm, fmt.Sprintf("%s by %s %s %.200s", r.path(), c.Method, c.URL, c.raw))
	}
}

func (c *call) overwrite(r *row) {
	c.touch(r)
	id := r.data[r.table.key]
	r.data = maps.Clone(c.body)
	r.data[r.table.key] = id
}

func (c *call) show(status int, r *row) reply {
	if r.table.ifMatch {
		c.header.Set("ETag", r.tag())
	}
	return reply{status: status, body: r.table.wrap(r.data)}
}

func (r *row) tag() string { return fmt.Sprintf(`"%s-%d"`, r.id(), r.version) }

func (c *call) list() reply {
	records := []object{}
	for _, r := range c.store.served(c.table) {
		if r.parent == c.parent && r.until == 0 {
			records = append(records, r.data)
		}
	}
	return c.page(records)
}

func (c *call) page(records []object) reply {
	if query := c.URL.Query(); c.table.paged {
		offset, badOffset := strconv.Atoi(cmp.Or(query.Get("offset"), "0"))
		limit, badLimit := strconv.Atoi(cmp.Or(query.Get("limit"), "10"))
		if badOffset != nil || badLimit != nil || offset < 0 || limit < 1 || limit > 10 {
			return refuse(http.StatusBadRequest)
		}
		records = records[min(offset, len(records)):]
		records = records[:min(limit, len(records))]
	}
	if c.table.wrapSchema != "%s" {
		return reply{status: http.StatusOK, body: object{"data": records}}
	}
	return reply{status: http.StatusOK, body: records}
}

func (c *call) create() reply {
	if c.row = c.twin(c.table.upsert); c.row != nil {
		c.overwrite(c.row)
	}
	r := c.row
	if r == nil {
		r = c.store.insert(c)
	}
	if c.table.created != nil {
		return c.table.created(c, r)
	}
	return c.show(http.StatusCreated, r)
}

func (c *call) get() reply {
	if c.table.ifMatch && strings.Contains(c.Header.Get("If-None-Match"), c.row.tag()) {
		c.header.Set("ETag", c.row.tag())
		return reply{status: http.StatusNotModified}
	}
	return c.show(http.StatusOK, c.row)
}

func (c *call) precondition() reply {
	switch tag := c.Header.Get("If-Match"); {
	case !c.table.ifMatch, tag == c.row.tag():
		return reply{}
	case tag == "":
		return refuse(http.StatusPreconditionRequired)
	}
	return refuse(http.StatusPreconditionFailed)
}

func (c *call) put() reply {
	if other := c.twin(c.table.key); other != nil && c.table.obeysBodyID {
		c.row = other
	}
	if c.row == nil {
		return c.show(http.StatusCreated, c.store.insert(c))
	}
	if answer := c.precondition(); answer.status != 0 {
		return answer
	}
	c.overwrite(c.row)
	return c.show(http.StatusOK, c.row)
}

func (c *call) delete() reply {
	if answer := c.precondition(); answer.status != 0 {
		return answer
	}
	if !c.table.cascade && len(c.dependants(c.row)) > 0 {
		return refuse(http.StatusConflict)
	}
	if c.remove(c.row); c.table.linger > 0 {
		return reply{status: http.StatusAccepted}
	}
	return reply{status: http.StatusNoContent}
}

func (c *call) dependants(of *row) (found []*row) {
	for _, r := range c.store.rows {
		present := r.until == 0 || r.until > c.store.now && !r.table.soft
		if present && r != of && (r.parent == of || r.refersTo(of)) {
			found = append(found, r)
		}
	}
	return found
}

func (c *call) remove(r *row) {
	c.touch(r)
	if r.until = cmp.Or(r.until, c.store.now+r.table.linger); r.table.soft {
		r.until, r.data["deleted"] = 1<<30, true
	}
	for _, dependant := range c.dependants(r) {
		c.remove(dependant)
	}
}
