package main

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"
	"go.yaml.in/yaml/v3"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

// Each file is loaded and written out again. Every value that it had must then be there.
func TestReleasedFilesLoadWhole(t *testing.T) {
	t.Parallel()
	for pattern, rewrite := range map[string]func(*testing.T, string) []byte{
		"config*.yaml":   rewriteConfig,
		"profile*.yaml":  func(t *testing.T, path string) []byte { return []byte(output(t, "profiles", path)) },
		"baseline*.yaml": rewriteBaseline,
		"report*.json":   rewriteReport,
	} {
		paths, _ := filepath.Glob(filepath.Join(frozen, "version*", pattern))
		NewWithT(t).Expect(paths).NotTo(BeEmpty(), "release/frozen has no %s", pattern)
		for _, path := range paths {
			t.Run(filepath.Base(path), func(t *testing.T) {
				t.Parallel()
				var stored, loaded map[string]any
				NewWithT(t).Expect(yaml.Unmarshal(readFile(t, path), &stored)).To(Succeed())
				NewWithT(t).Expect(yaml.Unmarshal(rewrite(t, path), &loaded)).To(Succeed())
				delete(stored, "version") // A later release may write a later version.
				if lost := lostValues(stored, loaded, "$"); len(lost) > 0 {
					t.Errorf("Users have files such as %s, and it no longer loads whole:\n\t%s", path, strings.Join(lost, "\n\t"))
				}
			})
		}
	}
}

func lostValues(stored, loaded any, path string) (lost []string) {
	switch stored := stored.(type) {
	case map[string]any:
		members, _ := loaded.(map[string]any)
		for key, value := range stored {
			lost = append(lost, lostValues(value, members[key], path+"."+key)...)
		}
		return lost
	case []any:
		if items, _ := loaded.([]any); len(items) == len(stored) {
			for i, item := range stored {
				lost = append(lost, lostValues(item, items[i], fmt.Sprintf("%s[%d]", path, i))...)
			}
			return lost
		}
	}
	// A check that has gained a parameter is written with its level as a member.
	if setting, ok := loaded.(map[string]any); ok && strings.HasPrefix(path, "$.checks.") {
		loaded = setting["level"]
	}
	if reflect.DeepEqual(stored, loaded) {
		return nil
	}
	return []string{fmt.Sprintf("%s is %v in the file, and %v once it is loaded", path, stored, loaded)}
}

const mustLoad = "users have files such as this one, so it must load"

func rewriteConfig(t *testing.T, path string) []byte {
	g := NewWithT(t)
	var whole struct {
		Flags    suites.Config `yaml:",inline"`
		Sections *config.File  `yaml:",inline"`
	}
	var err error
	whole.Sections, err = config.Load(path, &whole.Flags)
	g.Expect(err).NotTo(HaveOccurred(), mustLoad)
	text, err := yaml.Marshal(whole)
	g.Expect(err).NotTo(HaveOccurred())
	// The loader puts the config's folder before a relative path.
	return bytes.ReplaceAll(text, []byte(filepath.Dir(path)+string(filepath.Separator)), nil)
}

func rewriteBaseline(t *testing.T, path string) []byte {
	baseline, err := reports.ReadBaseline(path)
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), mustLoad)
	again := filepath.Join(t.TempDir(), "baseline.yaml")
	NewWithT(t).Expect(baseline.WriteFile(again)).To(Succeed())
	return readFile(t, again)
}

func rewriteReport(t *testing.T, path string) []byte {
	report, err := reports.Read(path)
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), mustLoad)
	var again bytes.Buffer
	NewWithT(t).Expect(reports.Write(&again, reports.JSON, report, reports.Options{})).To(Succeed())
	return again.Bytes()
}

// Only `clean` reads a journal, so what it does shows whether every kind of entry was understood.
func TestReleasedJournalIsCleanedUp(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	var mu sync.Mutex
	records := map[string]string{
		"/v1/books/a%2Fb": `{"title": "k3mw7qz-a"}`,
		"/v1/books/2":     `{"title": "It has another title than the journal's, so it is someone else's"}`,
		"/v1/books/3":     `{"title": "k3mw7qz-c", "note": "The journal has it as removed"}`,
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		switch record, exists := records[r.URL.EscapedPath()]; {
		case !exists:
			http.NotFound(w, r)
		case r.Method != http.MethodDelete:
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, record)
		case r.URL.RawQuery != "force=1" || r.Header.Get("X-Confirm") != "yes":
			w.WriteHeader(http.StatusBadRequest)
		default:
			delete(records, r.URL.EscapedPath())
			w.WriteHeader(http.StatusNoContent)
		}
	}))
	defer server.Close()
	folder := t.TempDir()
	journal := bytes.ReplaceAll(readFile(t, frozen, "version1", "journal.jsonl"), []byte("http://api.test"), []byte(server.URL))
	g.Expect(os.WriteFile(filepath.Join(folder, "k3mw7qz.jsonl"), journal, 0o600)).To(Succeed())

	cleaned, err := suites.Clean(t.Context(), suites.Config{BaseURL: server.URL + "/v1", JournalDir: folder})
	g.Expect(err).NotTo(HaveOccurred(), mustLoad)
	mu.Lock()
	defer mu.Unlock()
	const whole = "a journal of version 1 is no longer understood whole"
	g.Expect(records).To(And(HaveLen(2), Not(HaveKey("/v1/books/a%2Fb"))), whole)
	g.Expect(cleaned.Leftovers).To(ConsistOf(
		HaveField("Resource", ContainSubstring("/v1/books/2")),
		And(HaveField("Resource", ContainSubstring("POST /v1/tags")), HaveField("Reason", ContainSubstring("k3mw7qz-d"))),
	), whole)
}
