package request_test

import (
	"encoding/json"
	"net/http"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestOneFlawOnSeveralInputsIsOneKind(t *testing.T) {
	t.Parallel()
	const document = `
openapi: 3.0.3
paths:
  /polls:
    post:
      requestBody:
        content:
          application/json:
            schema: {type: object, required: [topic], properties: {topic: {type: string}, intro: {type: string}, outro: {type: string}}}
      responses: {200: {description: ok}}
`
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var poll struct{ Topic, Intro, Outro string }
		if json.NewDecoder(r.Body).Decode(&poll) != nil || poll.Topic == "" {
			w.WriteHeader(http.StatusBadRequest)
		}
	}), "", testrun.Spec(t, document), testrun.Checks("request/wrong-type"), testrun.Writes("all"))
	g, got := NewWithT(t), r.Case("request/wrong-type", "POST /polls")
	g.Expect(got.Findings).To(And(HaveLen(2), HaveEach(HaveField("Kind", "accepted: null for an optional member in the body"))))
	g.Expect(got.Tried).To(ContainElements("null for an optional member in the body", "null for a required member in the body"))
}
