package lifecycle_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// want holds a run to an outcome of one check: "pass", "skip", "warn" or "fail".
func want(t *testing.T, r testrun.Result, check, outcome string) {
	t.Helper()
	if outcome == "warn" || outcome == "fail" {
		r.Want(t, outcome+" "+check)
		return
	}
	if r.Want(t); r.Passed(check) != (outcome == "pass") {
		t.Errorf("%s should %s\n%s", check, outcome, r)
	}
}

func only(t *testing.T, check, params, envelope string) []testrun.Tweak {
	t.Helper()
	return []testrun.Tweak{testrun.Checks(check), testrun.Profile(t, fmt.Sprintf("%s\nchecks: {%s: {level: fail, %s}}", envelope, check, params))}
}

func answers(status int, header string, body any) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if header != "" {
			w.Header().Set("Location", header)
		}
		reply(w, status, body)
	}
}

func inTurn(handlers ...http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if handlers[0](w, r); len(handlers) > 1 {
			handlers = handlers[1:]
		}
	}
}

// lagging hides each note from its first read.
func lagging() func(http.ResponseWriter, note) bool {
	seen := map[any]bool{"seeded": true}
	return func(w http.ResponseWriter, n note) bool {
		hidden := !seen[n["title"]]
		if seen[n["title"]] = true; hidden {
			w.WriteHeader(http.StatusNotFound)
		}
		return hidden
	}
}

func appendTags(fresh, old note) {
	had, _ := old["tags"].([]any)
	sent, _ := fresh["tags"].([]any)
	fresh["tags"] = append(had, sent...)
}

func TestOnASmallService(t *testing.T) {
	t.Parallel()
	located, busy := answers(202, "/jobs/j1", nil), answers(200, "", note{"status": "RUNNING"})
	for name, row := range map[string]struct {
		check, params, outcome string
		service                *notes
	}{
		"a secret is not returned":      {"create", "", "pass", &notes{}},
		"the service sets its own":      {"create", "", "pass", &notes{saving: func(n, _ note) { n["status"], n["createdAt"] = "new", "1999-01-01T00:00:00Z" }}},
		"a record appears late":         {"create", "", "pass", &notes{reading: lagging()}},
		"a Location on another host":    {"create", "", "pass", &notes{location: "https://cdn.invalid/x/1"}},
		"a text is dropped":             {"create", "", "fail", &notes{saving: func(n, _ note) { delete(n, "remark") }}},
		"a number is openly replaced":   {"create", "", "warn", &notes{saving: func(n, _ note) { n["stars"] = 0 }}},
		"the Location of another":       {"create", "", "fail", &notes{location: "/notes/1"}},
		"no number is chosen as an id":  {"create", "client-id: true", "pass", &notes{}},
		"a PUT replaces":                {"replace", "whole: true", "pass", &notes{}},
		"a PUT appends":                 {"replace", "", "fail", &notes{saving: appendTags}},
		"an unusual mark of deletion":   {"delete", "", "pass", &notes{erasing: func(n note) { n["delFlag"] = "2" }}},
		"a deletion that only stamps":   {"delete", "", "fail", &notes{erasing: func(n note) { n["updatedAt"] = "later" }}},
		"deleted ids come back":         {"delete-again", "", "pass", &notes{}},
		"404 where the same is asked":   {"delete-again", "same: true", "fail", &notes{}},
		"a job ends in a redirect":      {"async", "", "pass", &notes{start: located, poll: inTurn(busy, answers(303, "/notes/1", nil))}},
		"a job ends in failure":         {"async", "finished: [done]", "pass", &notes{start: located, poll: answers(200, "", note{"status": "failed"})}},
		"a job goes when it is done":    {"async", "", "pass", &notes{start: located, poll: inTurn(busy, http.NotFound)}},
		"a job is found by its id":      {"async", "", "pass", &notes{start: answers(202, "", note{"job_id": "j1"}), poll: answers(200, "", note{"done": true})}},
		"a 202 points nowhere":          {"async", "", "skip", &notes{start: answers(202, "", nil)}},
		"a job is never done":           {"async", "limit: 100ms", "fail", &notes{start: located, poll: answers(200, "", note{"done": false})}},
		"a job crashes its poll":        {"async", "", "fail", &notes{start: located, poll: inTurn(busy, answers(500, "", nil))}},
		"a bulk DELETE is not ventured": {"bulk-count", "", "skip", &notes{}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			check := "lifecycle/" + row.check
			want(t, testrun.Against(t, row.service, "", append(only(t, check, row.params, ""), testrun.Spec(t, notesSpec))...), check, row.outcome)
		})
	}
}

