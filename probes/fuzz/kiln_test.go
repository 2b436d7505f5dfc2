package fuzz_test

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

const kilnSpec = `
openapi: 3.0.3
info: {title: Kilns, version: "1"}
paths:
  /kilns:
    get:
      parameters:
        - {name: glaze, in: query, schema: {type: string}}
        - {name: heat, in: query, schema: {type: integer}}
        - {name: cone, in: query, schema: {type: array, items: {type: string}}}
        - {name: fired, in: query, schema: {type: string, format: date}}
      responses: {"200": {description: ok, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Kiln"}}}}}}
    post:
      requestBody: &body {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Kiln"}}}}
      responses: {"201": &one {description: ok, content: {application/json: {schema: {$ref: "#/components/schemas/Kiln"}}}}}
  /kilns/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {responses: {"200": *one}}
    put: {requestBody: *body, responses: {"200": *one}}
    delete: {responses: {"204": {description: gone}}}
components:
  schemas:
    Kiln:
      type: object
      required: [name]
      properties:
        id: {type: integer, readOnly: true}
        name: {type: string}
        description: {type: string}
        heat: {type: integer}
        potterId: {type: integer}
        successor: {type: integer}
        replicas: {type: integer}
        callbackUrl: {type: string}
        pathPrefix: {type: string}
        public: {type: boolean}
`

type kiln = map[string]any

// kilns is a service that validates nothing. It has one record of someone else's.
type kilns struct {
	mu   sync.Mutex
	rows map[int]kiln
	last int
	// before and after may answer in the place of the service, by returning a status.
	before, after func(r *http.Request, body kiln) int
}

func (s *kilns) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	body := kiln{}
	text, _ := io.ReadAll(r.Body)
	status, answer := http.StatusBadRequest, any(kiln{})
	if len(text) == 0 || json.Unmarshal(text, &body) == nil && body != nil {
		if status = 0; s.before != nil {
			status = s.before(r, body)
		}
	}
	if status == 0 {
		if status, answer = s.handle(r, body); s.after != nil {
			status = max(status, s.after(r, body))
		}
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(answer)
}

func (s *kilns) handle(r *http.Request, body kiln) (int, any) {
	id, _ := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/kilns/"))
	// Like many services, it drops what cannot be printed.
	stored := maps.Clone(body)
	if name, ok := body["name"].(string); ok {
		stored["name"] = strings.TrimRightFunc(name, func(r rune) bool { return !unicode.IsPrint(r) })
	}
	switch {
	case r.URL.Path == "/kilns" && r.Method == http.MethodPost:
		s.last++
		stored["id"], s.rows[s.last] = s.last, stored
		return http.StatusCreated, stored
	case r.URL.Path == "/kilns":
		return http.StatusOK, slices.Collect(maps.Values(s.rows))
	case s.rows[id] == nil:
		return http.StatusNotFound, kiln{}
	case r.Method == http.MethodPut:
		stored["id"], s.rows[id] = id, stored
	case r.Method == http.MethodDelete:
		delete(s.rows, id)
		return http.StatusNoContent, nil
	}
	return http.StatusOK, s.rows[id]
}

func (s *kilns) fuzz(t *testing.T, tweaks ...testrun.Tweak) testrun.Result {
	s.rows, s.last = map[int]kiln{1: {"id": 1, "name": "Old Bottle"}}, 1
	withoutSchema := func(c *suites.Config) { c.ExcludeChecks = append(c.ExcludeChecks, "fuzz/schema") }
	return testrun.Against(t, s, "", append(tweaks, testrun.Spec(t, kilnSpec), withoutSchema)...)
}

func (s *kilns) wantAsItWas(t *testing.T, r testrun.Result) {
	t.Helper()
	g := NewWithT(t)
	g.Expect(s.rows).To(Equal(map[int]kiln{1: {"id": 1, "name": "Old Bottle"}}), r.String)
	g.Expect(r.Leftovers).To(BeEmpty())
}

func crashIf(condition bool) int {
	if condition {
		return http.StatusInternalServerError
	}
	return 0
}

func TestNoRandomValueReachesPastItsRecord(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"own", "all"} {
		heats := map[any]bool{}
		s := &kilns{before: func(r *http.Request, body kiln) int {
			if r.Method != http.MethodPost && r.Method != http.MethodPut {
				return 0
			}
			name, _ := body["name"].(string)
			replicas, _ := body["replicas"].(float64)
			heats[fmt.Sprint(body["heat"])] = true
			if !strings.Contains(name, r.Header.Get("X-Apiconform-Run")) || strings.ContainsAny(name, `/\%*`) || math.Abs(replicas) > 10 ||
				slices.ContainsFunc([]string{"potterId", "successor", "callbackUrl", "pathPrefix", "public"}, func(name string) bool { return body[name] != nil }) {
				t.Errorf("--writes %s sent %s %s %q", mode, r.Method, r.URL, body)
			}
			return 0
		}}
		r := s.fuzz(t, trials(250), testrun.Writes(mode))
		r.Want(t)
		s.wantAsItWas(t, r)
		NewWithT(t).Expect(len(heats)).To(BeNumerically(">", 20))
	}
}

