package probes_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

type hook = func(f *fleet, r *http.Request, body row) int

func answers(status int, when func(f *fleet, r *http.Request, body row) bool) hook {
	return func(f *fleet, r *http.Request, body row) int {
		if when(f, r, body) {
			return status
		}
		return 0
	}
}

func sends(method, name string, value any) func(*fleet, *http.Request, row) bool {
	return func(_ *fleet, r *http.Request, body row) bool { return r.Method == method && body[name] == value }
}

// causes lists the findings of a run as "fail POST /vans: cause".
func causes(r testrun.Result) []string {
	var found []string
	for _, result := range r.Results {
		for _, f := range result.Findings {
			found = append(found, fmt.Sprintf("%s %s: %s", f.Outcome, result.Operation, f.Cause))
		}
	}
	slices.Sort(found)
	return found
}

// Each request is refused by one service and crashes another.
func TestRequestsThatProvokeCrashes(t *testing.T) {
	t.Parallel()
	repeats := func(method, name string) func(*fleet, *http.Request, row) bool {
		return func(f *fleet, r *http.Request, body row) bool {
			return r.Method == method && f.hasVan(r, name, body[name])
		}
	}
	for _, tc := range []struct {
		check, want string
		when        func(f *fleet, r *http.Request, body row) bool
	}{
		{"contract/edge-values", "POST /vans: crash: body.axles is 0", sends("POST", "axles", 0.0)},
		{"contract/edge-values", "PATCH /vans/{id}: crash: body.axles is -1", sends("PATCH", "axles", -1.0)},
		{"contract/edge-values", "POST /vans: crash: body.axles is 5000000000, past 32 bits", sends("POST", "axles", 5e9)},
		{"contract/edge-values", "POST /vans: crash: body.title is empty", sends("POST", "title", "")},
		{"contract/edge-values", "POST /vans: crash: body follows its example 2 of 2", func(_ *fleet, _ *http.Request, body row) bool {
			return body["axles"] == 17.0 && len(body) == 3
		}},
		{"contract/edge-values", "GET /vans: crash: query plate is empty", func(_ *fleet, r *http.Request, _ row) bool {
			return r.URL.RawQuery == "plate=" || strings.HasPrefix(r.URL.RawQuery, "plate=&") || strings.HasSuffix(r.URL.RawQuery, "&plate=")
		}},
		{"contract/edge-values", "GET /vans: crash: query sortColumn names a field that does not exist", func(_ *fleet, r *http.Request, _ row) bool {
			return r.URL.Query().Get("sortColumn") != ""
		}},
		{"contract/edge-values", "GET /vans/{id}: crash: path id is 5000000000, past 32 bits", func(_ *fleet, r *http.Request, _ row) bool {
			return r.URL.Path == "/vans/5000000000"
		}},
		{"lifecycle/duplicate", "POST /vans: crash: a repeated value", repeats("POST", "title")},
		{"lifecycle/duplicate", "PATCH /vans/{id}: crash: a repeated value", repeats("PATCH", "title")},
		{"not-found/reference", "PATCH /vans/{id}: crash: body.depotId names no record", func(f *fleet, r *http.Request, body row) bool {
			id, _ := body["depotId"].(float64)
			return r.Method == http.MethodPatch && f.tables["depots"][int(id)] == nil
		}},
		{"lifecycle/delete-referred", "DELETE /depots/{id}: crash: a record that one at /vans/{id} refers to", func(f *fleet, r *http.Request, _ row) bool {
			return r.Method == http.MethodDelete && strings.HasPrefix(r.URL.Path, "/depots") && f.hasVan(r, "depotId", float64(idIn(r)))
		}},
	} {
		t.Run(tc.want, func(t *testing.T) {
			t.Parallel()
			crashing := (&fleet{before: answers(http.StatusInternalServerError, tc.when)}).run(t, tc.check)
			if got := causes(crashing); !slices.Equal(got, []string{"fail " + tc.want}) {
				t.Errorf("the findings are %q\n%s", got, crashing)
			}
			(&fleet{before: answers(http.StatusUnprocessableEntity, tc.when)}).run(t, tc.check).Want(t)
		})
	}
}

