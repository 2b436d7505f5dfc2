//go:build unix

package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

var fenced = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")

// The commands of the README and of the first steps work as they are written,
// but for the port. A block of output that follows one must be what it prints.
func TestCommandsInTheDocs(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	for _, page := range []string{"README.md", "docs/getting-started.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			shop, _ := testrun.NewShop(t, bookshop.Options{})
			server := httptest.NewServer(shop)
			defer server.Close()
			folder := t.TempDir()
			saveSpec(t, "plain-json", filepath.Join(folder, "openapi.yaml"))
			text, err := os.ReadFile(filepath.Join(root, page))
			g.Expect(err).NotTo(HaveOccurred())

			var printed []byte
			for _, block := range fenced.FindAllStringSubmatch(string(text), -1) {
				if block[1] == "" {
					g.Expect(string(printed)).To(ContainSubstring(block[2]))
				}
				for line := range strings.Lines(block[2]) {
					if block[1] == "sh" {
						printed = runDocumented(t, strings.ReplaceAll(line, "http://localhost:8080", server.URL), folder, page)
					}
				}
			}
			g.Expect(printed).NotTo(BeEmpty())
		})
	}
}

func runDocumented(t *testing.T, line, folder, page string) []byte {
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env = folder, append(os.Environ(), "TOKEN="+bookshop.Token)
	if page != "README.md" {
		cmd.Env = append(cmd.Env, "APICONFORM_HEADER=Authorization: Bearer "+bookshop.Token)
	}
	if strings.HasPrefix(line, "make ") {
		cmd.Dir = root
	}
	if strings.HasPrefix(line, "make test") {
		// This test is a part of it, so make only says what it would do.
		cmd.Env = append(cmd.Env, "MAKEFLAGS=n")
	}
	output, _ := cmd.CombinedOutput()
	want := 0
	if strings.Contains(line, "--fault") {
		want = 1
	}
	NewWithT(t).Expect(cmd.ProcessState.ExitCode()).To(Equal(want), "%s%s", line, output)
	return output
}

func saveSpec(t *testing.T, style, path string) {
	shop, _ := testrun.NewShop(t, bookshop.Options{Style: style})
	answer := httptest.NewRecorder()
	shop.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
	document, _ := io.ReadAll(answer.Body)
	NewWithT(t).Expect(os.WriteFile(path, document, 0o600)).To(Succeed())
}

var link = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	t.Parallel()
	pages := []string{filepath.Join(root, "README.md")}
	for _, pattern := range []string{"docs/*.md", "docs/*/*.md"} {
		found, _ := filepath.Glob(filepath.Join(root, pattern))
		pages = append(pages, found...)
	}
	for _, page := range pages {
		text, err := os.ReadFile(page)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		for _, target := range link.FindAllStringSubmatch(fenced.ReplaceAllString(string(text), ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), target[1])); err != nil {
				t.Errorf("%s links to %s, which is not there", page, target[1])
			}
		}
	}
}
