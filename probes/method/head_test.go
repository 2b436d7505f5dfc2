package method_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestOnlyABodyAfterHEADFails(t *testing.T) {
	t.Parallel()
	const status = "{openapi: 3.0.3, info: {title: Status, version: '1'}, paths: {/status: {get: {responses: {200: {description: ok}}}}}}"
	for answer, want := range map[string][]string{
		"200 OK\r\nContent-Length: 2\r\n\r\n":          nil,
		"405 Not Allowed\r\nContent-Length: 2\r\n\r\n": {"warn method/head"},
		"200 OK\r\nContent-Length: 2\r\n\r\nup":        {"fail method/head"},
	} {
		t.Run(fmt.Sprint(want), func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.Method != http.MethodHead {
					fmt.Fprint(w, "up")
					return
				}
				// net/http would drop the body.
				if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
					fmt.Fprint(conn, "HTTP/1.1 "+answer)
					conn.Close()
				}
			})
			testrun.Against(t, service, "", testrun.Spec(t, status), testrun.Checks("method/head")).Want(t, want...)
		})
	}
}
