package request_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestWhatCommonParsersDoIsNoFailure(t *testing.T) {
	t.Parallel()
	const polls = `
openapi: 3.0.3
info: {title: Polls, version: "1"}
paths:
  /polls:
    post:
      requestBody: {required: true, content: {application/json: {schema: {type: object, %s}}}}
      responses: {200: {description: ok}, %d: {description: refused}}
`
	const topic, choices = "properties: {topic: {type: string}}", "properties: {choices: {type: array, uniqueItems: true, items: {type: string}}}"
	// Like most services in Go, it reads the first JSON value into a struct.
	service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var poll struct {
			Topic   string
			Choices []string
		}
		if body, _ := io.ReadAll(r.Body); json.NewDecoder(bytes.NewReader(body)).Decode(&poll) != nil {
			w.WriteHeader(http.StatusUnprocessableEntity)
		}
	})
	for _, row := range []struct {
		check, schema string
		documented    int
		outcome       string
		findings      int
	}{
		{"request/wrong-type", topic, 422, "warn", 1},
		{"request/wrong-type", "required: [topic], " + topic, 422, "fail", 1},
		{"request/wrong-type", choices, 422, "fail", 2},
		{"request/constraint", choices, 422, "warn", 1},
		{"request/malformed-body", topic, 422, "warn", 1},
		{"request/malformed-body", topic, 400, "warn", 4},
	} {
		t.Run(fmt.Sprint(row), func(t *testing.T) {
			t.Parallel()
			r := testrun.Against(t, service, "", testrun.Spec(t, fmt.Sprintf(polls, row.schema, row.documented)), testrun.Checks(row.check), testrun.Writes("all"))
			if got := r.Case(row.check, "POST /polls"); string(got.Outcome) != row.outcome || len(got.Findings) != row.findings {
				t.Errorf("the outcome is %s with %d findings\n%s", got.Outcome, len(got.Findings), r)
			}
		})
	}
}
