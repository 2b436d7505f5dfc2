package npmcache

import (
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"
)

func TestInstallsOnlyWhatIsMissing(t *testing.T) {
	g, root := NewWithT(t), t.TempDir()
	for name, version := range map[string]string{Examples: pin(Examples), Prism: "0.0.1"} {
		dir := filepath.Join(root, "node_modules", name)
		g.Expect(os.MkdirAll(dir, 0o755)).To(Succeed())
		g.Expect(os.WriteFile(filepath.Join(dir, "package.json"), []byte(`{"version":"`+version+`"}`), 0o644)).To(Succeed())
	}
	var asked []string
	record := func(_ string, pinned []string) error {
		asked = append(asked, pinned...)
		return nil
	}

	g.Expect(ensure(root, []string{Examples}, record)).To(Equal(filepath.Join(root, "node_modules")))
	g.Expect(asked).To(BeEmpty())

	g.Expect(ensure(root, []string{Examples, Prism, Octokit}, record)).Error().NotTo(HaveOccurred())
	g.Expect(asked).To(Equal([]string{Prism + "@" + pin(Prism), Octokit + "@" + pin(Octokit)}))

	g.Expect(ensure(root, []string{"unpinned"}, record)).Error().To(MatchError(ContainSubstring("no pinned version")))
}
