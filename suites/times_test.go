package suites_test

import (
	"net/http"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func TestTimesAreSentAsTheProfileSays(t *testing.T) {
	t.Parallel()
	const spec = `{openapi: 3.0.3, info: {title: t, version: '1'}, paths: {/logs: {get: {` + okJSON + `, parameters: [
		{name: at, in: query, required: true, schema: {type: string, format: date-time, example: '2020-01-01T00:00:00Z'}},
		{name: timestamp, in: query, required: true, schema: {type: integer}}]}}}}`
	for times, want := range map[string]string{
		"{}":                               `^2020-01-01T00:00:00Z \d{10}$`,
		"{zone: -03:30}":                   `^[\d-]{10}T08:30:00-03:30 \d{10}$`,
		"{format: local, zone: GMT+8}":     `^[\d-]{10} 20:00:00 \d{10}$`,
		"{format: 'yyyy/MM/dd HH:mm.SSS'}": `^[\d/]{10} 12:00.000 \d{10}$`,
		"{format: milliseconds}":           `^\d{13} \d{13}$`,
	} {
		sent := make(chan string, 100)
		testrun.Against(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/logs" {
				sent <- r.URL.Query().Get("at") + " " + r.URL.Query().Get("timestamp")
			}
		}), "", testrun.Spec(t, spec), testrun.Profile(t, "times: "+times), testrun.Checks("contract/status"))
		NewWithT(t).Expect(sent).To(Receive(MatchRegexp(want)), times)
	}
}

func TestMistakesInTimesAndRulesAreNamed(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"times: {format: YYYY-MM-DD}":                        "a pattern such as",
		"times: {zone: Mars}":                                "an offset such as",
		"rules: [{id: a, query: page}]":                      "about the response has no query",
		"rules: [{id: a, about: spec, on: 200, path: tags}]": "about the spec has no on",
		"rules: [{id: a, about: request, schema: {}}]":       "no subject",
		"rules: [{id: a, outcome: failed, path: msg}]":       "outcome must be",
	} {
		var config suites.Config
		testrun.Profile(t, text)(&config)
		_, err := suites.Lint(t.Context(), config)
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
	}
}
