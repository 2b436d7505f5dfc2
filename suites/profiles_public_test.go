package suites_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// dialect is how a small service of /notes speaks a public guideline. A <word> in a template is filled in.
type dialect struct {
	media, errorMedia string
	size, cursor      string
	note, one, page   string
	next              string
	problem           string
	// invalidProblem, if set, is the body of a 400.
	invalidProblem      string
	created, invalid    int
	location, strictTag bool
	// mend may turn a size that is out of range into one that is served.
	mend func(size int) int
	// noteSchema, and the others that hold it, are for the spec.
	noteSchema, oneSchema, pageSchema string
}

func publicDialect(name string) dialect {
	d := dialect{
		media: "application/json", errorMedia: "application/problem+json", size: "limit", cursor: "cursor",
		note: `{"id":"<id>","pinned":false,"due_at":"2024-03-01T09:00:00Z"}`, one: "<note>", page: `{"items":[<notes>]<next>}`, next: `,"next_cursor":"<id>"`,
		problem: `{"type":"/problems/refused","status":<status>}`, created: http.StatusCreated, invalid: http.StatusBadRequest, location: true,
		noteSchema: "{type: object, properties: {id: {type: string}, pinned: {type: boolean, nullable: true}}}", oneSchema: "<note>",
		pageSchema: "{type: object, properties: {items: {type: array, items: <note>}, next_cursor: {type: string}}}",
	}
	switch name {
	case "jsonapi":
		d.media, d.errorMedia, d.strictTag, d.size, d.cursor = "application/vnd.api+json", "application/vnd.api+json", true, "page[size]", "page[cursor]"
		d.note, d.one = `{"type":"notes","id":"<id>","attributes":{"pinned":false},"relationships":{"author":{"data":null}}}`, `{"data":<note>}`
		d.page, d.next = `{"data":[<notes>]<next>}`, `,"links":{"next":"/notes?page%5Bcursor%5D=<id>"}`
		d.problem = `{"errors":[{"status":"<status>","title":"Refused"}]}`
		d.noteSchema, d.oneSchema = "{type: object, properties: {id: {}, type: {type: string}}}", "{type: object, properties: {data: <note>}}"
		d.pageSchema = "{type: object, properties: {data: {type: array, items: <note>}, links: {type: object, properties: {next: {type: string}}}}}"
	case "google-aip":
		d.errorMedia, d.size, d.cursor, d.created, d.location = d.media, "pageSize", "pageToken", http.StatusOK, false
		d.note, d.page, d.next = `{"name":"notes/<id>","dueTime":"2024-03-01T09:00:00Z"}`, `{"notes":[<notes>]<next>}`, `,"nextPageToken":"<id>"`
		d.problem = `{"error":{"code":<status>,"message":"Refused.","status":"INVALID_ARGUMENT",` +
			`"details":[{"@type":"type.googleapis.com/google.rpc.ErrorInfo","reason":"REFUSED","domain":"notes.test"}]}}`
		d.mend = func(size int) int { return min(cmp.Or(size, 5), 50) }
		d.noteSchema = "{type: object, properties: {name: {type: string}}}"
		d.pageSchema = "{type: object, properties: {notes: {type: array, items: <note>}, nextPageToken: {type: string}}}"
	}
	return d
}

func (d dialect) spec() string {
	content := func(schema string) string {
		return "content: {" + d.media + ": {schema: " + strings.ReplaceAll(schema, "<note>", d.noteSchema) + "}}"
	}
	return fmt.Sprintf(`
openapi: 3.0.3
info: {title: Notes, version: 1.0.0}
security: [{token: []}]
components: {securitySchemes: {token: {type: http, scheme: bearer}}}
paths:
  /notes:
    get:
      parameters:
        - {name: '%s', in: query, schema: {type: integer, minimum: 1, maximum: 50, default: 5}}
        - {name: '%s', in: query, schema: {type: string}}
      responses: {200: {description: A page, %s}}
    post:
      requestBody: {required: true, %s}
      responses: {%d: {description: Created, %s}}
  /notes/{note}:
    parameters: [{name: note, in: path, required: true, schema: {type: string, pattern: '^[0-9]+$'}}]
    get: {responses: {200: {description: A note, %[6]s}}}
    delete: {responses: {204: {description: Deleted}}}
`, d.size, d.cursor, content(d.pageSchema), content("{type: object}"), d.created, content(d.oneSchema))
}

type noteService struct {
	dialect
	mu   sync.Mutex
	ids  []int
	last int
}

func (s *noteService) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	reply, media := s.answer(r), s.media
	if reply.Status >= http.StatusBadRequest {
		reply.Body, media = strings.ReplaceAll(s.problem, "<status>", strconv.Itoa(reply.Status)), s.errorMedia
	}
	if accept := r.Header.Get("Accept"); accept == s.media {
		media = s.media // It uses the type of its errors only where that is admitted.
	}
	if reply.Status == http.StatusBadRequest {
		reply.Body = cmp.Or(s.invalidProblem, reply.Body)
	}
	reply.Header = append(reply.Header, "Content-Type: "+media)
	reply.ServeHTTP(w, r)
}

