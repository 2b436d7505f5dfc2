package journal

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	. "github.com/onsi/gomega"
)

func plant(t *testing.T, dir, name string, data []byte) string {
	path := filepath.Join(dir, name+extension)
	NewWithT(t).Expect(os.WriteFile(path, data, 0o600)).To(Succeed())
	return path
}

func adoptOne(t *testing.T, dir string) *Journal {
	t.Helper()
	found, _, err := Abandoned(dir, base)
	if err != nil || len(found) != 1 {
		t.Fatalf("found %d journals, want 1: %v", len(found), err)
	}
	t.Cleanup(func() { found[0].Close() })
	return found[0]
}

func TestReadsVersion1(t *testing.T) {
	g := NewWithT(t)
	dir := t.TempDir()
	path := plant(t, dir, "a", sample(t))
	j := adoptOne(t, dir)
	g.Expect([]string{j.RunID(), j.BaseURL(), j.File()}).To(Equal([]string{"r1", base, path}))
	g.Expect(j.Outstanding()).To(Equal([]Resource{sampleBook()}))
	g.Expect(j.InFlight()).To(Equal([]Ticket{{2, Intent{Operation: "POST /tags", Path: "/v1/tags"}}}))
	g.Expect(Abandoned(dir, base)).To(BeEmpty(), "it is locked")

	g.Expect(j.Removed(sampleBook().Path)).To(Succeed())
	g.Expect(j.Settled(2)).To(Succeed())
	g.Expect(j.Close()).To(Succeed())
	g.Expect(os.ReadDir(dir)).To(BeEmpty())
}

func TestBaseURLs(t *testing.T) {
	dir := t.TempDir()
	plant(t, dir, "a", sample(t))
	for given, matches := range map[string]bool{
		"HTTP://u:p@API.TEST:80/v1/?q": true,
		"http://api.test":              true,
		"http://api.test/":             true,
		"http://api.test/v":            false,
		"http://api.test/V1":           false,
		"http://api.test/v1/books":     false,
		"http://api.tes":               false,
		"http://api.test:8080/v1":      false,
		"https://api.test/v1":          false,
		"":                             false,
	} {
		t.Run(given, func(t *testing.T) {
			g := NewWithT(t)
			found, elsewhere, err := Abandoned(dir, given)
			g.Expect(err).NotTo(HaveOccurred())
			if !matches {
				g.Expect(found).To(BeEmpty())
				g.Expect(elsewhere).To(Equal([]string{base}))
				return
			}
			g.Expect(elsewhere).To(BeEmpty())
			g.Expect(found).To(HaveLen(1))
			g.Expect(found[0].Close()).To(Succeed())
		})
	}
}

func TestCutOffAtEveryByte(t *testing.T) {
	g := NewWithT(t)
	data, dir := sample(t), t.TempDir()
	headerLength := bytes.IndexByte(data, '\n')
	for length := range len(data) {
		path := plant(t, dir, "a", data[:length])
		if length < headerLength {
			g.Expect(Abandoned(dir, base)).To(BeEmpty())
			g.Expect(path).NotTo(BeAnExistingFile())
			continue
		}
		j := adoptOne(t, dir)
		want := append(j.Outstanding(), Resource{Path: "/after"})
		g.Expect(j.Created(0, Resource{Path: "/after"})).To(Succeed())
		g.Expect(j.Close()).To(Succeed())
		j = adoptOne(t, dir)
		g.Expect(j.Outstanding()).To(Equal(want), "cut at %d", length)
		g.Expect(j.Close()).To(Succeed())
	}
}

func TestUnreadableJournals(t *testing.T) {
	head := `{"version":1,"baseUrl":"http://api.test/v1"}` + "\n"
	for text, want := range map[string]string{
		`{"version":4,"run":{}}` + "\n":        ":1: the journal has version 4",
		"somebody's notes":                     ":1: the journal is damaged",
		`{"version":1}` + "\n":                 ":1: the journal is damaged",
		head + "{\"crea\n{\"settled\":1}\n":    ":2: the journal is damaged",
		head + "{}\n":                          ":2: the journal is damaged",
		head + `{"created":{"path":"@other"}}`: ":2: the journal is damaged",
	} {
		t.Run(text, func(t *testing.T) {
			g := NewWithT(t)
			dir := t.TempDir()
			bad := plant(t, dir, "a", []byte(text))
			plant(t, dir, "b", sample(t))
			found, _, err := Abandoned(dir, base)
			g.Expect(err).To(MatchError(HavePrefix(bad + want)))
			g.Expect(found).To(HaveLen(1))
			g.Expect(found[0].Close()).To(Succeed())
			g.Expect(os.ReadFile(bad)).To(BeEquivalentTo(text))
		})
	}
}

func TestKilledProcess(t *testing.T) {
	g := NewWithT(t)
	if dir := os.Getenv("JOURNAL_TEST_FOLDER"); dir != "" {
		j := New(dir, base, "child")
		defer j.Close()
		g.Expect(j.Created(0, sampleBook())).To(Succeed())
		fmt.Println("created")
		g.Expect(io.ReadAll(os.Stdin)).To(BeEmpty())
		return
	}
	dir := folder(t)
	g.Expect(Abandoned(dir, base)).To(BeEmpty())
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestKilledProcess$")
	child.Env = append(os.Environ(), "JOURNAL_TEST_FOLDER="+dir)
	g.Expect(child.StdinPipe()).NotTo(BeNil())
	output, err := child.StdoutPipe()
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(child.Start()).To(Succeed())
	g.Expect(bufio.NewReader(output).ReadString('\n')).To(Equal("created\n"))

	g.Expect(Abandoned(dir, base)).To(BeEmpty())
	g.Expect(child.Process.Kill()).To(Succeed())
	g.Expect(child.Wait()).NotTo(Succeed())
	g.Expect(adoptOne(t, dir).Outstanding()).To(Equal([]Resource{sampleBook()}))
}

// What replay accepts must read the same once it is cut back and appended to.
func FuzzReplay(f *testing.F) {
	f.Add(sample(f))
	f.Add(sample(f)[:200])
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, second Journal
		if first.replay(data) != nil || first.header.Version == 0 {
			return
		}
		g := NewWithT(t)
		g.Expect(normalise(first.BaseURL())).To(Equal(first.BaseURL()))
		g.Expect(second.replay(slices.Concat(data[:first.size], []byte("\n{\"settled\":-1}\n")))).To(Succeed())
		g.Expect(second.ledger).To(Equal(first.ledger))
	})
}
