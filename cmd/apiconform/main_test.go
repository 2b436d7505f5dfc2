package main

import (
	"flag"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/apiconform/apiconform/fixtures/bookshop"
)

var update = flag.Bool("update", false, "write the golden files in the scripts")

// TestMain puts the command on the PATH, as a process of its own.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"apiconform": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", UpdateScripts: *update, RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"shop": shopCommand, "exit": exitCommand, "steady": steadyCommand},
		Setup: func(env *testscript.Env) error {
			current := &switchable{}
			server := httptest.NewServer(current)
			env.Defer(server.Close)
			env.Values["shop"] = current
			env.Setenv("URL", server.URL)
			env.Setenv("AUTHORIZATION", "Bearer "+bookshop.Token)
			return nil
		},
	})
}

// switchable is a service that a script can break and mend at one URL.
type switchable struct {
	atomic.Pointer[bookshop.Service]
}

func (s *switchable) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if shop := s.Load(); shop != nil {
		shop.ServeHTTP(w, r)
		return
	}
	http.NotFound(w, r)
}

// shopCommand is `shop [FAULT...]`: it serves the reference service at $URL.
func shopCommand(ts *testscript.TestScript, _ bool, faults []string) {
	shop, err := bookshop.New(bookshop.Options{Switches: faults})
	ts.Check(err)
	ts.Value("shop").(*switchable).Store(shop)
}

// exitCommand is `exit CODE PROGRAM ARGS...`: exec, for one exact exit code and no stack trace.
func exitCommand(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine") {
		ts.Fatalf("%s, want %s without a stack trace", got, args[0])
	}
}

var unsteady = []struct{ pattern, with string }{
	{`127\.0\.0\.1:\d+`, "HOST"}, {`[a-z][2-9][a-z]{2}[2-9][a-z]{2}\w*`, "UNIQUE"}, {` in [\d.]+m?s`, " in TIME"},
	{`(time|timestamp)="[^"]*"`, `$1="TIME"`}, {`openapi\.json:\d+`, "openapi.json:LINE"}, {`line="\d+"`, `line="LINE"`},
	{`\d+ requests`, "N requests"}, {`created \d+ resources and removed \d+`, "created and removed N"}, {`Date: .*GMT`, "Date: TIME"},
}

// steadyCommand is `steady FROM TO`: it copies a file without what differs between runs.
func steadyCommand(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	for _, u := range unsteady {
		text = regexp.MustCompile(u.pattern).ReplaceAllString(text, u.with)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(text), 0o600))
}