func TestTextsShrinkAndWhatACrashedCreateMadeIsRemoved(t *testing.T) {
	t.Parallel()
	s := &kilns{after: func(r *http.Request, body kiln) int {
		name, _ := body["name"].(string)
		isControl := func(r rune) bool { return r < ' ' }
		return crashIf(r.Method == http.MethodPost && strings.ContainsFunc(name, isControl) ||
			strings.ContainsFunc(r.URL.Query().Get("glaze"), isControl) && r.URL.Query().Has("heat"))
	}}
	r := s.fuzz(t, trials(400))
	g := NewWithT(t)
	const oneCharacter = `"\\(x..|.)"`
	g.Expect(r.Case("fuzz/crash", "POST /kilns").Findings).To(ConsistOf(HaveField("Sent", MatchRegexp(`^body.name ends in `+oneCharacter+`$`))), r.String)
	g.Expect(r.Case("fuzz/crash", "GET /kilns").Findings).To(ConsistOf(And(
		HaveField("Cause", "crash: query glaze with query heat"), HaveField("Sent", And(ContainSubstring("query heat has an ordinary value"), MatchRegexp(oneCharacter))))), r.String)
	s.wantAsItWas(t, r)
}

func TestWhatACrashedCreateMadeIsRemovedThoughTheListLags(t *testing.T) {
	t.Parallel()
	// The record of a crashed create is stored only once the list has been read without it.
	var queued, due []kiln
	s := &kilns{}
	s.before = func(r *http.Request, body kiln) int {
		name, _ := body["name"].(string)
		if r.Method == http.MethodPost && strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) {
			queued = append(queued, body)
			return http.StatusInternalServerError
		}
		if r.Method == http.MethodPost {
			for _, late := range due {
				s.last++
				late["id"], s.rows[s.last] = s.last, late
			}
			due = nil
		}
		return 0
	}
	s.after = func(r *http.Request, _ kiln) int {
		if r.Method == http.MethodGet && r.URL.RequestURI() == "/kilns" {
			queued, due = nil, append(due, queued...)
		}
		return 0
	}
	r := s.fuzz(t, trials(200))
	NewWithT(t).Expect(r.Case("fuzz/crash", "POST /kilns").Findings).NotTo(BeEmpty(), r.String)
	s.wantAsItWas(t, r)
}

func TestWritesEndOnceRecordsPileUpOnTheSide(t *testing.T) {
	t.Parallel()
	// Each update leaves a record too, which nothing in the spec says.
	s := &kilns{}
	s.after = func(r *http.Request, _ kiln) int {
		if r.Method == http.MethodPut {
			s.last++
			s.rows[s.last] = kiln{"id": s.last, "name": "about " + r.Header.Get("X-Apiconform-Run")}
		}
		return 0
	}
	g, r := NewWithT(t), s.fuzz(t, trials(600))
	g.Expect(len(s.rows)).To(And(BeNumerically(">", 10), BeNumerically("<", 200)))
	g.Expect(r.Leftovers).To(HaveLen(len(s.rows) - 1))
}

func TestACrashThatComesAndGoesIsNoFinding(t *testing.T) {
	t.Parallel()
	n := 0
	s := &kilns{before: func(r *http.Request, _ kiln) int {
		if !r.URL.Query().Has("glaze") {
			return 0
		}
		n++
		return crashIf(n%7 < 3)
	}}
	r := s.fuzz(t, trials(150), testrun.Writes("none"), func(c *suites.Config) { c.Workers = 1 })
	r.Want(t)
	NewWithT(t).Expect(r.Notices).To(ContainElement("Fuzzing met crashes that did not come back, on 1 operation: GET /kilns."))
}

func TestACauseOfTheOrdinaryRunIsNotReportedAgain(t *testing.T) {
	t.Parallel()
	s := &kilns{before: func(r *http.Request, _ kiln) int { return crashIf(strings.HasPrefix(r.URL.Query().Get("heat"), "-")) }}
	s.fuzz(t, testrun.Checks("contract/edge-values"), trials(150), testrun.Writes("none")).Want(t, "fail contract/edge-values")
	s.fuzz(t, trials(150), testrun.Writes("none")).Want(t, "fail fuzz/crash")
}

