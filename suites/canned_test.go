package suites_test

import (
	"io"
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// routes is a service by net/http patterns.
type routes map[string]http.HandlerFunc

func (r routes) handler() *traffic {
	mux := http.NewServeMux()
	for pattern, handle := range r {
		mux.HandleFunc(pattern, handle)
	}
	return &traffic{Handler: mux}
}

// canned always gives one JSON answer.
func canned(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// paths is a spec with these paths, in YAML.
func paths(t *testing.T, text string) testrun.Tweak {
	return testrun.Spec(t, "openapi: 3.0.3\ninfo: {title: t, version: '1'}\npaths:\n"+text)
}

// okJSON documents a 200 with any object.
const okJSON = `responses: {'200': {description: ok, content: {application/json: {schema: {type: object}}}}}`
