package pagination_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

type item struct {
	ID    int    `json:"id"`
	Name  string `json:"name,omitempty"`
	Stars int    `json:"stars,omitempty"`
}

// The ways in which a shelf is paged, as the parameters that its spec declares.
var styles = map[string]string{
	"page":      `{name: page, in: query, schema: {type: integer, minimum: 1, default: 1}}`,
	"page0":     `{name: page, in: query, schema: {type: integer}}`,
	"page1":     `{name: page, in: query, schema: {type: integer}}`,
	"offset":    `{name: offset, in: query, schema: {type: integer, minimum: 0}}`,
	"start1":    `{name: startIndex, in: query, schema: {type: integer}}`,
	"cursor":    `{name: cursor, in: query, schema: {type: string}}`,
	"last-id":   `{name: starting_after, in: query, schema: {type: string}}`,
	"link":      `{name: cursor, in: query, schema: {type: string}}`,
	"link-only": ``,
}

// view is a page in the making, for a test to spoil.
type view struct {
	query       url.Values
	all         []item
	start, size int
	// status is 0 for a page.
	status int
	extra  map[string]any
}

// shelf is a list of items that can be paged in any style.
type shelf struct {
	style string
	// params are further parameters of the spec.
	params  string
	noTotal bool
	spoil   func(*view)
	// churn may change the items before each request.
	churn func([]item) []item

	mu    sync.Mutex
	items []item
}

func stocked(n int) []item {
	items := make([]item, n)
	for i := range items {
		items[i] = item{ID: 1000 * (i + 1), Name: fmt.Sprintf("%c-item", 'a'+i*7%26), Stars: i%5 + 1}
	}
	return items
}

func (s *shelf) spec() string {
	params := slices.DeleteFunc([]string{
		styles[s.style], `{name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 30, default: 10}}`, s.params,
	}, func(p string) bool { return p == "" })
	headers := "{}"
	if strings.HasPrefix(s.style, "link") {
		headers = "{Link: {schema: {type: string}}}"
	}
	return fmt.Sprintf(`openapi: 3.0.3
info: {title: Shelf, version: "1"}
paths:
  /items:
    get:
      parameters: [%s]
      responses:
        "200": {description: A page, headers: %s, content: {application/json: {schema: {type: object, properties: {items: {type: array}}}}}}
`, strings.Join(params, ", "), headers)
}

func (s *shelf) run(t *testing.T, tweaks ...testrun.Tweak) testrun.Result {
	t.Helper()
	if s.items == nil {
		s.items = stocked(23)
	}
	return testrun.Against(t, s, "", append([]testrun.Tweak{testrun.Spec(t, s.spec()), testrun.Checks("pagination")}, tweaks...)...)
}

func (s *shelf) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.churn != nil {
		s.items = s.churn(s.items)
	}
	v := &view{query: r.URL.Query(), all: slices.Clone(s.items), size: 10, extra: map[string]any{}}
	if v.query.Has("limit") {
		v.size = min(max(v.number("limit"), 1), 30)
	}
	s.seek(v)
	if s.spoil != nil {
		s.spoil(v)
	}
	if v.status != 0 {
		w.WriteHeader(v.status)
		return
	}
	rows := v.all[min(v.start, len(v.all)):min(v.start+v.size, len(v.all))]
	body := map[string]any{"items": rows}
	if !s.noTotal {
		body["total"] = len(v.all)
	}
	if len(rows) > 0 && v.start+len(rows) < len(v.all) {
		s.point(w, body, "c"+strconv.Itoa(rows[len(rows)-1].ID))
	}
	for name, value := range v.extra {
		body[name] = value
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(body)
}

func (s *shelf) point(w http.ResponseWriter, body map[string]any, token string) {
	switch s.style {
	case "cursor":
		body["nextCursor"] = token
	case "link", "link-only":
		w.Header().Set("Link", "<https://elsewhere.invalid/items?cursor="+token+`>; rel="next"`)
	}
}

func (v *view) number(name string) int {
	n, _ := strconv.Atoi(v.query.Get(name))
	return n
}

func (s *shelf) seek(v *view) {
	switch s.style {
	case "page", "page1":
		v.start = max(v.number("page")-1, 0) * v.size
	case "page0":
		v.start = max(v.number("page"), 0) * v.size
	case "offset":
		v.start = max(v.number("offset"), 0)
	case "start1":
		v.start = max(v.number("startIndex")-1, 0)
	default:
		id, err := strconv.Atoi(strings.TrimPrefix(cmp.Or(v.query.Get("cursor"), v.query.Get("starting_after"), "-99999999"), "c"))
		if err != nil {
			v.status = http.StatusBadRequest
		}
		v.start, _ = slices.BinarySearchFunc(v.all, id+1, func(it item, id int) int { return it.ID - id })
	}
}
