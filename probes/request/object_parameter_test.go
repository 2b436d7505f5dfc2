package request_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestARequiredObjectInTheQuery(t *testing.T) {
	t.Parallel()
	const trips = `
openapi: 3.0.3
info: {title: Trips, version: "1"}
paths:
  /trips:
    get:
      parameters: [{name: wish, in: query, required: true, %s}]
      responses: {200: {description: ok}}
`
	const members = "properties: {port: {type: string}, class: {type: string, default: deck}}"
	missed := []string{"fail request/missing-required"}
	for parameter, want := range map[string][]string{
		"schema: {type: object, " + members + "}":                                nil,
		"schema: {type: object, additionalProperties: {type: string}}":           nil,
		"style: deepObject, schema: {type: object, " + members + "}":             nil,
		"schema: {type: object, required: [class], " + members + "}":             nil,
		"schema: {type: object, required: [port], " + members + "}":              missed,
		"schema: {type: object, minProperties: 1, " + members + "}":              missed,
		"explode: false, schema: {type: object, " + members + "}":                missed,
		"content: {application/json: {schema: {type: object, " + members + "}}}": missed,
	} {
		t.Run(parameter, func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
			testrun.Against(t, service, "", testrun.Spec(t, fmt.Sprintf(trips, parameter)), testrun.Checks("request/missing-required")).Want(t, want...)
		})
	}
}
