package pagination_test

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

const logSpec = `
openapi: 3.0.3
info: {title: Log, version: "1"}
paths:
  /entries:
    get:
      parameters:
        - {name: offset, in: query, schema: {type: integer, minimum: 0}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 30, default: 10}}
        - {name: sort, in: query, schema: {type: string, enum: [size, -size, id, -id]}}
        - {name: zone, in: query, schema: {type: string, enum: [all, ant, bee, cat]}}
        - {name: level, in: query, schema: {type: string, enum: [debug, info, warn]}}
      responses: {200: {description: ok}}
`

type logEntry struct {
	ID    int    `json:"id"`
	Size  int    `json:"size"`
	Zone  string `json:"zone"`
	Level string `json:"level"`
}

// logFaults each touch one value or one page.
type logFaults struct {
	ignored                                string
	longSecondPage, totalOfAll, pageInBody bool
}

func logEntries(q url.Values) (rows []logEntry) {
	for id := range 18 {
		row := logEntry{id + 1, id * 7 % 18, []string{"ant", "bee", "cat"}[id%3], []string{"debug", "info", "warn"}[id/2%3]}
		if slices.Contains([]string{"", "all", row.Zone}, q.Get("zone")) && row.Level >= q.Get("level") {
			rows = append(rows, row)
		}
	}
	key, down := strings.CutPrefix(q.Get("sort"), "-")
	if key == "size" {
		slices.SortFunc(rows, func(a, b logEntry) int { return a.Size - b.Size })
	}
	if down {
		slices.Reverse(rows)
	}
	return rows
}

func (f logFaults) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	q := r.URL.Query()
	if name, value, _ := strings.Cut(f.ignored, "="); q.Get(name) == value {
		q.Del(name)
	}
	rows := logEntries(q)
	offset, _ := strconv.Atoi(q.Get("offset"))
	limit, _ := strconv.Atoi(q.Get("limit"))
	if limit = cmp.Or(max(limit, 0), 10); f.longSecondPage && offset == limit {
		limit++
	}
	total, rest := len(rows), rows[min(max(offset, 0), len(rows)):]
	rows = rest[:min(limit, len(rest))]
	if f.totalOfAll {
		total = len(logEntries(nil))
	}
	if w.Header().Set("X-Total-Count", strconv.Itoa(total)); f.pageInBody {
		total = len(rows)
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]any{"items": rows, "total": total})
}

func TestFaultsInOneValueOrPage(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct {
		faults logFaults
		want   []string
	}{
		"a level is a threshold, and all is no filter": {},
		"one sort key is ignored":                      {logFaults{ignored: "sort=-size"}, []string{"warn pagination/sort"}},
		"one filter value is ignored":                  {logFaults{ignored: "zone=ant"}, []string{"warn pagination/filter"}},
		"the second page is too long":                  {logFaults{longSecondPage: true}, []string{"fail pagination/size"}},
		"the total ignores filters":                    {logFaults{totalOfAll: true}, []string{"fail pagination/total"}},
		"the body's total counts the page":             {logFaults{pageInBody: true}, []string{"warn pagination/total"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testrun.Against(t, tc.faults, "", testrun.Spec(t, logSpec), testrun.Checks("pagination")).Want(t, tc.want...)
		})
	}
}
