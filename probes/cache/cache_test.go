package cache_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

const clockSpec = `
openapi: 3.0.3
info: {title: Clock, version: "1"}
paths:
  /clock: {get: {summary: Get the time, responses: {200: {description: the time}}}}
`

func TestUnchangedAnswer(t *testing.T) {
	t.Parallel()
	for name, row := range map[string]struct {
		tag     func(request int64) string
		honours bool
		want    reports.Outcome
	}{
		"honoured":                       {func(int64) string { return `"a"` }, true, reports.Pass},
		"ignored":                        {func(int64) string { return `"a"` }, false, reports.Fail},
		"someone wrote in between":       {func(n int64) string { return fmt.Sprintf(`"%d"`, min(n, 2)) }, true, reports.Pass},
		"the content changes every time": {func(n int64) string { return fmt.Sprintf(`"%d"`, n) }, true, reports.Skip},
		"no tag":                         {func(int64) string { return "" }, false, reports.Skip},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var requests atomic.Int64
			clock := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.URL.Path != "/clock" {
					return
				}
				tag := row.tag(requests.Add(1))
				if w.Header().Set("ETag", tag); row.honours && r.Header.Get("If-None-Match") == tag {
					w.WriteHeader(http.StatusNotModified)
				}
			})
			r := testrun.Against(t, clock, "", testrun.Checks("cache"), testrun.Spec(t, clockSpec))
			if got := r.Case("cache/not-modified", "GET /clock").Outcome; got != row.want {
				t.Errorf("the outcome is %s, want %s\n%s", got, row.want, r)
			}
		})
	}
}

func TestMarked(t *testing.T) {
	t.Parallel()
	for value, want := range map[string][]string{"no-store": nil, "": {"warn cache/marked"}} {
		clock := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Cache-Control", value) })
		testrun.Against(t, clock, "", testrun.Checks("cache"), testrun.Profile(t, "checks: {cache/marked: warn}"), testrun.Spec(t, clockSpec)).Want(t, want...)
	}
}

// A service may read a tag as a version, and answer 400 to one of another form.
func TestStaleTagHasTheFormOfTheCurrentOne(t *testing.T) {
	t.Parallel()
	shop, config := testrun.NewShop(t, bookshop.Options{})
	picky := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if tag := r.Header.Get("If-Match"); tag != "" && strings.Trim(strings.TrimPrefix(tag, `"r`), `0123456789"`) != "" {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		shop.ServeHTTP(w, r)
	})
	r := testrun.Against(t, picky, config, testrun.Checks("cache/precondition"))
	if r.Want(t); !r.Passed("cache/precondition") {
		t.Errorf("nothing was judged\n%s", r)
	}
}

func TestAStaleWriteThatChangesNothingMaySucceed(t *testing.T) {
	t.Parallel()
	for name, row := range map[string]struct {
		colours string
		stale   func(changes bool) bool
		want    reports.Outcome
	}{
		"refused where it would change the record": {"[amber, green]", func(changes bool) bool { return changes }, reports.Pass},
		"never refused":          {"[amber, green]", nil, reports.Fail},
		"nothing can be changed": {"[amber]", nil, reports.Skip},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			lamps := &testrun.Lamps{Stale: row.stale}
			r := testrun.Against(t, lamps, "", testrun.Checks("cache/precondition"), testrun.Spec(t, lamps.Spec("{type: string, enum: "+row.colours+"}")))
			if got := r.Case("cache/precondition", "PUT /lamps/{id}").Outcome; got != row.want {
				t.Errorf("the outcome is %s, want %s\n%s", got, row.want, r)
			}
		})
	}
}
