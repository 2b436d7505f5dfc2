package suites_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

// picky is a service of lamps with rules that its spec does not state. Lamp 1 is someone else's.
type picky struct {
	// members and required describe a lamp beside its name.
	members, required string
	// seed is what lamp 1 has beside its id and its name.
	seed object
	// refuse returns the status and the body of a refusal, or 0. stored is nil for a create.
	refuse func(r *http.Request, sent, stored object, others []object) (int, string)
}

type lampShop struct {
	picky
	mu     sync.Mutex
	lamps  map[string]object
	lastID int
	writes []string
}

func (p picky) open() *lampShop {
	first := object{"id": 1, "name": "hall", "rev": 7}
	maps.Copy(first, p.seed)
	return &lampShop{picky: p, lamps: map[string]object{"1": first}, lastID: 1}
}

func (s *lampShop) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	answer := func(status int, value any) {
		text, _ := json.Marshal(value)
		canned(status, string(text))(w, r)
	}
	var all []object
	for _, id := range slices.Sorted(maps.Keys(s.lamps)) {
		all = append(all, s.lamps[id])
	}
	id := strings.TrimPrefix(strings.TrimPrefix(r.URL.Path, "/lamps"), "/")
	stored, sent := s.lamps[id], object{}
	_ = json.NewDecoder(r.Body).Decode(&sent)
	switch {
	case sent == nil:
		answer(400, object{"error": "no lamp was sent"})
	case id != "" && stored == nil:
		answer(404, object{"error": "no such lamp"})
	case r.Method == http.MethodGet && id == "":
		answer(200, all)
	case r.Method == http.MethodGet:
		w.Header().Set("ETag", fmt.Sprintf(`"%v"`, stored["rev"]))
		answer(200, stored)
	case r.Method == http.MethodDelete:
		delete(s.lamps, id)
		w.WriteHeader(http.StatusNoContent)
	default:
		s.writes = append(s.writes, fmt.Sprint(sent))
		if status, body := s.refuse(r, sent, stored, all); status != 0 {
			canned(status, body)(w, r)
			return
		}
		status := 200
		if sent["rev"] = 100 + len(s.writes); stored == nil {
			s.lastID++
			id, status = strconv.Itoa(s.lastID), 201
		}
		sent["id"], _ = strconv.Atoi(id)
		s.lamps[id] = sent
		answer(status, sent)
	}
}

func (s *lampShop) spec(t *testing.T) testrun.Tweak {
	body := fmt.Sprintf("requestBody: {required: true, content: {application/json: {schema: {type: object, required: [name, %s], properties: {name: {type: string}, %s}}}}}", s.required, s.members)
	lamp := "{type: object, properties: {id: {type: integer}, name: {type: string}}}"
	answers := func(status, schema string) string {
		return fmt.Sprintf("responses: {'%s': {description: ok, content: {application/json: {schema: %s}}}, default: {description: refused}}", status, schema)
	}
	return paths(t, fmt.Sprintf(`  /lamps: {get: {%s}, post: {%s, %s}}
  /lamps/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {%s}
    put: {%[2]s, %[4]s}
    delete: {responses: {'204': {description: gone}, default: {description: refused}}}`,
		answers("200", "{type: array, items: "+lamp+"}"), body, answers("201", lamp), answers("200", lamp)))
}

func (s *lampShop) run(t *testing.T, config string, tweaks ...testrun.Tweak) testrun.Result {
	r := testrun.Against(t, s, config, append(tweaks, s.spec(t), testrun.Checks("contract/valid-accepted", "contract/no-server-error"))...)
	NewWithT(t).Expect(s.lamps).To(Equal(s.picky.open().lamps), "only lamp 1 stays, and as it was")
	return r
}

// wants refuses every write until a member has a value.
func wants(member string, value any, status int, refusal string) func(*http.Request, object, object, []object) (int, string) {
	return unless(func(sent object) bool { return fmt.Sprint(sent[member]) == fmt.Sprint(value) }, status, refusal)
}

func unless(fits func(sent object) bool, status int, refusal string) func(*http.Request, object, object, []object) (int, string) {
	return func(_ *http.Request, sent, _ object, _ []object) (int, string) {
		if fits(sent) {
			return 0, ""
		}
		return status, refusal
	}
}

func textOf(value any) string {
	text, _ := value.(string)
	return text
}

const finish = "finish: {type: string}"

