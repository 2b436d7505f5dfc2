package transport_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func row(name, check, params, config string, want reports.Outcome) fixed.Row {
	return fixed.Row{Name: name, Check: check, Params: params, Config: config, Want: want, Paths: fixed.Get("/ping", "{}"), Routes: fixed.OK("/ping", "{}")}
}

func TestHTTPS(t *testing.T) {
	fixed.Run(t, []fixed.Row{
		row("on loopback", "transport/https", "", "", reports.Skip),
		row("plain", "transport/https", "loopback: true", "", reports.Fail),
	})
	server := httptest.NewTLSServer(fixed.Reply{Body: "{}"})
	defer server.Close()
	r := testrun.Against(t, http.NotFoundHandler(), "insecure: true",
		testrun.Spec(t, "{openapi: 3.0.3, paths: {"+fixed.Get("/ping", "{}")+"}}"),
		testrun.Profile(t, "checks: {transport/https: {level: fail, loopback: true}}"), testrun.Checks("transport"),
		func(c *suites.Config) { c.BaseURL = server.URL })
	if !r.Passed("transport/https") {
		t.Errorf("HTTPS did not pass\n%s", r)
	}
}

func TestPlainTwin(t *testing.T) {
	const check, judged = "transport/plain", "loopback: true"
	twin := func(answer http.Handler) string {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path != "/ping" || r.Header.Get("Authorization") != "" {
				t.Errorf("the twin got %s with Authorization %q", r.URL, r.Header.Get("Authorization"))
			}
			answer.ServeHTTP(w, r)
		}))
		t.Cleanup(server.Close)
		return "header: ['Authorization: Bearer secret-token']\nplain-url: " + server.URL
	}
	hangsUp := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	rows := []fixed.Row{
		row("on loopback", check, "", twin(fixed.Reply{}), reports.Skip),
		row("not named", check, judged, "", reports.Skip),
		row("hangs up", check, judged, twin(hangsUp), reports.Pass),
	}
	for status, want := range map[int]reports.Outcome{200: reports.Fail, 401: reports.Fail, 308: reports.Fail, 403: reports.Pass, 426: reports.Pass, 404: reports.Skip} {
		rows = append(rows, row(fmt.Sprint(status), check, judged, twin(fixed.Reply{Status: status, Header: []string{"Location: /ping"}}), want))
	}
	fixed.Run(t, rows)
}