func TestAnArrayAndItsItemsAreOneCause(t *testing.T) {
	t.Parallel()
	s := &kilns{before: func(r *http.Request, _ kiln) int {
		return crashIf(slices.ContainsFunc(r.URL.Query()["cone"], func(cone string) bool { return len(cone) > 20 }))
	}}
	s.fuzz(t, testrun.Checks("contract/edge-values"), trials(400), testrun.Writes("none")).Want(t, "fail contract/edge-values")
	r := s.fuzz(t, trials(400), testrun.Writes("none"))
	NewWithT(t).Expect(r.Case("fuzz/crash", "GET /kilns").Findings).To(ConsistOf(HaveField("Cause", "crash: query cone")), r.String)
}

func TestFuzzingStopsMakingWhatItCannotRemove(t *testing.T) {
	t.Parallel()
	s := new(kilns)
	s.before = func(r *http.Request, _ kiln) int {
		if id, _ := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/kilns/")); r.Method == http.MethodDelete && s.rows[id]["heat"] != nil {
			return http.StatusConflict
		}
		return 0
	}
	const maxCreates = 20
	r := s.fuzz(t, trials(300), func(c *suites.Config) { c.MaxCreates = maxCreates })
	g := NewWithT(t)
	g.Expect(len(s.rows) - 1).To(And(BeNumerically("~", maxCreates/2+1, maxCreates/2), Equal(len(r.Leftovers))))
}

func TestASeedGivesTheSameValuesWithAnyWorkers(t *testing.T) {
	t.Parallel()
	heats := func(seed int64, workers int) (sent []string) {
		s := &kilns{before: func(r *http.Request, _ kiln) int {
			if heat := r.URL.Query().Get("heat"); heat != "" {
				sent = append(sent, heat)
			}
			return 0
		}}
		s.fuzz(t, trials(120), testrun.Writes("none"), func(c *suites.Config) { c.Seed, c.Workers = seed, workers })
		return slices.Compact(slices.Sorted(slices.Values(sent)))
	}
	NewWithT(t).Expect(heats(3, 1)).To(And(Equal(heats(3, 8)), Not(Equal(heats(4, 1)))))
}

func TestAValueThatTakesTheServiceDownIsReportedAndNotShrunk(t *testing.T) {
	t.Parallel()
	down, outages := 0, 0
	s := &kilns{before: func(r *http.Request, _ kiln) int {
		if down == 0 && strings.Contains(r.URL.Query().Get("glaze"), "xxx") {
			down, outages = 6, outages+1
		}
		if down == 0 {
			return 0
		}
		down--
		return http.StatusBadGateway
	}}
	r := s.fuzz(t, trials(150), testrun.Writes("none"), func(c *suites.Config) { c.Workers, c.MaxCreates, c.OutageWait = 1, 1, time.Minute })
	g := NewWithT(t)
	g.Expect(r.Case("fuzz/crash", "GET /kilns").Findings).To(ConsistOf(HaveField("Cause", "crash: the service goes down")), r.String)
	g.Expect(outages).To(BeNumerically("<=", 4))
}

// crashingWhenHot crashes on one method, for a kiln whose stored heat is 900 or more.
func crashingWhenHot(method string) *kilns {
	s := new(kilns)
	s.before = func(r *http.Request, _ kiln) int {
		id, _ := strconv.Atoi(strings.TrimPrefix(r.URL.Path, "/kilns/"))
		heat, _ := s.rows[id]["heat"].(float64)
		return crashIf(r.Method == method && heat >= 900)
	}
	return s
}

func TestADeleteThatAStoredValueCrashesIsFoundAndMended(t *testing.T) {
	t.Parallel()
	s := crashingWhenHot(http.MethodDelete)
	r := s.fuzz(t, trials(200))
	NewWithT(t).Expect(r.Case("fuzz/crash", "DELETE /kilns/{id}").Findings).To(ConsistOf(HaveField("Cause", "crash: a sequence of steps")), r.String)
	s.wantAsItWas(t, r)
}

func TestARecordIsReadAfterWhatWasWrittenToIt(t *testing.T) {
	t.Parallel()
	s := crashingWhenHot(http.MethodGet)
	r := s.fuzz(t, trials(60))
	NewWithT(t).Expect(r.Case("fuzz/crash", "GET /kilns/{id}").Findings).To(ConsistOf(HaveField("Cause", "crash: a sequence of steps")), r.String)
	s.wantAsItWas(t, r)
}

func TestArraysAndDatesAreDrawnAtRandom(t *testing.T) {
	t.Parallel()
	s := &kilns{before: func(r *http.Request, _ kiln) int {
		return crashIf(len(r.URL.Query()["cone"]) >= 5 || r.URL.Query().Get("fired") > "2040" && r.URL.Query().Get("fired") < "2100")
	}}
	r := s.fuzz(t, trials(300), testrun.Writes("none"))
	NewWithT(t).Expect(r.Case("fuzz/crash", "GET /kilns").Findings).To(ConsistOf(
		HaveField("Sent", "query cone has 5 items"), HaveField("Cause", "crash: query fired")), r.String)
}
