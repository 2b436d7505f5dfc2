package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
	. "github.com/onsi/gomega"
)

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

func TestWriteReplacesInOneStep(t *testing.T) {
	g := NewWithT(t)
	path := filepath.Join(t.TempDir(), "a", "b", "report")
	g.Expect(atomicfile.Write(path, text("old"))).To(Succeed())
	g.Expect(atomicfile.Write(path, func(w io.Writer) error {
		err := text("fresh")(w)
		g.Expect(os.ReadFile(path)).To(BeEquivalentTo("old"))
		return err
	})).To(Succeed())
	g.Expect(os.ReadFile(path)).To(BeEquivalentTo("fresh"))
	g.Expect(os.ReadDir(filepath.Dir(path))).To(HaveLen(1))
}

func TestFailedWriteChangesNothing(t *testing.T) {
	g := NewWithT(t)
	path, broken := filepath.Join(t.TempDir(), "report"), errors.New("broken")
	g.Expect(atomicfile.Write(path, text("old"))).To(Succeed())
	g.Expect(atomicfile.Write(path, func(w io.Writer) error { return errors.Join(text("half")(w), broken) })).To(MatchError(broken))
	g.Expect(os.ReadFile(path)).To(BeEquivalentTo("old"))
	g.Expect(os.ReadDir(filepath.Dir(path))).To(HaveLen(1))
}

func TestCheckLeavesNothing(t *testing.T) {
	g := NewWithT(t)
	folder := t.TempDir()
	g.Expect(atomicfile.Check(filepath.Join(folder, "a", "b", "report"))).To(Succeed())
	g.Expect(os.ReadDir(folder)).To(BeEmpty())
}

func TestUnwritablePaths(t *testing.T) {
	g := NewWithT(t)
	folder := t.TempDir()
	file := filepath.Join(folder, "file")
	g.Expect(atomicfile.Write(file, text(""))).To(Succeed())
	for _, path := range []string{"", folder, folder + "/absent/", filepath.Join(file, "below")} {
		named := MatchError(And(HavePrefix("cannot write "+path+": "), Not(ContainSubstring("draft"))))
		g.Expect(atomicfile.Check(path)).To(named)
		g.Expect(atomicfile.Write(path, text("a"))).To(named)
	}
}
