package suites_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"github.com/apiconform/apiconform/suites"
)

// teamSuite is the test binary of another module, which uses this one as a team would.
type teamSuite string

// buildTeamSuite compiles testdata/team and the Go code of docs/library.md, offline.
// It inherits GOFLAGS, so it reuses what is compiled, and has the race detector under `make race`.
func buildTeamSuite(t *testing.T) teamSuite {
	g := gomega.NewWithT(t)
	root, err := filepath.Abs("..")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(root, name))
		g.Expect(err).NotTo(gomega.HaveOccurred())
		return strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	const module = "github.com/apiconform/apiconform"
	files := map[string]string{
		"go.sum": read("go.sum"),
		"go.mod": strings.Replace(read("go.mod"), module, "shop.test/shop", 1) + fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, root),
	}
	for i, block := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read("docs/library.md"), -1) {
		files[fmt.Sprintf("manual%d_test.go", i)] = block[1]
	}
	dir := t.TempDir()
	g.Expect(os.CopyFS(dir, os.DirFS("testdata/team"))).To(gomega.Succeed())
	for name, text := range files {
		g.Expect(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)).To(gomega.Succeed())
	}
	binary := filepath.Join(dir, "shop.exe")
	build := exec.Command("go", "test", "-c", "-vet=off", "-o", binary)
	build.Dir, build.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	output, err := build.CombinedOutput()
	g.Expect(err).NotTo(gomega.HaveOccurred(), string(output))
	return teamSuite(binary)
}

// suiteRun is one process of the team's suite.
type suiteRun struct {
	*exec.Cmd
	output strings.Builder
	report types.Report
}

func (s teamSuite) command(t *testing.T, test string, flags ...string) *suiteRun {
	r := &suiteRun{Cmd: exec.CommandContext(t.Context(), string(s), "-test.run=^"+test+"$", "-ginkgo.no-color", "-ginkgo.json-report=ginkgo.json")}
	r.Args, r.Dir, r.Env = append(r.Args, flags...), t.TempDir(), os.Environ()
	r.Stdout, r.Stderr = &r.output, &r.output
	return r
}

func (s teamSuite) mounting(t *testing.T, configs []suites.Config, flags ...string) *suiteRun {
	text, err := json.Marshal(configs) //nolint:staticcheck // These configs have no Extra, whose functions JSON cannot hold.
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	r := s.command(t, "TestMounts", flags...)
	r.Env = append(r.Env, "CONFIGS="+string(text))
	return r
}

// want runs the suite, unless it is running, and holds it to these failed specs.
func (r *suiteRun) want(t *testing.T, failed ...any) {
	t.Helper()
	g := gomega.NewWithT(t)
	if r.Process == nil {
		g.Expect(r.Start()).To(gomega.Succeed())
	}
	err := r.Wait()
	output := r.output.String()
	g.Expect(output).NotTo(gomega.ContainSubstring("DATA RACE"))
	g.Expect(err != nil).To(gomega.Equal(len(failed) > 0), output)
	text, err := os.ReadFile(filepath.Join(r.Dir, "ginkgo.json"))
	g.Expect(err).NotTo(gomega.HaveOccurred(), output)
	var all []types.Report
	g.Expect(json.Unmarshal(text, &all)).To(gomega.Succeed())
	r.report = all[0]
	g.Expect(r.specs(types.SpecStateFailureStates)).To(gomega.ConsistOf(failed...), output)
}

func (r *suiteRun) specs(state types.SpecState) []string {
	var names []string
	for _, spec := range r.report.SpecReports.WithLeafNodeType(types.NodeTypeIt).WithState(state) {
		names = append(names, spec.FullText())
	}
	return names
}

// failure is the message of the first spec that failed.
func (r *suiteRun) failure() string {
	return r.report.SpecReports.WithState(types.SpecStateFailureStates)[0].Failure.Message
}
