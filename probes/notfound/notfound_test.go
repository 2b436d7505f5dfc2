package notfound_test

import (
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

const manuals = `
openapi: 3.0.3
info: {title: Manuals, version: "1"}
paths:
  /status: {get: {responses: {200: {description: ok}}}}
  /manuals/{id}:
    get:
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses: {302: {description: the file}, 404: {description: absent}}
`

func TestAReadThatRedirects(t *testing.T) {
	t.Parallel()
	for pattern, want := range map[string][]string{"/manuals/7": nil, "/manuals/{id}": {"fail not-found/id"}} {
		t.Run(pattern, func(t *testing.T) {
			t.Parallel()
			service := http.NewServeMux()
			service.HandleFunc("/status", func(http.ResponseWriter, *http.Request) {})
			service.Handle(pattern, http.RedirectHandler("/files/manual.pdf", http.StatusFound))
			r := testrun.Against(t, service, "values: {id: 7}", testrun.Spec(t, manuals), testrun.Checks("not-found/id"))
			if r.Want(t, want...); r.Passed("not-found/id") != (want == nil) || r.Summary.Reached != 1 {
				t.Errorf("the redirect should be judged, and not count as reached\n%s", r)
			}
		})
	}
}

func TestTheUnknownPathLiesAmongTheKnownOnes(t *testing.T) {
	t.Parallel()
	const portal = `
openapi: 3.0.3
info: {title: Portal, version: "1"}
paths:
  /status: &read {get: {responses: {200: {description: ok}}}}
  /rest/3/docks: *read
  /rest/3/ships: *read
`
	for status, want := range map[int][]string{http.StatusNotFound: nil, http.StatusOK: {"fail not-found/path"}} {
		t.Run(http.StatusText(status), func(t *testing.T) {
			t.Parallel()
			service := http.NewServeMux()
			service.HandleFunc("/rest/3/", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
			for _, served := range []string{"/", "/rest/3/docks", "/rest/3/ships"} {
				service.HandleFunc(served, func(http.ResponseWriter, *http.Request) {})
			}
			testrun.Against(t, service, "", testrun.Spec(t, portal), testrun.Checks("not-found/path")).Want(t, want...)
		})
	}
}

func TestARefusalThatMayBeAboutTheBody(t *testing.T) {
	t.Parallel()
	const quotas = `
openapi: 3.0.3
info: {title: Quotas, version: "1"}
paths:
  /status: {get: {responses: {200: {description: ok}}}}
  /quotas:
    post:
      requestBody: &body {required: true, content: {application/json: {schema: {required: [formula], properties: {formula: {type: string}}}}}}
      responses: {201: {description: ok, content: {application/json: {schema: {properties: {id: {type: integer}}}}}}}
  /quotas/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get: {responses: {200: {description: ok, content: {application/json: {schema: {type: object}}}}, 404: {description: absent}}}
    patch:
      requestBody: *body
      responses: {200: {description: ok}, 404: {description: absent}}
    delete: {responses: {204: {description: ok}, 404: {description: absent}}}
`
	service := http.NewServeMux()
	service.HandleFunc("/status", func(http.ResponseWriter, *http.Request) {})
	service.HandleFunc("GET /quotas/", http.NotFound)
	service.Handle("GET /quotas/7", fixed.Reply{Body: `{"id": 7}`, Header: []string{"Content-Type: application/json"}})
	service.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusUnprocessableEntity) })
	r := testrun.Against(t, service, "operations: {'GET /quotas/{id}': {values: {id: 7}}}", testrun.Spec(t, quotas), testrun.Checks("not-found/id"))
	if r.Case("not-found/id", "PATCH /quotas/{id}").Outcome != reports.Skip || r.Case("not-found/id", "DELETE /quotas/{id}").Outcome != reports.Warn {
		t.Errorf("only the request without a body should be judged\n%s", r)
	}
}
