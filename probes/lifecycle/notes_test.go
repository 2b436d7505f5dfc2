package lifecycle_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
)

const notesSpec = `
openapi: 3.0.3
info: {title: Notes, version: "1"}
paths:
  /notes:
    get:
      responses: {200: {description: all, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Note"}}}}}}
    post:
      requestBody: {$ref: "#/components/requestBodies/Note"}
      responses: {201: {$ref: "#/components/responses/Note"}}
    delete:
      responses: {200: {description: gone}}
  /notes/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get:
      responses: {200: {$ref: "#/components/responses/Note"}, 404: {description: absent}}
    put:
      requestBody: {$ref: "#/components/requestBodies/Note"}
      responses: {200: {$ref: "#/components/responses/Note"}, 404: {description: absent}}
    delete:
      responses: {204: {description: gone}}
  /notes/{id}/render:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    post:
      responses: {202: {description: started}}
  /jobs/{jobId}:
    parameters: [{name: jobId, in: path, required: true, schema: {type: string}}]
    get:
      responses: {200: {description: a job, content: {application/json: {schema: {type: object}}}}}
components:
  requestBodies:
    Note: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Note"}}}}
  responses:
    Note: {description: one, content: {application/json: {schema: {$ref: "#/components/schemas/Note"}}}}
  schemas:
    Note:
      type: object
      required: [title]
      properties:
        id: {type: integer}
        title: {type: string}
        remark: {type: string}
        stars: {type: integer, minimum: 1, maximum: 5}
        tags: {type: array, minItems: 1, items: {type: string}}
        pin: {type: string, writeOnly: true}
        status: {type: string, enum: [draft, final]}
        createdAt: {type: string, format: date-time}
`

type note = map[string]any

// notes is a small service whose zero value is sound. Like many, it counts on from its highest id.
type notes struct {
	// saving edits a note as it is stored; old is nil on a create.
	saving func(fresh, old note)
	// reading answers the GET of a stored note, if it returns true.
	reading func(w http.ResponseWriter, n note) bool
	// erasing edits a note in place of deleting it.
	erasing  func(note)
	location string
	// start answers the request for a job, poll the GETs of that job, and purge the DELETE of all notes.
	start, poll, purge http.HandlerFunc

	mu   sync.Mutex
	rows map[int]note
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}

func (s *notes) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.rows == nil {
		s.rows = map[int]note{1: {"id": 1, "title": "seeded"}}
	}
	id, _ := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/notes/"))
	switch old := s.rows[id]; {
	case strings.HasSuffix(r.URL.Path, "/render") && s.start != nil:
		s.start(w, r)
	case r.URL.Path == "/jobs/j1" && s.poll != nil:
		s.poll(w, r)
	case r.URL.Path == "/notes":
		s.serveCollection(w, r)
	case old == nil:
		http.NotFound(w, r)
	case r.Method == http.MethodPut:
		reply(w, http.StatusOK, s.save(r, id))
	case r.Method == http.MethodDelete && s.erasing != nil:
		s.erasing(old)
		w.WriteHeader(http.StatusNoContent)
	case r.Method == http.MethodDelete:
		delete(s.rows, id)
		w.WriteHeader(http.StatusNoContent)
	case s.reading == nil || !s.reading(w, old):
		reply(w, http.StatusOK, old)
	}
}

func (s *notes) serveCollection(w http.ResponseWriter, r *http.Request) {
	switch r.Method {
	case http.MethodGet:
		reply(w, http.StatusOK, slices.Collect(maps.Values(s.rows)))
	case http.MethodDelete:
		s.purge(w, r)
	default:
		if s.location != "" {
			w.Header().Set("Location", s.location)
		}
		reply(w, http.StatusCreated, s.save(r, slices.Max(slices.Collect(maps.Keys(s.rows)))+1))
	}
}

func (s *notes) save(r *http.Request, id int) note {
	fresh := note{}
	_ = json.NewDecoder(r.Body).Decode(&fresh)
	fresh["id"] = id
	delete(fresh, "pin")
	if s.saving != nil {
		s.saving(fresh, s.rows[id])
	}
	s.rows[id] = fresh
	return fresh
}
