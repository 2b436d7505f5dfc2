package contract_test

import (
	"fmt"
	"net/http"
	"path"
	"strconv"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

const preamble = `
openapi: 3.0.3
info: {title: Files, version: "1"}
paths:
  /status: {get: {responses: {200: {description: ok}}}}
`

func TestEachDocumentedRepresentationIsAskedFor(t *testing.T) {
	t.Parallel()
	const report = preamble + `
  /report: {get: {responses: {200: {description: ok, content: {application/json: {}, text/csv: {}}}}}}
`
	for status, want := range map[int][]string{200: nil, 406: {"warn contract/valid-accepted"}, 500: {"fail contract/no-server-error"}} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.Header.Get("Accept") == "text/csv" {
					w.WriteHeader(status)
				}
			})
			testrun.Against(t, service, "", testrun.Spec(t, report), testrun.Checks("contract")).Want(t, want...)
		})
	}
}

func TestUnsupportedMediaTypeToAValidRequest(t *testing.T) {
	t.Parallel()
	const imports = preamble + `
  /imports:
    post:
      requestBody: {required: true, content: {%s: {schema: {type: object, required: [file], properties: {file: {type: string, format: binary}}}}}}
      responses: {200: {description: ok}}
`
	service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			w.WriteHeader(http.StatusUnsupportedMediaType)
		}
	})
	for media, want := range map[string][]string{"application/json": {"fail contract/valid-accepted"}, "multipart/form-data": nil} {
		t.Run(media, func(t *testing.T) {
			t.Parallel()
			testrun.Against(t, service, "", testrun.Spec(t, fmt.Sprintf(imports, media)), testrun.Checks("contract"), testrun.Writes("all")).Want(t, want...)
		})
	}
}

func TestAPartIsWrittenBeforeItIsRead(t *testing.T) {
	t.Parallel()
	const users = preamble + `
  /users:
    post:
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [name], properties: {name: {type: string}}}}}}
      responses: {201: {description: ok, content: {application/json: {schema: {properties: {id: {type: integer}}}}}}}
  /users/{id}:
    parameters: &id [{name: id, in: path, required: true, schema: {type: integer}}]
    delete: {responses: {204: {description: ok}}}
  /users/{id}/photo:
    parameters: *id
    get: {responses: {200: {description: ok, content: {image/png: {}}}}}
    put: {requestBody: {required: true, content: {image/png: {}}}, responses: {204: {description: ok}}}
`
	var mu sync.Mutex
	made, photos := 0, map[string]bool{}
	service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		switch w.Header().Set("Content-Type", "application/json"); {
		case r.Method == http.MethodPost:
			made++
			w.WriteHeader(http.StatusCreated)
			fmt.Fprintf(w, `{"id":%d}`, made)
		case r.Method != http.MethodGet:
			photos[r.URL.Path] = true
			w.WriteHeader(http.StatusNoContent)
		case path.Base(r.URL.Path) == "photo" && !photos[r.URL.Path]:
			w.WriteHeader(http.StatusNotFound)
		}
	})
	r := testrun.Against(t, service, "", testrun.Spec(t, users), testrun.Checks("contract/valid-accepted"))
	if r.Case("contract/valid-accepted", "GET /users/{id}/photo").Outcome != reports.Pass {
		t.Errorf("the photo was not read\n%s", r)
	}
}

func TestABodyThatFitsOneStatusIsJudgedAgainUnderAnother(t *testing.T) {
	t.Parallel()
	const things = preamble + `
  /things:
    get:
      parameters: [{name: depth, in: query, schema: {type: integer}}]
      responses:
        200: {description: ok, content: {application/json: {schema: {type: object}}}}
        400: {description: bad, content: {application/json: {schema: {type: object, required: [error]}}}}
`
	service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if _, err := strconv.ParseFloat(r.URL.Query().Get("depth"), 64); err != nil && r.URL.Query().Has("depth") {
			w.WriteHeader(http.StatusBadRequest)
		}
		fmt.Fprint(w, "{}")
	})
	testrun.Against(t, service, "", testrun.Spec(t, things), testrun.Checks("contract/schema")).Want(t, "fail contract/schema")
}
