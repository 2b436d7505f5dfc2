package suggest

import (
	"strings"
	"testing"
)

func TestClosest(t *testing.T) {
	choices := []string{"id", "type", "base-url", "base-path", "request-timeout", "header", "method/allow-header", "用户列表"}
	for word, want := range map[string]string{
		"BASE_URL":                 "base-url",
		"basePath":                 "base-path",
		"base-ulr":                 "base-url",
		"tpye":                     "type",
		"headers":                  "header",
		"timeout":                  "request-timeout",
		"allow-header":             "method/allow-header",
		"header-for-all":           "header",
		"用户列":                      "用户列表",
		"ids":                      "id",
		"on":                       "",
		"i":                        "",
		"colour":                   "",
		"":                         "",
		"-_":                       "",
		strings.Repeat("z", 1<<17): "",
	} {
		if got, ok := Closest(word, choices); got != want || ok != (want != "") {
			t.Errorf("Closest(%.20q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}

func TestHint(t *testing.T) {
	for word, want := range map[string]string{"wran": `; did you mean "warn"?`, "error": ""} {
		if got := Hint(word, []string{"off", "warn", "fail"}); got != want {
			t.Errorf("Hint(%q) = %q, want %q", word, got, want)
		}
	}
}
