package suites_test

import (
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func houseStyles() []string { return bookshop.Styles()[1:] }

func underProfile(name string) testrun.Tweak { return func(c *suites.Config) { c.Profile = name } }

func TestHouseProfilePassesItsOwnStyle(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	shops := map[string]bookshop.Options{}
	for _, style := range houseStyles() {
		shops[style], shops[style+" empty"] = bookshop.Options{Style: style}, bookshop.Options{Style: style, Empty: true}
	}
	for _, mode := range []string{"url", "parameters", "rsa"} {
		shops["status-result signed by "+mode] = bookshop.Options{Style: "status-result", Signing: mode}
	}
	for name, options := range shops {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop, config := testrun.NewShop(t, options)
			before := shop.Snapshot()
			r := testrun.Against(t, shop, config, underProfile(options.Style))
			r.Want(t)
			unreachable := 0
			if options.Empty && options.Style == "status-result" {
				unreachable = 1 // GET /reviews/{reviewIds}: no operation creates a review.
			}
			if s := r.Summary; s.Reached != s.Operations-unreachable || s.Created != s.Removed || len(r.Leftovers) > 0 {
				t.Errorf("not every operation was reached, or something is left\n%s", r)
			}
			if shop.Snapshot() != before {
				t.Error("the run changed the shop's records")
			}
			if options.Signing != "" && !r.Passed("signing/replayed") {
				t.Errorf("signing was not judged\n%s", r)
			}
		})
	}
}

// Reads alone have to show it, so that the findings do not hang on writes that the wrong envelope hides.
func TestHouseProfileFailsTheOtherStyles(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	for _, name := range houseStyles() {
		for _, style := range slices.DeleteFunc(houseStyles(), func(style string) bool { return style == name }) {
			t.Run(name+" on "+style, func(t *testing.T) {
				t.Parallel()
				r := testrun.Shop(t, bookshop.Options{Style: style}, underProfile(name), testrun.Writes("none"))
				wanted := " envelope/"
				switch {
				case name == "always-200": // It takes any envelope that has a code, but not the statuses that go with it.
					wanted = " status/allowed"
				case style == "always-200": // It has no 4xx whose body could be judged.
					wanted = " status/error-under-2xx"
				}
				if found := r.Findings(); !slices.ContainsFunc(found, func(f string) bool { return strings.Contains(f, wanted) }) {
					t.Errorf("findings are %q, with none of%s", found, wanted)
				}
			})
		}
	}
}

func TestEverySuccessIs200AsAReading(t *testing.T) {
	t.Parallel()
	reading := testrun.Profile(t, "extends: status-result\nchecks: {status/success: {always-200: true}}")
	testrun.Shop(t, bookshop.Options{Style: "status-result"}, reading, testrun.Checks("status")).Want(t, "fail status/success")
	testrun.Shop(t, bookshop.Options{Style: "status-result", Switches: []string{"status-result-every-success-200"}}, reading, testrun.Checks("status")).Want(t)
}

func TestChineseComesThroughEveryReport(t *testing.T) {
	t.Parallel()
	const (
		path, key, value, source = "/图书", "作者_姓名", "鲁迅《呐喊》", "《接口规范》第三条"
		spec                     = "openapi: 3.0.3\ninfo: {title: 书店, version: '1'}\npaths: {'" + path + "': {get: {summary: 查询图书, responses: {200: {description: 成功}}}}}"
	)
	folder := t.TempDir()
	files := map[string]string{}
	toFiles := func(c *suites.Config) {
		for format, flag := range map[string]*string{"junit": &c.JUnit, "json": &c.JSON, "html": &c.HTML, "markdown": &c.Markdown, "sarif": &c.SARIF, "har": &c.HAR} {
			*flag = filepath.Join(folder, format)
			files[format] = *flag
		}
	}
	mux := http.NewServeMux()
	mux.Handle("GET "+path, fixed.Reply{Body: `{"` + key + `":"` + value + `"}`})
	rule := "rules: [{id: 作者, source: " + source + ", on: 2xx, path: " + key + ", type: integer}]"
	r := testrun.Against(t, mux, "", testrun.Spec(t, spec), testrun.Profile(t, rule), testrun.Checks("custom"), toFiles)
	r.Want(t, "fail custom/作者")

	texts := map[string]string{string(reports.Console): r.String()}
	for format, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		// Markdown escapes an underscore.
		texts[format] = strings.ReplaceAll(string(text), `\_`, "_")
	}
	for format, text := range texts {
		wanted := []string{key, value, path, source, "custom/作者"}
		if format == "har" {
			wanted = wanted[:2]
		}
		for _, want := range wanted {
			if !strings.Contains(text, want) {
				t.Errorf("the %s report lacks %s", format, want)
			}
		}
	}
}
