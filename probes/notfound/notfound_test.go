package notfound_test

import (
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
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