func TestOneRefusalHidesNoCrash(t *testing.T) {
	t.Parallel()
	for check, before := range map[string]hook{
		"contract/edge-values": func(_ *fleet, _ *http.Request, body row) int {
			plate, _ := body["plate"].(string)
			remark, _ := body["remark"].(string)
			return map[[2]bool]int{{true, true}: 422, {true, false}: 422, {false, true}: 500}[[2]bool{len(plate) > 20, len(remark) > 255}]
		},
		"lifecycle/duplicate": func(f *fleet, r *http.Request, body row) int {
			if r.Method != http.MethodPost {
				return 0
			}
			return map[[2]bool]int{{true, true}: 409, {true, false}: 409, {false, true}: 500}[[2]bool{f.hasVan(r, "title", body["title"]), f.hasVan(r, "plate", body["plate"])}]
		},
	} {
		(&fleet{before: before}).run(t, check).Want(t, "fail "+check)
	}
}

func TestOddValuesHarmNothing(t *testing.T) {
	t.Parallel()
	cutsShort := func(_ *fleet, _ *http.Request, body row) int {
		for name, value := range body {
			if text, ok := value.(string); ok && len(text) > 30 {
				body[name] = text[:30]
			}
		}
		return 0
	}
	for _, f := range []*fleet{{}, {before: cutsShort, silent: true}} {
		r := f.run(t, "contract/edge-values", "not-found/reference", "lifecycle/clear", "lifecycle/duplicate", "lifecycle/read-only")
		if r.Want(t); !r.Passed("contract/edge-values") || !r.Passed("lifecycle/clear") {
			t.Errorf("nothing was judged\n%s", r)
		}
		for _, body := range slices.DeleteFunc(f.written, func(body row) bool { return body == nil }) {
			depot, refers := body["depotId"].(float64)
			copies, _ := body["copies"].(float64)
			if refers && depot <= 1 || copies > 1000 || body["isAdmin"] == true || body["title"] == "Old faithful" || !strings.Contains(fmt.Sprint(body), f.runID) {
				t.Errorf("the run sent %v", body)
			}
		}
	}
}

func TestCrashOfAnOperationThatIsNotReached(t *testing.T) {
	t.Parallel()
	for status, want := range map[int][]string{500: {"fail request/missing-required"}, 422: nil} {
		picky := func(_ *fleet, r *http.Request, body row) int {
			switch {
			case r.Method != http.MethodPost || r.URL.Path != "/vans":
				return 0
			case body["title"] == nil:
				return status
			}
			return http.StatusUnprocessableEntity
		}
		r := (&fleet{before: picky}).run(t, "request/missing-required")
		if got := r.Case("request/missing-required", "POST /vans").Outcome; (got == "fail") != (want != nil) || got == "pass" {
			t.Errorf("with %d the outcome is %s\n%s", status, got, r)
		}
	}
}

