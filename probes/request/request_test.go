package request_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

const lenient = `
openapi: 3.0.3
info: {title: Lenient, version: "1"}
paths:
  /events:
    post:
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [kind], properties: {kind: {enum: [a]}}}}}}
      responses: {2XX: {description: ok}}
  /tags/{id}:
    delete:
      parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
      responses: {2XX: {description: ok}}
`

func TestASuccessThatIsNoAcceptance(t *testing.T) {
	t.Parallel()
	for _, tc := range []struct {
		check  string
		status int
		want   []string
	}{
		{"request/missing-required", http.StatusMultiStatus, nil},
		{"request/missing-required", http.StatusOK, []string{"fail request/missing-required"}},
		{"request/parameter", http.StatusOK, nil},
	} {
		t.Run(fmt.Sprint(tc.check, " ", tc.status), func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(tc.status) })
			testrun.Against(t, service, "", testrun.Spec(t, lenient), testrun.Checks(tc.check), testrun.Writes("all")).Want(t, tc.want...)
		})
	}
}
