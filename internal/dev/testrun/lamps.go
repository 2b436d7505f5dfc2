package testrun

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"sync"
)

// Lamps is a small service whose records have one enum, and whatever else a client sends.
type Lamps struct {
	// Store may change a record before it is created.
	Store func(lamp map[string]any)
	// Stale reports whether a PUT with If-Match is refused with 412. It is told whether the PUT would change the record.
	Stale func(changes bool) bool

	mu    sync.Mutex
	made  int
	lamps map[string]map[string]any
}

// Spec describes the service, with this schema for a lamp's `colour`.
func (*Lamps) Spec(colour string) string {
	return fmt.Sprintf(`
openapi: 3.0.3
info: {title: Lamps, version: "1"}
paths:
  /lamps:
    post:
      requestBody: &body {required: true, content: {application/json: {schema: {type: object, required: [colour], properties: {colour: &colour %s}}}}}
      responses: {201: &lamp {description: ok, content: {application/json: {schema: {type: object, properties: {id: {type: integer}, colour: *colour}}}}}}
  /lamps/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {responses: {200: *lamp}}
    put: {parameters: [{name: If-Match, in: header, schema: {type: string}}], requestBody: *body, responses: {200: *lamp}}
    delete: {responses: {204: {description: ok}}}
`, colour)
}

func (s *Lamps) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	sent := map[string]any{}
	_ = json.NewDecoder(r.Body).Decode(&sent) // A request without a body sends no members.
	lamp := s.lamps[r.URL.Path]
	w.Header().Set("Content-Type", "application/json")
	switch {
	case r.Method == http.MethodPost && r.URL.Path == "/lamps":
		lamp = s.create(sent)
		w.WriteHeader(http.StatusCreated)
	case lamp == nil:
		w.WriteHeader(http.StatusNotFound)
	case r.Method == http.MethodDelete:
		delete(s.lamps, r.URL.Path)
		w.WriteHeader(http.StatusNoContent)
	case r.Method == http.MethodPut && r.Header.Get("If-Match") != "" && s.Stale != nil && s.Stale(sent["colour"] != lamp["colour"]):
		w.WriteHeader(http.StatusPreconditionFailed)
	case r.Method == http.MethodPut:
		lamp["colour"] = sent["colour"]
	}
	_ = json.NewEncoder(w).Encode(lamp) // It fails for a 204, which has no body.
}

func (s *Lamps) create(lamp map[string]any) map[string]any {
	if s.made++; s.lamps == nil {
		s.lamps = map[string]map[string]any{}
	}
	if lamp["id"] = s.made; s.Store != nil {
		s.Store(lamp)
	}
	s.lamps["/lamps/"+strconv.Itoa(s.made)] = lamp
	return lamp
}
