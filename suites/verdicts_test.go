package suites_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

// These are the traps that tools of this kind fall into, each on the smallest service that has it.

func TestAnyTextIsAValidStringParameter(t *testing.T) {
	t.Parallel()
	r := testrun.Against(t, routes{"GET /find": canned(200, `{}`)}.handler(), "",
		paths(t, "  /find: {get: {parameters: [{name: name, in: query, schema: {type: string}}], "+okJSON+"}}"), testrun.Checks("request", "contract"))
	r.Want(t)
	NewWithT(t).Expect(r.Case("request/parameter", "GET /find").Outcome).To(Equal(reports.Skip))
}

func TestAValueThatFitsAnotherBranchIsNotInvalid(t *testing.T) {
	t.Parallel()
	service := routes{"POST /search": func(w http.ResponseWriter, r *http.Request) {
		var body struct{ Q any }
		_ = json.NewDecoder(r.Body).Decode(&body)
		switch body.Q.(type) {
		case string, float64:
			canned(200, `{}`)(w, r)
		default:
			canned(400, `{}`)(w, r)
		}
	}}.handler()
	r := testrun.Against(t, service, "", testrun.Checks("request/wrong-type"), paths(t, `  /search: {post: {requestBody: {content: {application/json: {schema:
    {type: object, required: [q], properties: {q: {anyOf: [{type: string}, {type: number}]}}}}}}, `+okJSON+"}}"))
	NewWithT(t).Expect(r.Case("request/wrong-type", "POST /search").Outcome).To(Equal(reports.Pass), r.String)
}

const usersSpec = `  /users:
    get: {responses: {'200': {description: ok, content: {application/json: {schema: {type: array, items: {type: object}}}}}}}
  /users/me: {get: {` + okJSON + `}}
  /users/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: string, minLength: 1}}]
    get: {` + okJSON + `}
    delete: {responses: {'204': {description: gone}}}`

func TestIDsStayOnTheirRoute(t *testing.T) {
	t.Parallel()
	service := routes{"/": func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.EscapedPath() {
		case "/users":
			canned(200, `[{"id": ".."}, {"id": ""}, {"id": "a b?c#d"}, {"id": "."}]`)(w, r)
		case "/users/me", "/users/a%20b%3Fc%23d":
			canned(200, `{}`)(w, r)
		default:
			canned(404, `{}`)(w, r)
		}
	}}.handler()
	r := testrun.Against(t, service, "", paths(t, usersSpec), testrun.Writes("all"))
	g := NewWithT(t)
	g.Expect(r.Case("contract/valid-accepted", "GET /users/{id}").Outcome).To(Equal(reports.Pass), r.String)
	g.Expect(service.requests()).NotTo(ContainElement(MatchRegexp(`/users/\.{0,2}$`)))
	g.Expect(service.requests()).NotTo(ContainElement("DELETE /users/me"), "a wrong method that a sibling template takes")
}

func TestAWrongMethodsRefusalCountsOnlyWhereTheURLWorks(t *testing.T) {
	t.Parallel()
	service := routes{"GET /open": canned(200, `{}`), "/": canned(404, `{}`)}.handler()
	r := testrun.Against(t, service, "", testrun.Checks("method/not-allowed"),
		paths(t, "  /open: {get: {"+okJSON+"}}\n  /shut: {get: {"+okJSON+"}}"))
	g := NewWithT(t)
	g.Expect(r.Case("method/not-allowed", "GET /open").Outcome).To(Equal(reports.Warn))
	g.Expect(r.Case("method/not-allowed", "GET /shut").Outcome).To(Equal(reports.Skip))
}

func TestEveryWriteHasFreshValues(t *testing.T) {
	t.Parallel()
	var taken sync.Map
	service := routes{"POST /notes": func(w http.ResponseWriter, r *http.Request) {
		var body struct{ Name string }
		_ = json.NewDecoder(r.Body).Decode(&body)
		status := http.StatusCreated
		if _, again := taken.LoadOrStore(body.Name, true); again {
			status = http.StatusConflict
		} else if !strings.Contains(strings.ToLower(r.Header.Get("Content-Type")), "json") {
			status = http.StatusUnsupportedMediaType
		}
		canned(status, `{}`)(w, r)
	}}.handler()
	r := testrun.Against(t, service, "", testrun.Checks("media"), testrun.Writes("all"), paths(t, `  /notes: {post: {requestBody: {content: {application/json: {schema:
    {type: object, required: [name], properties: {name: {type: string, example: first}}}}}}, responses: {'201': {description: made}}}}`))
	g := NewWithT(t)
	g.Expect(r.Case("media/unsupported", "POST /notes").Outcome).To(Equal(reports.Pass), r.String)
	_, usedExample := taken.Load("first")
	g.Expect(usedExample).To(BeFalse())
}