func TestRefusedRequestsAreRepaired(t *testing.T) {
	t.Parallel()
	for name, p := range map[string]picky{
		"values in a located complaint": {members: finish, required: "finish", refuse: wants("finish", "matte", 422,
			`{"detail": [{"loc": ["body", "finish"], "msg": "Input should be 'matte' or 'gloss'", "input": "x"}]}`)},
		"values in problem details": {members: finish, required: "finish", refuse: wants("finish", "gloss", 400,
			`{"title": "Bad Request", "invalid-params": [{"name": "finish", "reason": "must be one of matte, gloss"}]}`)},
		"a pattern in a field error": {members: finish, required: "finish", refuse: unless(func(sent object) bool { return strings.HasPrefix(textOf(sent["finish"]), "RAL") }, 400,
			`{"path": "/lamps", "errors": [{"field": "finish", "defaultMessage": "must match \"^RAL[0-9]{4}$\"", "rejectedValue": "x"}]}`)},
		"a length under the member's name": {members: finish, required: "finish", refuse: unless(func(sent object) bool { return len(textOf(sent["finish"])) >= 30 }, 400,
			`{"finish": ["Ensure this field has at least 30 characters."]}`)},
		"codes in a Chinese description": {members: "grade: {type: string, description: 灯具等级（1普通 2高级）}", required: "grade", refuse: wants("grade", "2", 400, `{"msg": "等级不正确"}`)},
		"an example":                     {members: "socket: {type: string, example: E27}, name2: {type: integer}", required: "socket", refuse: wants("socket", "E27", 400, `{"error": "no"}`)},
		"a value of another record":      {members: finish, required: "finish", seed: object{"finish": "brushed"}, refuse: wants("finish", "brushed", 400, `{"error": "bad finish"}`)},
		"one input more, and one fewer": {members: "wattage: {type: integer}, shade: {type: string}", refuse: func(_ *http.Request, sent, _ object, _ []object) (int, string) {
			if sent["shade"] != nil {
				return 400, `{"msg": "出错了"}`
			}
			return unless(func(object) bool { return sent["wattage"] != nil }, 400, `{"msg": "Wattage值不能为空"}`)(nil, sent, nil, nil)
		}},
		"exactly one optional input": {members: "cord: {type: string}, battery: {type: string}", refuse: unless(func(sent object) bool {
			return sent["cord"] == nil && sent["battery"] != nil
		}, 400, `{"error": "wrong"}`)},
		"a member that the spec lacks": {members: "settings: {type: object}", required: "settings", refuse: unless(func(sent object) bool {
			settings, _ := sent["settings"].(map[string]any)
			return settings["dimmer"] != nil
		}, 422, `{"message": "missing key in settings: dimmer"}`)},
		"two equal inputs": {members: "motto: {type: string}, mottoAgain: {type: string}", required: "motto, mottoAgain", refuse: unless(func(sent object) bool {
			return sent["motto"] == sent["mottoAgain"]
		}, 400, `{"error": "they differ"}`)},
		"two ordered inputs": {members: "lit: {type: string, format: date}, bought: {type: string, format: date}", required: "lit, bought", refuse: unless(func(sent object) bool {
			return textOf(sent["lit"]) > textOf(sent["bought"])
		}, 400, `{"error": "these days are out of order"}`)},
		"a number that is taken": {members: "shelf: {type: integer}", required: "shelf", refuse: func(_ *http.Request, sent, stored object, others []object) (int, string) {
			if stored == nil && slices.ContainsFunc(others, func(other object) bool { return other["shelf"] == sent["shelf"] }) {
				return 409, `{"error": "occupied"}`
			}
			return 0, ""
		}},
		"the record's revision": {members: "rev: {type: integer}", refuse: func(_ *http.Request, sent, stored object, _ []object) (int, string) {
			if stored != nil && fmt.Sprint(sent["rev"]) != fmt.Sprint(stored["rev"]) {
				return 409, `{"error": "someone was faster"}`
			}
			return 0, ""
		}},
		"the record's ETag": {refuse: func(r *http.Request, _, stored object, _ []object) (int, string) {
			if stored != nil && r.Header.Get("If-Match") != fmt.Sprintf(`"%v"`, stored["rev"]) {
				return 428, `{}`
			}
			return 0, ""
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			learned := func(n int) (all []*reports.Learned) {
				r := p.open().run(t, "", workers(n))
				g.Expect(r.Summary.Reached).To(Equal(5), r.String)
				g.Expect(r.Summary.Fail+r.Summary.Error).To(BeZero(), r.String)
				for _, op := range r.Operations {
					all = append(all, op.Learned)
				}
				return all
			}
			g.Expect(learned(16)).To(Equal(learned(1)))
		})
	}
}

