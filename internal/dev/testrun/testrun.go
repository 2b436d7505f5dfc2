// Package testrun runs apiconform in-process against a handler on loopback. It is for tests.
package testrun

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

// Tweak changes the config of a run.
type Tweak func(*suites.Config)

// Checks runs only these checks or families.
func Checks(names ...string) Tweak { return func(c *suites.Config) { c.Checks = names } }

// Writes sets --writes.
func Writes(mode string) Tweak { return func(c *suites.Config) { c.Writes = mode } }

// Profile runs under a profile of this text.
func Profile(t testing.TB, text string) Tweak {
	return func(c *suites.Config) { c.Profile = File(t, "profile.yaml", text) }
}

// Spec uses a spec of this text, in place of one that the service publishes.
// Such specs are sketches, so their validity is not judged.
func Spec(t testing.TB, text string) Tweak {
	return func(c *suites.Config) {
		c.Spec, c.ExcludeChecks = File(t, "openapi.yaml", text), append(c.ExcludeChecks, "spec")
	}
}

// File writes a text into a folder of the test's, and returns its path.
func File(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Serve serves a handler until the test ends, and returns a config for it with this apiconform.yaml.
func Serve(t testing.TB, handler http.Handler, configText string, tweaks ...Tweak) suites.Config {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	config, err := suites.LoadConfig(File(t, "apiconform.yaml", configText))
	must(t, err)
	config.BaseURL, config.JournalDir = server.URL, filepath.Join(t.TempDir(), "journal")
	config.OutageWait = time.Second
	for _, tweak := range tweaks {
		tweak(&config)
	}
	return config
}

// Run plans and runs.
func Run(t testing.TB, config suites.Config) Result {
	t.Helper()
	plan, err := suites.NewPlan(Context(t), config)
	must(t, err)
	report, err := plan.Run(t.Context())
	must(t, err)
	return Result{report}
}

// Against runs against a handler, with this apiconform.yaml.
func Against(t testing.TB, handler http.Handler, configText string, tweaks ...Tweak) Result {
	t.Helper()
	return Run(t, Serve(t, handler, configText, tweaks...))
}

// NewShop builds a reference service, and returns it with its apiconform.yaml.
func NewShop(t testing.TB, options bookshop.Options) (*bookshop.Service, string) {
	t.Helper()
	shop, err := bookshop.New(options)
	must(t, err)
	if shop.PublicKey() == "" {
		return shop, shop.Config()
	}
	return shop, strings.ReplaceAll(shop.Config(), bookshop.KeyFile, File(t, bookshop.KeyFile, shop.PublicKey()))
}

// Shop runs against the reference service, under the profile of its style.
func Shop(t testing.TB, options bookshop.Options, tweaks ...Tweak) Result {
	t.Helper()
	shop, config := NewShop(t, options)
	own := func(c *suites.Config) { c.Profile = options.Style }
	return Against(t, shop, config, append([]Tweak{own}, tweaks...)...)
}

// Lint lints a spec of this text.
func Lint(t testing.TB, specText string, tweaks ...Tweak) Result {
	t.Helper()
	var config suites.Config
	for _, tweak := range append([]Tweak{Spec(t, specText)}, tweaks...) {
		tweak(&config)
	}
	report, err := suites.Lint(t.Context(), config)
	must(t, err)
	return Result{report}
}

// Result is a report, with ways to look at it.
type Result struct{ *reports.Report }

// Findings returns "fail gzip/intact" and the like, once each and sorted, for every fail, warn and error.
func (r Result) Findings() []string {
	found := []string{}
	for _, result := range r.Results {
		if result.Outcome == reports.Fail || result.Outcome == reports.Warn || result.Outcome == reports.Error {
			found = append(found, fmt.Sprint(result.Outcome, " ", result.Check))
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// Case returns the result of a check on an operation. Its Outcome is empty where there was no such case.
func (r Result) Case(check, operation string) reports.Result {
	for _, result := range r.Results {
		if result.Check == check && result.Operation == operation {
			return result
		}
	}
	return reports.Result{}
}

// Passed reports whether a check passed on some operation, which shows that it judged at all.
func (r Result) Passed(check string) bool {
	return slices.ContainsFunc(r.Results, func(result reports.Result) bool { return result.Check == check && result.Outcome == reports.Pass })
}

// String is the console's report.
func (r Result) String() string {
	var text strings.Builder
	// A strings.Builder does not fail.
	_ = reports.Write(&text, reports.Console, r.Report, reports.Options{Verbose: true})
	return text.String()
}

// Want fails the test unless the findings are exactly these.
func (r Result) Want(t testing.TB, findings ...string) {
	t.Helper()
	if got := r.Findings(); !slices.Equal(got, slices.Sorted(slices.Values(findings))) {
		t.Errorf("findings are %q, want %q\n%s", got, findings, r)
	}
}