func TestAnIDPast2To53SurvivesAndAcceptNamesTheType(t *testing.T) {
	t.Parallel()
	service := routes{"GET /users": canned(200, `[{"id": 9007199254740993}]`), "GET /users/9007199254740993": func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.Header.Get("Accept"), "application/json") {
			w.Header().Set("Content-Type", "application/xml")
			_, _ = w.Write([]byte("<user/>"))
			return
		}
		canned(200, `{}`)(w, r)
	}}.handler()
	r := testrun.Against(t, service, "", paths(t, usersSpec), testrun.Checks("contract/content-type"))
	NewWithT(t).Expect(r.Case("contract/content-type", "GET /users/{id}").Outcome).To(Equal(reports.Pass), r.String)
}

func TestAnExampleThatBreaksItsSchemaIsNotedAndNotSent(t *testing.T) {
	t.Parallel()
	service := routes{"GET /find": func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Get("n") == "many" {
			t.Error("the example was sent")
		}
		canned(200, `{}`)(w, r)
	}}.handler()
	r := testrun.Against(t, service, "", testrun.Checks("contract"),
		paths(t, "  /find: {get: {parameters: [{name: n, in: query, required: true, example: many, schema: {type: integer}}], "+okJSON+"}}"))
	NewWithT(t).Expect(r.Notices).To(ContainElement(And(ContainSubstring("example"), ContainSubstring("GET /find"))))
}

func TestNeverGreenByAccident(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct {
		tweak  testrun.Tweak
		reason string
	}{
		"the wrong base path": {func(c *suites.Config) { c.BasePath = "/v9" }, "--base-path"},
		"a refused token":     {func(c *suites.Config) { c.Headers = []string{"Authorization: Bearer expired-token"} }, "credentials"},
		"no token":            {func(c *suites.Config) { c.Headers, c.IncludePaths = nil, []string{"/authors"} }, "-H"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			verdict := testrun.Shop(t, bookshop.Options{}, tt.tweak).Verdict()
			NewWithT(t).Expect(verdict).To(And(HaveField("ExitCode", 2), HaveField("Reason", ContainSubstring(tt.reason))))
		})
	}
}

func TestWhoseDataWasRefusedDecidesTheVerdict(t *testing.T) {
	t.Parallel()
	spec := "  /fine: {get: {" + okJSON + "}}\n  /search: {post: {requestBody: {content: {application/json: {schema: {type: object}}}}, " + okJSON + "}}"
	for config, want := range map[string]reports.Outcome{"": reports.Skip, "operations: {POST /search: {body: {q: x}}}": reports.Fail} {
		service := routes{"GET /fine": canned(200, `{}`), "POST /search": canned(422, `{}`)}.handler()
		r := testrun.Against(t, service, config, paths(t, spec), testrun.Checks("contract", "request"))
		g := NewWithT(t)
		g.Expect(r.Case("contract/valid-accepted", "POST /search").Outcome).To(Equal(want))
		g.Expect(r.Case("request/malformed-body", "POST /search").Outcome).To(Equal(reports.Skip), "without a control, a refusal proves nothing")
	}
}

func TestResponseTime(t *testing.T) {
	t.Parallel()
	for limit, want := range map[string][]string{"1ns": {"fail contract/response-time"}, "1h": nil} {
		r := testrun.Shop(t, bookshop.Options{}, testrun.Checks("contract/response-time"), func(c *suites.Config) { c.IncludePaths = []string{"/status"} },
			testrun.Profile(t, "checks: {contract/response-time: {level: fail, limit: "+limit+"}}"))
		r.Want(t, want...)
	}
}

func TestAServiceThatNeedsMoreThanItsSpecRequiresIsStillReached(t *testing.T) {
	t.Parallel()
	shop, text := testrun.NewShop(t, bookshop.Options{})
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		req.Body = io.NopCloser(bytes.NewReader(body))
		if req.Method == http.MethodPost && req.URL.Path == "/v1/authors" && json.Valid(body) && !bytes.Contains(body, []byte(`"country"`)) {
			req.Body = io.NopCloser(strings.NewReader("{}"))
			req.ContentLength = 2
		}
		shop.ServeHTTP(w, req)
	}), text, func(c *suites.Config) { c.IncludePaths = []string{"/authors"} })
	g := NewWithT(t)
	r.Want(t, "warn contract/valid-accepted")
	g.Expect(r.Case("contract/valid-accepted", "POST /authors").Findings).To(ConsistOf(HaveField("Cause", "refused: the minimal request")))
	g.Expect(r.Case("request/constraint", "POST /authors").Outcome).To(Equal(reports.Pass))
	g.Expect(unreached(r)).To(BeEmpty())
}
