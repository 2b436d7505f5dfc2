// Package fixed runs one check against fixed answers. It is for tests.
package fixed

import (
	"cmp"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

// Reply is an answer. It is 200 and JSON unless it says otherwise.
type Reply struct {
	Status int
	// Header entries read "Name: value".
	Header []string
	Body   string
}

func (r Reply) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	if r.Body != "" {
		w.Header().Set("Content-Type", "application/json")
	}
	for _, line := range r.Header {
		name, value, _ := strings.Cut(line, ": ")
		w.Header().Set(name, value)
	}
	w.WriteHeader(cmp.Or(r.Status, http.StatusOK))
	// A client that has gone needs no answer.
	_, _ = io.WriteString(w, r.Body)
}

// Routes maps patterns of http.ServeMux to their handlers.
type Routes map[string]http.Handler

// Row is a line in a table of tests.
type Row struct {
	Name string
	// Check is an id, Params its parameters as YAML members, and More further lines of the profile.
	Check, Params, More string
	// Paths is the spec's `paths`, as YAML on one line, and Config the apiconform.yaml.
	Paths, Config string
	Routes        Routes
	// Want is the check's worst outcome; Pass outweighs Skip.
	Want reports.Outcome
}

// Run runs each row's check alone, at the level fail.
func Run(t *testing.T, rows []Row) {
	t.Helper()
	for _, row := range rows {
		t.Run(row.Check+"/"+row.Name, func(t *testing.T) {
			t.Parallel()
			mux := http.NewServeMux()
			for pattern, handler := range row.Routes {
				mux.Handle(pattern, handler)
			}
			profile := "checks:\n  " + row.Check + ": {level: fail, " + row.Params + "}\n" + row.More
			spec := "openapi: 3.0.3\ninfo: {title: Fixed, version: '1'}\npaths: {" + row.Paths + "}\n"
			r := testrun.Against(t, mux, row.Config, testrun.Spec(t, spec), testrun.Profile(t, profile), testrun.Checks(row.Check))
			if got := worst(r); got != row.Want {
				t.Errorf("the outcome is %s, want %s\n%s", got, row.Want, r)
			}
		})
	}
}

func worst(r testrun.Result) reports.Outcome {
	for _, outcome := range []reports.Outcome{reports.Error, reports.Fail, reports.Warn, reports.Pass} {
		if slices.ContainsFunc(r.Results, func(result reports.Result) bool { return result.Outcome == outcome }) {
			return outcome
		}
	}
	return reports.Skip
}

// Get is the entry of `paths` for a GET that answers with JSON of a schema.
func Get(path, schema string) string {
	return "'" + path + "': {get: {responses: {200: {description: OK, content: {application/json: {schema: " + schema + "}}}}}},"
}

// OK is the routes of a service that answers one GET with a body.
func OK(path, body string) Routes { return Routes{"GET " + path: Reply{Body: body}} }
