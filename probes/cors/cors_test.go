package cors_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

const fourPaths = `
openapi: 3.0.3
info: {title: Places, version: "1"}
paths:
  /a: &path {get: {summary: Get it, responses: {200: {description: ok}}}}
  /b: *path
  /c: *path
  /d: *path
`

func TestPathsWithoutCORSWhereNoOriginIsGiven(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct {
		open, vary string
		want       []string
	}{
		"one path is forgotten":     {open: "/b/c/d", want: []string{"warn cors/response"}},
		"one path has an allowlist": {open: "/b/c/d", vary: "Origin"},
		"one path is public":        {open: "/a"},
		"no path is open":           {},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if w.Header().Set("Vary", tc.vary); strings.Contains(tc.open, r.URL.Path) {
					w.Header().Set("Access-Control-Allow-Origin", "*")
				}
			})
			testrun.Against(t, service, "", testrun.Spec(t, fourPaths), testrun.Checks("cors")).Want(t, tc.want...)
		})
	}
}