func TestWhatAWriteLeavesBehind(t *testing.T) {
	t.Parallel()
	drops := func(name string, value any) hook {
		return func(_ *fleet, r *http.Request, body row) int {
			if r.Method == http.MethodPatch && body[name] == value {
				delete(body, name)
			}
			return 0
		}
	}
	lists := func(edit func(f *fleet, rows []row) []row) *fleet {
		return &fleet{listing: func(f *fleet, _ http.ResponseWriter, r *http.Request, rows []row) []row {
			if r.URL.Path != "/vans" {
				return rows
			}
			return edit(f, rows)
		}}
	}
	tags := func(version func(*fleet) int) *fleet {
		return &fleet{listing: func(f *fleet, w http.ResponseWriter, r *http.Request, rows []row) []row {
			if r.URL.Path == "/vans" {
				w.Header().Set("ETag", fmt.Sprintf(`"%d"`, version(f)))
			}
			return rows
		}}
	}
	for name, tc := range map[string]struct {
		service *fleet
		check   string
		want    []string
	}{
		"all is stored":    {&fleet{}, "lifecycle/clear", nil},
		"false is dropped": {&fleet{before: drops("washed", false)}, "lifecycle/clear", []string{"fail PATCH /vans/{id}: not cleared: washed"}},
		"null is dropped":  {&fleet{before: drops("remark", nil)}, "lifecycle/clear", []string{"warn PATCH /vans/{id}: not cleared: remark"}},
		"a number counts only while a flag is set": {&fleet{before: func(_ *fleet, r *http.Request, body row) int {
			if r.Method == http.MethodPatch && body["washed"] != true {
				delete(body, "axles")
			}
			return 0
		}}, "lifecycle/clear", nil},
		"a flag is never stored": {&fleet{before: func(_ *fleet, _ *http.Request, body row) int {
			delete(body, "washed")
			return 0
		}}, "lifecycle/clear", nil},

		"readOnly is ignored": {&fleet{}, "lifecycle/read-only", nil},
		"a create takes readOnly": {&fleet{before: func(f *fleet, r *http.Request, body row) int {
			if r.Method == http.MethodGet && f.tables["vans"][idIn(r)] != nil {
				for _, sent := range f.written {
					if van := f.tables["vans"][idIn(r)]; sent["mileage"] != nil && sent["title"] == van["title"] {
						van["mileage"] = sent["mileage"]
					}
				}
			}
			return 0
		}}, "lifecycle/read-only", []string{"fail PATCH /vans/{id}: written: mileage", "fail POST /vans: written: mileage"}},

		"a refusal stores nothing": {&fleet{}, "lifecycle/refused-write", nil},
		"a refused create is stored": {&fleet{before: func(f *fleet, r *http.Request, body row) int {
			if fuel := body["fuel"]; r.Method == http.MethodPost && fuel != nil && fuel != "diesel" && fuel != "electric" {
				f.insert("vans", maps.Clone(body))
			}
			return 0
		}}, "lifecycle/refused-write", []string{"fail POST /vans: stored though refused"}},

		"a list leaves out unwashed vans": {lists(func(_ *fleet, _ []row) []row { return []row{{"id": 1, "title": "Old faithful", "washed": true}} }), "lifecycle/list", nil},
		"a list marks deleted vans": {lists(func(f *fleet, rows []row) []row {
			for _, van := range f.deleted {
				rows = append(rows, row{"id": van["id"], "title": van["title"], "removedAt": "2030-01-01"})
			}
			return rows
		}), "lifecycle/list", nil},

		"a tag counts all writes": {tags(func(f *fleet) int { return f.serial + len(f.deleted) }), "cache/list-tag", nil},
		"a tag misses creates":    {tags(func(f *fleet) int { return len(f.deleted) }), "cache/list-tag", []string{"fail GET /vans: not modified after a change"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := tc.service.run(t, tc.check)
			if got := causes(r); !slices.Equal(got, tc.want) || tc.want == nil && !r.Passed(tc.check) {
				t.Errorf("the findings are %q, want %q\n%s", got, tc.want, r)
			}
		})
	}
}

func TestEmptyListIsSeenThroughAFilter(t *testing.T) {
	t.Parallel()
	nullWhenEmpty := &fleet{listing: func(_ *fleet, _ http.ResponseWriter, _ *http.Request, rows []row) []row {
		return append([]row(nil), rows...)
	}}
	nullWhenEmpty.tables = map[string]map[int]row{"depots": {1: {"id": 1, "name": "North"}}, "vans": {1: {"id": 1, "title": "Old faithful"}}}
	r := testrun.Against(t, nullWhenEmpty, "", testrun.Spec(t, fleetSpec), testrun.Checks("envelope/empty"), testrun.Writes("none"), testrun.Profile(t, "checks: {envelope/empty: fail}"))
	r.Want(t, "fail envelope/empty")
}

func TestMembersThatTheSpecDoesNotName(t *testing.T) {
	t.Parallel()
	for extra, want := range map[string][]string{"passwordHash": {"warn contract/unnamed-members"}, "name": nil} {
		f := &fleet{tables: map[string]map[int]row{"depots": {1: {"id": 1, "name": "North", extra: "x"}}, "vans": {}}}
		on := testrun.Profile(t, "checks: {contract/unnamed-members: warn}")
		testrun.Against(t, f, "", testrun.Spec(t, fleetSpec), testrun.Checks("contract/unnamed-members"), testrun.Writes("none"), on).Want(t, want...)
	}
}

// A depot has one text, so nothing tells its duplicate from another client's copy.
func TestDuplicateThatIsStoredThoughItFailsIsNamed(t *testing.T) {
	t.Parallel()
	f := &fleet{tables: map[string]map[int]row{"depots": {}, "vans": {}}}
	f.before = func(f *fleet, r *http.Request, body row) int {
		for _, depot := range f.tables["depots"] {
			if r.Method == http.MethodPost && depot["name"] == body["name"] {
				f.insert("depots", body)
				return http.StatusConflict
			}
		}
		return 0
	}
	r := testrun.Against(t, f, "", testrun.Spec(t, fleetSpec), testrun.Checks("lifecycle/duplicate"))
	if len(r.Leftovers) != len(f.tables["depots"]) {
		t.Errorf("the service is left with %v\n%s", f.tables["depots"], r)
	}
}
