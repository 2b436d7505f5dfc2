package probes_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

const fleetSpec = `
openapi: 3.0.3
info: {title: Fleet, version: "1"}
paths:
  /depots:
    get: {responses: {200: {description: all, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Depot"}}}}}}}
    post: {requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Depot"}}}}, responses: {201: {$ref: "#/components/responses/Depot"}}}
  /depots/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {responses: {200: {$ref: "#/components/responses/Depot"}}}
    delete: {responses: {204: {description: gone}}}
  /vans:
    get:
      parameters: [{name: sortColumn, in: query, schema: {type: string}}, {name: plate, in: query, schema: {type: string}}]
      responses: {200: {description: all, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Van"}}}}}}
    post:
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Van"}
            examples:
              plain: {value: {title: Old faithful, depotId: 1}}
              heavy: {value: {title: Old faithful, depotId: 1, axles: 17}}
      responses: {201: {$ref: "#/components/responses/Van"}, 422: {description: invalid}}
  /vans/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {responses: {200: {$ref: "#/components/responses/Van"}}}
    patch: {requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Van"}}}}, responses: {200: {$ref: "#/components/responses/Van"}}}
    delete: {responses: {204: {description: gone}}}
components:
  responses:
    Depot: {description: one, content: {application/json: {schema: {$ref: "#/components/schemas/Depot"}}}}
    Van: {description: one, content: {application/json: {schema: {$ref: "#/components/schemas/Van"}}}}
  schemas:
    Depot: {type: object, required: [name], properties: {id: {type: integer, readOnly: true}, name: {type: string}}}
    Van:
      type: object
      required: [title, depotId]
      properties:
        id: {type: integer, readOnly: true}
        mileage: {type: integer, readOnly: true}
        title: {type: string}
        plate: {type: string}
        remark: {type: string, nullable: true}
        depotId: {type: integer}
        axles: {type: integer}
        copies: {type: integer, minimum: 1}
        washed: {type: boolean}
        isAdmin: {type: boolean}
        fuel: {type: string, enum: [diesel, electric]}
`

type row = map[string]any

// fleet is a service of depots, and of vans that refer to them. Its zero value is sound, and checks little.
type fleet struct {
	// before may answer a request in the service's place, by returning a status. It may also change the body.
	before func(f *fleet, r *http.Request, body row) int
	// listing edits the rows of a list.
	listing func(f *fleet, w http.ResponseWriter, r *http.Request, rows []row) []row
	// silent creates answer without their record.
	silent bool

	mu      sync.Mutex
	tables  map[string]map[int]row
	deleted []row
	serial  int
	// written has the bodies of all writes.
	written []row
	runID   string
}

func (f *fleet) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var body row
	malformed := json.NewDecoder(r.Body).Decode(&body) != nil
	f.written, f.runID = append(f.written, maps.Clone(body)), r.Header.Get("X-Apiconform-Run")
	w.Header().Set("Content-Type", "application/json")
	status, answer := 0, any(row{"error": "no"})
	if f.before != nil {
		status = f.before(f, r, body)
	}
	switch writes := r.Method == http.MethodPost || r.Method == http.MethodPatch; {
	case status != 0:
	case writes && (malformed || body == nil || body["fuel"] != nil && body["fuel"] != "diesel" && body["fuel"] != "electric"):
		status = http.StatusUnprocessableEntity
	default:
		status, answer = f.serve(w, r, body)
	}
	if w.WriteHeader(status); status != http.StatusNoContent {
		_ = json.NewEncoder(w).Encode(answer)
	}
}

func idIn(r *http.Request) int {
	id, _ := strconv.Atoi(r.URL.Path[strings.LastIndex(r.URL.Path, "/")+1:])
	return id
}

func (f *fleet) serve(w http.ResponseWriter, r *http.Request, body row) (int, any) {
	name, _, onRecord := strings.Cut(r.URL.Path[1:], "/")
	table := f.tables[name]
	stored := table[idIn(r)]
	delete(body, "id")
	delete(body, "mileage")
	switch {
	case table == nil, onRecord && stored == nil:
		return http.StatusNotFound, row{"error": "absent"}
	case r.Method == http.MethodPost && f.silent:
		f.insert(name, body)
		return http.StatusCreated, row{}
	case r.Method == http.MethodPost:
		return http.StatusCreated, f.insert(name, body)
	case r.Method == http.MethodPatch:
		maps.Copy(stored, body)
	case r.Method == http.MethodDelete:
		f.deleted = append(f.deleted, stored)
		delete(table, idIn(r))
		return http.StatusNoContent, nil
	case !onRecord:
		rows := []row{}
		for _, id := range slices.Sorted(maps.Keys(table)) {
			if plate := r.URL.Query().Get("plate"); plate == "" || table[id]["plate"] == plate {
				rows = append(rows, table[id])
			}
		}
		if f.listing != nil {
			rows = f.listing(f, w, r, rows)
		}
		if tag := w.Header().Get("ETag"); tag != "" && tag == r.Header.Get("If-None-Match") {
			return http.StatusNotModified, nil
		}
		return http.StatusOK, rows
	}
	return http.StatusOK, stored
}

func (f *fleet) insert(table string, body row) row {
	f.serial++
	stored := row{"id": f.serial}
	if table == "vans" {
		stored["mileage"], stored["washed"], stored["isAdmin"] = 0, false, false
	}
	maps.Copy(stored, body)
	f.tables[table][f.serial] = stored
	return stored
}

// hasVan reports a van, other than the one that a request is for, with this value.
func (f *fleet) hasVan(r *http.Request, name string, value any) bool {
	for id, van := range f.tables["vans"] {
		if value != nil && van[name] == value && (id != idIn(r) || !strings.HasPrefix(r.URL.Path, "/vans")) {
			return true
		}
	}
	return false
}

// run judges the service, and fails the test unless just its first records are left.
func (f *fleet) run(t *testing.T, checks ...string) testrun.Result {
	t.Helper()
	f.serial, f.tables = 1, map[string]map[int]row{
		"depots": {1: {"id": 1, "name": "North"}},
		"vans":   {1: {"id": 1, "title": "Old faithful", "depotId": 1, "washed": false, "isAdmin": false}},
	}
	r := testrun.Against(t, f, "", testrun.Spec(t, fleetSpec), testrun.Checks(checks...))
	if len(f.tables["depots"]) != 1 || len(f.tables["vans"]) != 1 {
		t.Errorf("the service is left with %v\n%s", f.tables, r)
	}
	return r
}
