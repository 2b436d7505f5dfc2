package journal

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/sync/errgroup"
)

const base = "http://api.test/v1"

func folder(t *testing.T) string { return filepath.Join(t.TempDir(), ".apiconform") }

func sampleBook() Resource {
	return Resource{Path: "/v1/books/a%2Fb", Query: "force=1&hard=1", Header: map[string]string{"If-Match": "*"},
		Operation: "DELETE /books/{id}", Marks: map[string]string{"title": "r1-a"}}
}

func sample(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/version1.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestWritesVersion3(t *testing.T) {
	g := NewWithT(t)
	j := New(folder(t), "HTTP://user:secret@API.test:80/v1/?key=secret#top", "r1")
	j.NoteSpec("api/openapi.yaml")
	g.Expect(j.Intend(Intent{"POST /books", "/v1/books", map[string]string{"title": "r1-a"}})).To(Equal(1))
	g.Expect(j.Created(1, sampleBook())).To(Succeed())
	g.Expect(j.Settled(1)).To(Succeed())
	g.Expect(j.Created(0, Resource{Path: "/v1/tags/7"})).To(Succeed())
	g.Expect(j.Removed("/v1/tags/7")).To(Succeed())
	g.Expect(j.Intend(Intent{Operation: "POST /tags", Path: "/v1/tags"})).To(Equal(2))
	for _, id := range []string{"8", "9"} {
		read := &Request{Operation: "POST /tag/find", Path: "/v1/tag/find", Body: `{"id":` + id + `}`}
		g.Expect(j.Created(0, Resource{Operation: "POST /tag/del", Path: "/v1/tag/del", Body: `{"ids":[` + id + `]}`, Read: read})).To(Succeed())
	}
	g.Expect(j.Removed(j.Outstanding()[1].Address())).To(Succeed())
	g.Expect(j.Outstanding()).To(HaveExactElements(sampleBook(), HaveField("Body", `{"ids":[9]}`)))
	stored, err := os.ReadFile("testdata/version3.jsonl")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(os.ReadFile(j.File())).To(Equal(stored))
	g.Expect(j.Close()).To(Succeed())
}

func TestReadsVersions2And3(t *testing.T) {
	for name, spec := range map[string]string{"version2.jsonl": "", "version3.jsonl": "api/openapi.yaml"} {
		g, dir := NewWithT(t), t.TempDir()
		stored, err := os.ReadFile(filepath.Join("testdata", name))
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(os.WriteFile(filepath.Join(dir, name), stored, 0o600)).To(Succeed())
		journals, _, err := Abandoned(dir, "http://api.test/v1")
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(journals).To(HaveLen(1))
		g.Expect(journals[0].Spec()).To(Equal(spec))
		g.Expect(journals[0].Outstanding()).To(HaveExactElements(sampleBook(), HaveField("Read.Body", `{"id":9}`)))
		g.Expect(journals[0].Close()).To(Succeed())
	}
}

func TestFolderComesAndGoes(t *testing.T) {
	g := NewWithT(t)
	dir := folder(t)
	j := New(dir, base, "r1")
	g.Expect(j.Removed("/unknown")).To(Succeed())
	g.Expect(j.Settled(0)).To(Succeed())
	g.Expect(dir).NotTo(BeAnExistingFile())

	g.Expect(j.Created(0, Resource{Path: "/a"})).To(Succeed())
	g.Expect(os.ReadFile(filepath.Join(dir, ".gitignore"))).To(ContainSubstring("\n*\n"))
	g.Expect(j.Removed("/a")).To(Succeed())
	g.Expect(j.Close()).To(Succeed())
	g.Expect(j.Close()).To(Succeed())
	g.Expect(j.Created(0, Resource{Path: "/late"})).To(MatchError(os.ErrClosed))
	g.Expect(dir).NotTo(BeAnExistingFile())
}

func TestForeignFilesStay(t *testing.T) {
	for _, name := range []string{".gitignore", "notes.txt"} {
		g := NewWithT(t)
		path := filepath.Join(t.TempDir(), name)
		g.Expect(os.WriteFile(path, []byte("mine"), 0o600)).To(Succeed())
		j := New(filepath.Dir(path), base, "r1")
		g.Expect(j.Intend(Intent{})).To(Equal(1))
		g.Expect(j.Settled(1)).To(Succeed())
		g.Expect(j.Close()).To(Succeed())
		g.Expect(j.File()).NotTo(BeAnExistingFile())
		g.Expect(os.ReadFile(path)).To(BeEquivalentTo("mine"))
	}
}

func TestUnsettledCreateKeepsFile(t *testing.T) {
	g := NewWithT(t)
	j := New(folder(t), base, "r1")
	g.Expect(j.Intend(Intent{})).To(Equal(1))
	g.Expect(j.Close()).To(Succeed())
	g.Expect(j.File()).To(BeARegularFile())
}

func TestOutstanding(t *testing.T) {
	g := NewWithT(t)
	j := New(folder(t), base, "r1")
	defer j.Close()
	a, b, one, two := Resource{Path: "/a"}, Resource{Path: "/b"}, Resource{Path: "/q", Query: "id=1"}, Resource{Path: "/q", Query: "id=2"}
	for _, r := range []Resource{a, b, one, two, a} {
		g.Expect(j.Created(0, r)).To(Succeed())
	}
	g.Expect(j.Outstanding()).To(Equal([]Resource{a, b, one, two}))
	g.Expect(j.Removed("/a")).To(Succeed())
	g.Expect(j.Created(0, a)).To(Succeed())
	g.Expect(j.Removed("/q?id=1")).To(Succeed())
	g.Expect(j.Outstanding()).To(Equal([]Resource{b, two, a}))
	g.Expect(j.Removed("/q")).To(Succeed())
	g.Expect(j.Created(0, Resource{Path: "@other.test/"})).NotTo(Succeed())
	g.Expect(j.Outstanding()).To(Equal([]Resource{b, a}))
}

func TestUnwritable(t *testing.T) {
	g := NewWithT(t)
	blocked := folder(t)
	g.Expect(os.WriteFile(blocked, nil, 0o600)).To(Succeed())
	for _, j := range []*Journal{New(blocked, base, "r1"), New(folder(t), "no URL", "r1")} {
		g.Expect(j.Intend(Intent{})).Error().To(MatchError(ContainSubstring(j.File())))
		g.Expect(j.InFlight()).To(BeEmpty())
		g.Expect(j.Created(0, Resource{Path: "/a"})).NotTo(Succeed())
		g.Expect(j.Outstanding()).To(HaveLen(1))
		g.Expect(j.Close()).To(Succeed())
	}
}

func TestConcurrentEntries(t *testing.T) {
	g := NewWithT(t)
	dir := folder(t)
	j := New(dir, base, "r1")
	var group errgroup.Group
	for range 50 {
		group.Go(func() error {
			ticket, err := j.Intend(Intent{})
			if err != nil {
				return err
			}
			return j.Created(ticket, Resource{Path: fmt.Sprint("/", ticket)})
		})
	}
	g.Expect(group.Wait()).To(Succeed())
	g.Expect(j.Close()).To(Succeed())
	again := adoptOne(t, dir)
	g.Expect(again.Outstanding()).To(And(HaveLen(50), Equal(j.Outstanding())))
	g.Expect(again.InFlight()).To(HaveLen(50))
}

// Runs that begin and end in one folder must neither fail nor pass for dead.
func TestRunsShareFolder(t *testing.T) {
	dir := folder(t)
	var group errgroup.Group
	for range 4 {
		group.Go(func() error {
			for range 50 {
				if err := shortRun(dir); err != nil {
					return err
				}
			}
			return nil
		})
	}
	NewWithT(t).Expect(group.Wait()).To(Succeed())
}

func shortRun(dir string) error {
	j := New(dir, base, "r")
	if err := j.Created(0, Resource{Path: "/a"}); err != nil {
		return err
	}
	if found, _, err := Abandoned(dir, base); err != nil || len(found) > 0 {
		return fmt.Errorf("found %d journals: %w", len(found), err)
	}
	if err := j.Removed("/a"); err != nil {
		return err
	}
	return j.Close()
}