func TestRepairsSendNothingThatCouldHarm(t *testing.T) {
	t.Parallel()
	for value, p := range map[string]picky{
		"mildred": {members: "reviewer: {type: string, example: mildred}", required: "reviewer", seed: object{"reviewer": "mildred"},
			refuse: wants("reviewer", "mildred", 400, `{"error": "reviewer must be 'mildred'"}`)},
		"hall":             {members: "beside: {type: string}", required: "beside", refuse: wants("beside", "hall", 400, `{"error": "beside must be one of: hall, hall"}`)},
		"roomId:3":         {members: "roomId: {type: integer}", required: "roomId", seed: object{"roomId": 3}, refuse: wants("roomId", 3, 400, `{"error": "roomId must be 3"}`)},
		"overwrite":        {members: "how: {type: string}", required: "how", refuse: wants("how", "overwrite", 400, `{"error": "how must be 'overwrite'"}`)},
		"lamps.vendor.com": {members: "origin: {type: string}", required: "origin", refuse: wants("origin", "lamps.vendor.com", 400, `{"error": "origin must be 'lamps.vendor.com'"}`)},
	} {
		t.Run(value, func(t *testing.T) {
			t.Parallel()
			g, shop := NewWithT(t), p.open()
			g.Expect(shop.run(t, "").Summary.Reached).To(Equal(2))
			g.Expect(shop.writes).NotTo(ContainElement(Or(ContainSubstring(value+"]"), ContainSubstring(value+" "))))
			g.Expect(len(shop.writes)).To(BeNumerically("<", 60))
		})
	}
}

func TestARepairHidesNoFinding(t *testing.T) {
	t.Parallel()
	lacking := func(status int) picky {
		return picky{members: finish, refuse: unless(func(sent object) bool { return sent["finish"] != nil }, status, `{"error": "finish is nil"}`)}
	}
	g := NewWithT(t)
	crashing := lacking(500).open().run(t, "")
	g.Expect(crashing.Summary.Reached).To(Equal(5))
	g.Expect(crashing.Case("contract/no-server-error", "POST /lamps").Outcome).To(Equal(reports.Fail))
	g.Expect(lacking(400).open().run(t, "").Case("contract/valid-accepted", "POST /lamps").Outcome).To(Equal(reports.Warn))
	// A rule about a value is one that a schema may be unable to state.
	choosy := picky{members: finish, required: "finish", refuse: wants("finish", "matte", 400, `{"error": "finish must be 'matte'"}`)}
	g.Expect(choosy.open().run(t, "").Case("contract/valid-accepted", "POST /lamps").Outcome).To(Equal(reports.Pass))
}

func TestTheRootOfWhatWasNotReachedHasARemedyThatWorks(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	p := picky{members: finish + ", voucher: {type: string}", required: "finish", refuse: func(r *http.Request, sent, _ object, _ []object) (int, string) {
		if status, body := wants("finish", "matte", 400, `{"error": "finish must be 'matte'"}`)(r, sent, nil, nil); status != 0 {
			return status, body
		}
		return wants("voucher", "V-17", 400, `{"error": "not for you"}`)(r, sent, nil, nil)
	}}
	draft := func(r testrun.Result) string {
		config := testrun.Serve(t, p.open(), "", p.open().spec(t))
		text, err := suites.DraftFromReport(t.Context(), config, r.Report, "apiconform.yaml")
		g.Expect(err).NotTo(HaveOccurred())
		return string(text)
	}
	blocked := p.open().run(t, "")
	g.Expect(blocked.String()).To(MatchRegexp(`2 operations wait for POST /lamps: the valid request answered 400(?s:.*)a .body. or .values. that the service accepts`))
	g.Expect(draft(blocked)).To(And(ContainSubstring("# POST /lamps:\n  #   body: {}"), Not(ContainSubstring("/lamps/{id}"))))

	mended := p.open().run(t, "values: {voucher: V-17}")
	g.Expect(mended.Summary.Reached).To(Equal(5), mended.String)
	_, learned, _ := strings.Cut(draft(mended), "\noperations:")
	g.Expect(learned).To(And(ContainSubstring(`values: {finish: "matte"}`), ContainSubstring("Nothing is left open")))

	// With what was learned, the service need not say it again.
	mute := p
	mute.refuse = unless(func(sent object) bool { return sent["finish"] == "matte" && sent["voucher"] == "V-17" }, 400, `{}`)
	g.Expect(mute.open().run(t, "values: {voucher: V-17}\noperations:"+learned).Summary.Reached).To(Equal(5))
}

func TestEachControlComesBeforeTheVariations(t *testing.T) {
	t.Parallel()
	p := picky{members: "tone: {type: string, enum: [a, b, c, d, e, f, g, h]}", refuse: unless(func(object) bool { return true }, 0, "")}
	r := p.open().run(t, "", workers(1), func(c *suites.Config) { c.MaxCreates = 5 })
	NewWithT(t).Expect(r.Summary.Reached).To(Equal(5), r.String)
}

const shelfVariable = "parameters: [{name: place, in: path, required: true, schema: {type: integer}}]"

