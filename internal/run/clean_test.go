package run

import (
	"net/url"
	"testing"
)

func TestMayReadAgain(t *testing.T) {
	s := &setup{base: &url.URL{Scheme: "https", Host: "api.test"}}
	for source, want := range map[string]bool{
		"clean_test.go":                     true,
		"https://api.test/internal/spec":    true,
		"https://api.test/spec?key=secret":  false,
		"https://me:secret@api.test/spec":   false,
		"http://api.test/spec":              false,
		"https://elsewhere.test/spec":       false,
		"a-file-that-has-been-deleted.yaml": false,
		"-":                                 false,
		"":                                  false,
	} {
		if got := s.mayReadAgain(source); got != want {
			t.Errorf("%q: got %v", source, got)
		}
	}
}
