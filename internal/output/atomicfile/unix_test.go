//go:build unix

package atomicfile_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
	. "github.com/onsi/gomega"
)

func TestModes(t *testing.T) {
	g := NewWithT(t)
	t.Chdir(t.TempDir())
	g.Expect(os.WriteFile("usual", nil, 0o666)).To(Succeed())
	usual, err := os.Stat("usual")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(atomicfile.Write("report", text("a"))).To(Succeed())
	g.Expect(os.Stat("report")).To(HaveField("Mode()", usual.Mode()))

	g.Expect(os.Chmod("report", 0o600)).To(Succeed())
	g.Expect(atomicfile.Write("report", text("b"))).To(Succeed())
	g.Expect(os.Stat("report")).To(HaveField("Mode()", os.FileMode(0o600)))
}

func TestLinksAreFollowedAndKept(t *testing.T) {
	g := NewWithT(t)
	t.Chdir(t.TempDir())
	g.Expect(os.MkdirAll("deep/down", 0o777)).To(Succeed())
	for link, target := range map[string]string{"folder": "deep/down", "deep/down/second": "../report", "first": "folder/second", "loop": "loop"} {
		g.Expect(os.Symlink(target, link)).To(Succeed())
	}
	for _, content := range []string{"while the link dangles", "once it does not"} {
		g.Expect(atomicfile.Write("first", text(content))).To(Succeed())
		g.Expect(os.ReadFile("deep/report")).To(BeEquivalentTo(content))
		g.Expect(os.Readlink("first")).To(Equal("folder/second"))
	}
	g.Expect(atomicfile.Check("loop")).To(MatchError(ContainSubstring("symbolic links")))
}

func TestRedirectedStandardOutputIsAddedTo(t *testing.T) {
	g := NewWithT(t)
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	g.Expect(err).NotTo(HaveOccurred())
	defer log.Close()
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = log

	fmt.Print("before ")
	g.Expect(atomicfile.Check("/dev/stdout")).To(Succeed())
	g.Expect(atomicfile.Write("/dev/stdout", text("report"))).To(Succeed())
	fmt.Print(" after")
	g.Expect(os.ReadFile(log.Name())).To(BeEquivalentTo("before report after"))
}

func TestPipeIsWrittenTo(t *testing.T) {
	g := NewWithT(t)
	r, w, err := os.Pipe()
	g.Expect(err).NotTo(HaveOccurred())
	defer r.Close()
	g.Expect(atomicfile.Write(fmt.Sprint("/dev/fd/", w.Fd()), text("report"))).To(Succeed())
	g.Expect(w.Close()).To(Succeed())
	g.Expect(io.ReadAll(r)).To(BeEquivalentTo("report"))
}