func TestReadThatRemovesItsRecord(t *testing.T) {
	t.Parallel()
	seen := map[any]bool{}
	service := &notes{reading: func(w http.ResponseWriter, n note) bool {
		gone := seen[n["title"]]
		if seen[n["title"]] = n["title"] != "seeded"; gone {
			w.WriteHeader(http.StatusNotFound)
		}
		return gone
	}}
	testrun.Against(t, service, "", testrun.Checks("lifecycle/safe-read"), testrun.Spec(t, notesSpec)).Want(t, "fail lifecycle/safe-read")
}

func TestChosenIDIsIgnored(t *testing.T) {
	t.Parallel()
	const check = "lifecycle/create"
	textIDs := testrun.Spec(t, strings.ReplaceAll(notesSpec, "{type: integer}", "{type: string}"))
	service := &notes{saving: func(n, _ note) { n["id"] = fmt.Sprint(n["id"]) }}
	want(t, testrun.Against(t, service, "", append(only(t, check, "client-id: true", ""), textIDs)...), check, "fail")
}

func TestBulkCount(t *testing.T) {
	t.Parallel()
	const check = "lifecycle/bulk-count"
	for outcome, body := range map[string]note{"pass": {"deletedCount": 3}, "fail": {"code": 0}} {
		tweaks := append(only(t, check, "", ""), testrun.Spec(t, notesSpec), testrun.Writes("all"))
		want(t, testrun.Against(t, &notes{purge: answers(200, "", body)}, "", tweaks...), check, outcome)
	}
}

// Each row passes on the sound shop of its style, and fails under each of its faults.
func TestGuidelineChecks(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	envelopes := map[string]string{"status-result": "envelope: {data: result}", "code-msg-data": "envelope: {data: data}"}
	for _, row := range []struct {
		style, check, params string
		faults               []string
	}{
		{"code-msg-data", "returns", "", []string{"create-without-id"}},
		{"code-msg-data", "returns", "create: [id], created: [resource]", []string{"201-without-resource"}},
		{"errors-array", "returns", "update: [resource], delete: [resource], accepted: [nothing]", []string{"patch-returns-part", "delete-204", "202-with-resource"}},
		{"status-result", "returns", "delete: [empty, job, marked]", []string{"delete-returns-text"}},
		{"paged-records", "returns", "delete: [nothing, ids]", []string{"delete-200-without-ids"}},
		{"errors-array", "alias", "", []string{"no-lookup-by-name"}},
		{"status-result", "batch", "most-ids: 5", []string{
			"reads-first-id-only", "many-ids-in-path", "list-returns-ids", "batch-create-returns-resources", "batch-delete-returns-count", "batch-update-returns-object",
		}},
		{"status-result", "fields", "names: [whiteList]", []string{"ignores-white-list"}},
		{"paged-records", "fields", "", []string{"ignores-fields", "fields-without-default"}},
		{"paged-records", "async", "job-id: jobId, running: [processing], finished: [finished], result: [location]", []string{"job-without-job-id", "job-ends-as-done", "job-without-location"}},
		{"paged-records", "callback", "limit: 3s", []string{"no-callback"}},
		{"paged-records", "idempotency", "returned: true", []string{"no-transaction-id", "retry-creates-again"}},
		{"paged-records", "replace", "whole: true", []string{"put-keeps-omitted"}},
		{"paged-records", "create", "client-id: true", []string{"ignores-chosen-id"}},
	} {
		for _, fault := range append(row.faults, "") {
			t.Run(row.check+"/"+row.style+"/"+fault, func(t *testing.T) {
				t.Parallel()
				check, options, outcome := "lifecycle/"+row.check, bookshop.Options{Style: row.style}, "pass"
				if fault != "" {
					options.Switches, outcome = []string{row.style + "-" + fault}, "fail"
				}
				want(t, testrun.Shop(t, options, only(t, check, row.params, envelopes[row.style])...), check, outcome)
			})
		}
	}
}
