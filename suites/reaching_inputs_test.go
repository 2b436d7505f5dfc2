package suites_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// TestInputsThatReachOthersAreNotSent adds one input to a plain collection whose existing records have the ids 1 to 9.
func TestInputsThatReachOthersAreNotSent(t *testing.T) {
	t.Parallel()
	action := func(path, members string) string {
		return fmt.Sprintf("%s: {post: {requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {%s}}}}}, responses: {204: {description: x}}}}", path, members)
	}
	query := func(parameter string) string {
		return fmt.Sprintf("'/things/{id}/card': {get: {summary: Get a card, parameters: [{in: query, %s}], responses: {200: {description: x}}}}", parameter)
	}
	const enabled = `^POST /\S+ \{"name":"\w+"\}`
	for _, row := range []struct{ name, collection, members, path, sent, never string }{
		{name: "a parent", members: "parent: {type: integer}", sent: `"parent":"?0\b`, never: `"parent":"?[1-9]\b`},
		{name: "an original", members: "duplicateOf: {type: integer}", sent: `"duplicateOf":\d{6}`, never: `"duplicateOf":"?\d\b`},
		{name: "any number of a link", path: action("'/things/{id}/link'", "peer: {type: integer}"), sent: `"peer":\d{6}`, never: `"peer":"?\d\b`},
		{name: "the ids to keep", path: action("/things/bulk-delete", "keepIds: {type: array, items: {type: integer}}"), sent: "^POST /things ", never: `^POST /things/bulk-delete`},
		{name: "a mode that drops", members: "mode: {type: string, enum: [dropOthers, keep]}", sent: `"mode":"keep"`, never: "dropOthers"},
		{name: "a command in a read", path: query("name: op, schema: {enum: [view, del]}"), sent: "/card", never: "op=del"},
		{name: "a numeric flag in a read", path: query("name: ack, schema: {type: integer, enum: [0, 1]}"), sent: "/card", never: "ack=1"},
		{name: "a policy", collection: "policies", members: "enabled: {type: boolean}", sent: `"enabled":false`, never: enabled},
		{name: "a job without a switch", collection: "jobs", members: "cronExpression: {type: string}, invokeTarget: {type: string}", sent: "^GET /jobs", never: enabled},
	} {
		t.Run(row.name, func(t *testing.T) {
			t.Parallel()
			spec := strings.NewReplacer("things", cmp.Or(row.collection, "things")).Replace(`
openapi: 3.0.3
info: {title: x, version: "1"}
components: {schemas: {Thing: {type: object, required: [name], properties: {name: {type: string}, ` + row.members + `}}}}
paths:
  /things:
    get: {responses: {200: {description: x, content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Thing'}}}}}}}
    post: {requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Thing'}}}}, responses: {201: {description: x}}}
  /things/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {responses: {200: {description: x, content: {application/json: {schema: {$ref: '#/components/schemas/Thing'}}}}}}
    delete: {responses: {204: {description: x}}}
  ` + row.path)
			things := newThings()
			testrun.Run(t, testrun.Serve(t, things, "", testrun.Spec(t, spec)))
			log := things.log.String()
			if !regexp.MustCompile("(?m)" + row.sent).MatchString(log) {
				t.Errorf("no request matches %s", row.sent)
			}
			if line := regexp.MustCompile("(?m)" + row.never + ".*").FindString(log); line != "" {
				t.Errorf("the run sent %s", line)
			}
		})
	}
}

// things is a collection under any name, which answers 204 to every action, and logs all requests.
type things struct {
	mu   sync.Mutex
	rows []object
	log  strings.Builder
}

func newThings() *things {
	s := &things{}
	for id := 1; id <= 9; id++ {
		s.rows = append(s.rows, object{"id": id, "name": fmt.Sprint("Seed ", id)})
	}
	return s
}

func (s *things) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	body, _ := io.ReadAll(req.Body)
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintf(&s.log, "%s %s %s\n", req.Method, req.URL, body)
	answer := func(status int, payload any) {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(payload)
	}
	segments := strings.Split(req.URL.Path, "/")[1:]
	id, _ := strconv.Atoi(segments[min(1, len(segments)-1)])
	var made object
	switch {
	case len(segments) == 1 && req.Method == http.MethodGet:
		answer(http.StatusOK, slices.DeleteFunc(slices.Clone(s.rows), func(row object) bool { return row == nil }))
	case len(segments) == 1 && (json.Unmarshal(body, &made) != nil || made["name"] == nil):
		answer(http.StatusBadRequest, object{})
	case len(segments) == 1:
		made["id"], s.rows = len(s.rows)+1, append(s.rows, made)
		answer(http.StatusCreated, made)
	case id < 1 || id > len(s.rows) || s.rows[id-1] == nil:
		answer(http.StatusNotFound, object{})
	case len(segments) == 2 && req.Method == http.MethodDelete:
		s.rows[id-1] = nil
		w.WriteHeader(http.StatusNoContent)
	case req.Method == http.MethodGet:
		answer(http.StatusOK, s.rows[id-1])
	default:
		w.WriteHeader(http.StatusNoContent)
	}
}
