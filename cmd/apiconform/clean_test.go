package main

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/suites"
)

const cratesSpec = `
openapi: 3.0.3
info: {title: t, version: '1'}
x-id: &id [{name: id, in: query, required: true, schema: {type: integer}}]
x-answer: &answer
  '200':
    description: d
    content: {application/json: {schema: {type: object, properties: {code: {type: integer}, msg: {type: string}, data: {type: object}}}}}
paths:
  /crate/get: {get: {parameters: *id, responses: *answer}}
  /crate/delete: {post: {parameters: *id, responses: *answer}}
  /crate/add:
    post:
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [name], properties: {name: {type: string}}}}}}
      responses: *answer
`

// The service answers 200 to everything and publishes no spec, so only the run's spec shows how to learn that a record is gone.
func TestCleanReadsTheSpecOfTheRun(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	var mu sync.Mutex
	crates, made, locked := map[string]map[string]any{}, 0, true
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		id, answer := r.URL.Query().Get("id"), map[string]any{"code": 0, "msg": "ok"}
		var crate map[string]any
		switch {
		case r.URL.Path == "/crate/add" && json.NewDecoder(r.Body).Decode(&crate) == nil && crate != nil:
			made++
			crate["id"], crates[strconv.Itoa(made)], answer["data"] = made, crate, crate
		case crates[id] == nil:
			answer["code"], answer["msg"] = 404, "not found"
		case r.URL.Path == "/crate/get":
			answer["data"] = crates[id]
		case locked:
			answer["code"], answer["msg"] = 409, "in use"
		default:
			delete(crates, id)
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(answer)
	}))
	defer server.Close()
	spec := filepath.Join(t.TempDir(), "crates.yaml")
	g.Expect(os.WriteFile(spec, []byte(cratesSpec), 0o600)).To(Succeed())
	journals := t.TempDir()
	plan, err := suites.NewPlan(t.Context(), suites.Config{BaseURL: server.URL, Spec: spec, JournalDir: journals, Checks: []string{"contract"}})
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(plan.Run(t.Context())).To(HaveField("Leftovers", Not(BeEmpty())))

	mu.Lock()
	locked = false
	mu.Unlock()
	cleaned, err := suites.Clean(t.Context(), suites.Config{BaseURL: server.URL, JournalDir: journals})
	g.Expect(err).NotTo(HaveOccurred())
	mu.Lock()
	defer mu.Unlock()
	g.Expect(crates).To(BeEmpty())
	g.Expect(cleaned).To(And(HaveField("Removed", made), HaveField("Leftovers", BeEmpty())))
}