func (s *noteService) answer(r *http.Request) fixed.Reply {
	rest, isItem := strings.CutPrefix(r.URL.Path, "/notes/")
	id, _ := strconv.Atoi(rest)
	reads := r.Method == http.MethodGet || r.Method == http.MethodHead
	switch {
	case !isItem && r.URL.Path != "/notes":
		return fixed.Reply{Status: http.StatusNotFound}
	case r.Header.Get("Authorization") != "Bearer note-taker":
		return fixed.Reply{Status: http.StatusUnauthorized, Header: []string{"WWW-Authenticate: Bearer"}}
	case s.strictTag && strings.HasPrefix(r.Header.Get("Accept"), s.media+";"):
		return fixed.Reply{Status: http.StatusNotAcceptable}
	case !isItem && reads:
		return s.list(r)
	case !isItem && r.Method == http.MethodPost:
		return s.create(r)
	case !isItem || !reads && r.Method != http.MethodDelete:
		return fixed.Reply{Status: http.StatusMethodNotAllowed, Header: []string{"Allow: GET, " + map[bool]string{false: "POST", true: "DELETE"}[isItem]}}
	case !slices.Contains(s.ids, id):
		return fixed.Reply{Status: http.StatusNotFound}
	case reads:
		return fixed.Reply{Body: s.show(s.one, id)}
	}
	s.ids = slices.DeleteFunc(s.ids, func(other int) bool { return other == id })
	return fixed.Reply{Status: http.StatusNoContent}
}

func (s *noteService) show(template string, id int) string {
	return strings.ReplaceAll(strings.ReplaceAll(template, "<note>", s.note), "<id>", strconv.Itoa(id))
}

func (s *noteService) list(r *http.Request) fixed.Reply {
	size, after := 5, 0
	for name, number := range map[string]*int{s.size: &size, s.cursor: &after} {
		var err error
		if r.URL.Query().Has(name) {
			*number, err = strconv.Atoi(r.URL.Query().Get(name))
		}
		if s.mend != nil {
			size = s.mend(size)
		}
		if err != nil || size < 1 || size > 50 {
			return fixed.Reply{Status: s.invalid}
		}
	}
	var notes []string
	next := ""
	for _, id := range s.ids {
		if id > after && len(notes) == size {
			next = s.show(s.next, after)
			break
		}
		if id > after {
			notes, after = append(notes, s.show(s.note, id)), id
		}
	}
	return fixed.Reply{Body: strings.NewReplacer("<notes>", strings.Join(notes, ","), "<next>", next).Replace(s.page)}
}

func (s *noteService) create(r *http.Request) fixed.Reply {
	media, _, hasParameter := strings.Cut(strings.ToLower(r.Header.Get("Content-Type")), ";")
	text, _ := io.ReadAll(r.Body)
	var body map[string]any
	switch {
	case len(text) > 0 && (media != s.media || hasParameter && s.strictTag):
		return fixed.Reply{Status: http.StatusUnsupportedMediaType}
	case json.Unmarshal(text, &body) != nil || body == nil:
		return fixed.Reply{Status: http.StatusBadRequest}
	}
	s.last++
	s.ids = append(s.ids, s.last)
	reply := fixed.Reply{Status: s.created, Body: s.show(s.one, s.last)}
	if s.location {
		reply.Header = []string{s.show("Location: /notes/<id>", s.last)}
	}
	return reply
}

