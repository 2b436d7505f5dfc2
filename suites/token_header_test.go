package suites_test

import (
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestATokenDeclaredAsAHeaderParameterIsCredentials(t *testing.T) {
	t.Parallel()
	const get = "{get: {parameters: [{name: X-Token, in: header, required: true, schema: {type: string}}], " + okJSON + "}}\n"
	const text = "openapi: 3.0.3\ninfo: {title: t, version: '1'}\npaths:\n  /books: " + get + "  /captcha: " + get + "  /shelves: " + get
	for open, want := range map[string][]string{"/captcha": nil, "/shelves": {"fail auth/missing"}} {
		service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			if r.Header.Get("X-Token") != "a-real-token" && r.URL.Path != open && r.URL.Path != "/captcha" {
				w.WriteHeader(http.StatusUnauthorized)
			}
			_, _ = w.Write([]byte("{}"))
		})
		r := testrun.Against(t, service, "credentials: {token: a-real-token}", testrun.Spec(t, text), testrun.Checks("auth/missing", "request/parameter"))
		if r.Want(t, want...); r.Summary.Reached != 3 {
			t.Errorf("reached %d operations of 3", r.Summary.Reached)
		}
	}
}