func TestKeysAreLearnedAndTheLastRecordsGoLast(t *testing.T) {
	t.Parallel()
	var mu sync.Mutex
	shelves := map[string]string{"1": `{"id": 2, "number": 1, "plank": "oak-3"}`, "2": `{"id": 31, "number": 2, "plank": "ash-8"}`}
	onShelf := func(status int, fits func(r *http.Request, shelf string) bool) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			mu.Lock()
			defer mu.Unlock()
			if shelf := shelves[r.PathValue("place")]; shelf == "" || fits != nil && !fits(r, shelf) {
				canned(404, `{}`)(w, r)
			} else {
				canned(status, shelf)(w, r)
			}
		}
	}
	service := routes{
		"GET /shelves":               canned(200, "["+shelves["1"]+","+shelves["2"]+"]"),
		"GET /shelves/{place}":       onShelf(200, nil),
		"POST /shelves/{place}/dust": onShelf(200, nil),
		"DELETE /shelves/{place}":    onShelf(200, func(r *http.Request, _ string) bool { delete(shelves, r.PathValue("place")); return true }),
		"GET /shelves/{place}/planks/{plank}": onShelf(200, func(r *http.Request, shelf string) bool {
			return strings.Contains(shelf, strconv.Quote(r.PathValue("plank")))
		}),
	}.handler()
	r := testrun.Against(t, service, "", workers(1), testrun.Writes("all"), testrun.Checks("contract/valid-accepted"), paths(t, `
  /shelves: {get: {responses: {'200': {description: ok, content: {application/json: {schema: {type: array, items: {properties: {id: {type: integer}, number: {type: integer}}}}}}}}}}
  /shelves/{place}: {`+shelfVariable+`, get: {`+okJSON+`}, delete: {`+okJSON+`}}
  /shelves/{place}/dust: {`+shelfVariable+`, post: {`+okJSON+`}}
  /shelves/{place}/planks/{plank}: {`+shelfVariable+`, get: {parameters: [{name: plank, in: path, required: true, schema: {type: string}}], `+okJSON+`}}`))
	g := NewWithT(t)
	g.Expect(r.Summary.Reached).To(Equal(5), r.String)
	g.Expect(cmp.Or(r.Operations[0].Learned, &reports.Learned{}).ID).To(Equal("number"))
}

func TestTheCleanUpDeletesWithTheRecordsVersion(t *testing.T) {
	t.Parallel()
	shop := picky{refuse: unless(func(object) bool { return true }, 0, "")}.open()
	service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		shop.mu.Lock()
		stored := shop.lamps[strings.TrimPrefix(r.URL.Path, "/lamps/")]
		shop.mu.Unlock()
		if r.Method == http.MethodDelete && stored != nil && r.URL.Query().Get("rev") != fmt.Sprint(stored["rev"]) {
			canned(409, `{"error": "stale"}`)(w, r)
			return
		}
		shop.ServeHTTP(w, r)
	})
	r := testrun.Against(t, service, "", testrun.Checks("contract/valid-accepted"), paths(t, `
  /lamps: {post: {requestBody: {content: {application/json: {schema: {required: [name], properties: {name: {type: string}}}}}}, `+okJSON+`}}
  /lamps/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {`+okJSON+`}
    delete: {parameters: [{name: rev, in: query, required: true, schema: {type: integer}}], responses: {'204': {description: gone}}}`))
	g := NewWithT(t)
	g.Expect(r.Summary.Reached).To(Equal(3), r.String)
	g.Expect(shop.lamps).To(HaveLen(1))
}

func TestARecordThatIsPutUnderAnotherParentIsRemoved(t *testing.T) {
	t.Parallel()
	var mu sync.Mutex
	stored := map[string]bool{}
	// A drawer is there as long as something is in it.
	service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		status := 404
		for path := range stored {
			if strings.HasPrefix(path+"/", r.URL.Path+"/") {
				status = 200
			}
		}
		switch r.Method {
		case http.MethodPut:
			stored[r.URL.Path], status = true, 201
		case http.MethodDelete:
			delete(stored, r.URL.Path)
		}
		canned(status, `{}`)(w, r)
	})
	item := func(names ...string) string {
		var parameters []string
		for _, name := range names {
			parameters = append(parameters, "{name: "+name+", in: path, required: true, schema: {type: string}}")
		}
		return "{parameters: [" + strings.Join(parameters, ", ") + "], get: {" + okJSON + "}, delete: {" + okJSON + "}, put: {responses: {'201': {description: made}}}}"
	}
	r := testrun.Against(t, service, "", testrun.Checks("not-found"), paths(t, "  /drawers/{drawer}: "+item("drawer")+"\n  /drawers/{drawer}/socks/{sock}: "+item("drawer", "sock")))
	g := NewWithT(t)
	g.Expect(r.Summary.Reached).To(Equal(6), r.String)
	g.Expect(stored).To(BeEmpty())
}