func TestPublicProfiles(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	swap := func(old, replacement string) func(*dialect) {
		return func(d *dialect) {
			for _, template := range []*string{&d.note, &d.problem, &d.errorMedia, &d.size} {
				*template = strings.ReplaceAll(*template, old, replacement)
			}
		}
	}
	sound := func(*dialect) {}
	for i, row := range []struct {
		profile string
		change  func(*dialect)
		want    []string
	}{
		{"problem-details", sound, nil},
		{"problem-details", swap("problem+json", "json"), []string{"fail envelope/error"}},
		{"problem-details", swap("<status>", "500"), []string{"fail envelope/problem"}},
		{"problem-details", swap("/problems/refused", "refused"), []string{"warn custom/problem-type"}},
		{"problem-details", swap(`"type"`, `"instance":"7","type"`), []string{"warn custom/problem-instance"}},

		{"zalando", sound, nil},
		{"zalando", swap("due_at", "dueAt"), []string{"fail body/key-case"}},
		{"zalando", swap("false", "null"), []string{"fail body/null-booleans"}},
		{"zalando", swap(`"2024-03-01T09:00:00Z"`, "1709283600"), []string{"warn body/times"}},
		{"zalando", swap("limit", "page_size"), []string{"fail pagination/names"}},
		{"zalando", swap("problem+json", "json"), []string{"fail envelope/error"}},
		{"zalando", func(d *dialect) { d.location = false }, []string{"warn custom/location"}},
		{"zalando", func(d *dialect) { d.invalid = http.StatusUnprocessableEntity }, []string{"warn status/allowed"}},

		{"jsonapi", sound, nil},
		{"jsonapi", swap(`"<id>"`, "<id>"), []string{"fail envelope/success"}},
		{"jsonapi", swap(`{"data":null}`, `{"id":"7"}`), []string{"fail envelope/success"}},
		{"jsonapi", swap(`"pinned":false`, `"author_id":7`), []string{"warn body/foreign-keys"}},
		{"jsonapi", swap(`"<status>"`, "<status>"), []string{"fail custom/error-objects"}},
		{"jsonapi", swap(`"<status>"`, `"500"`), []string{"warn envelope/error"}},
		{"jsonapi", swap(`"author":`, `"@context":"people","acl:owner":7,"author":`), nil},
		{"jsonapi", swap(`{"data":null}`, `{"acl:hidden":true}`), nil},
		{"jsonapi", swap(`"pinned":false`, `"@author_id":7`), nil},
		{"jsonapi", swap(`{"status":"<status>"`, `{"status":"409"},{"status":"<status>"`), nil},
		{"jsonapi", func(d *dialect) { d.invalidProblem = `{"errors":[{"status":"422"},{"status":"409"}]}` }, nil},
		{"jsonapi", swap("page[size]", "limit"), []string{"fail design/query-pattern"}},
		{"jsonapi", func(d *dialect) { d.strictTag = false }, []string{"fail header/foreign-parameter"}},
		{"jsonapi", func(d *dialect) { d.created = http.StatusOK }, []string{"fail status/success"}},

		{"google-aip", sound, nil},
		{"google-aip", swap(`"name":"notes/<id>"`, `"id":"<id>"`), []string{"fail body/members"}},
		{"google-aip", swap("<status>", "3"), []string{"fail envelope/error"}},
		{"google-aip", swap("INVALID_ARGUMENT", "BAD_REQUEST"), []string{"fail envelope/error"}},
		{"google-aip", swap("ErrorInfo", "Help"), []string{"fail custom/error-info"}},
		{"google-aip", func(d *dialect) { d.mend = func(size int) int { return min(size, 50) } }, []string{"fail pagination/size-limit"}},
		{"google-aip", func(d *dialect) { d.mend = func(size int) int { return min(max(size, 1), 50) } }, []string{"fail pagination/size-limit"}},
		{"google-aip", func(d *dialect) { d.mend = func(size int) int { return cmp.Or(size, 5) } }, []string{"warn pagination/size-limit"}},
		{"google-aip", swap("pageSize", "limit"), []string{"fail pagination/names"}},
	} {
		t.Run(fmt.Sprint(row.profile, " ", i, row.want), func(t *testing.T) {
			t.Parallel()
			s := &noteService{dialect: publicDialect(row.profile), ids: []int{1, 2, 3, 4, 5, 6, 7}, last: 7}
			row.change(&s.dialect)
			r := testrun.Against(t, s, "credentials: {token: note-taker}", testrun.Spec(t, s.spec()), underProfile(row.profile))
			r.Want(t, row.want...)
			if r.Summary.Reached != r.Summary.Operations || len(s.ids) != 7 {
				t.Errorf("not every operation was reached, or something is left\n%s", r)
			}
		})
	}
}

func TestTheMustsOfGoogleAIPFail(t *testing.T) {
	t.Parallel()
	const rows = "responses: {200: {description: ok, content: {application/json: {schema: {properties: {results: {type: array, items: {type: object}}}}}}}}"
	for route, want := range map[string][]string{
		"post /v1/notes/{note}:cancel": nil,
		"put /v1/notes/{note}:cancel":  {"fail design/action-methods"},
		"post /v1/notes/{note}/cancel": {"fail design/action-form"},
		"delete /v1/note/{noteId}":     {"fail design/plural"},
		"get /v1/notes:batchGet":       nil,
		"get /v1/notes":                {"fail pagination/required"},
	} {
		t.Run(route, func(t *testing.T) {
			t.Parallel()
			method, path, _ := strings.Cut(route, " ")
			text := fmt.Sprintf("{openapi: 3.0.3, info: {title: Notes, version: '1'}, paths: {'%s': {%s: {%s}}}}", path, method, rows)
			only := testrun.Checks("design/action-methods", "design/action-form", "design/plural", "pagination/required")
			testrun.Lint(t, text, underProfile("google-aip"), only).Want(t, want...)
		})
	}
}
