//go:build shipping

// Package release tests what is shipped: the archive, `go install`, the action and the CI examples.
package release

import (
	"bufio"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/onsi/gomega"
	"go.yaml.in/yaml/v3"

	"github.com/apiconform/apiconform/reports"
)

const tag = "v0.0.1"

// shipped is set up once, by TestMain.
var shipped struct {
	// clone is a clone of the working tree, committed and tagged.
	clone string
	// unpacked is the folder that came out of the host's archive.
	unpacked string
}

func TestMain(m *testing.M) {
	scratch, err := os.MkdirTemp("", "apiconform-shipping-")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(scratch)
	shipped.clone = filepath.Join(scratch, "clone")
	shipped.unpacked = filepath.Join(scratch, fmt.Sprintf("apiconform_%s_%s_%s", tag, runtime.GOOS, runtime.GOARCH))
	output, err := shell{dir: "..", env: variables{"SCRATCH": scratch, "TAG": tag, "HOST": runtime.GOOS + "/" + runtime.GOARCH}}.command(`
		git init -q --bare "$SCRATCH/origin.git"
		origin() { git --git-dir="$SCRATCH/origin.git" --work-tree=. "$@"; }
		origin add -A
		origin commit -qm "The working tree"
		origin tag "$TAG"
		cd "$SCRATCH"
		git clone -q "file://$SCRATCH/origin.git" clone
		make -C clone dist VERSION= PLATFORMS="$HOST"
		tar -xzf clone/dist/*.tar.gz`).CombinedOutput()
	if err != nil {
		os.RemoveAll(scratch)
		log.Fatalf("%v\n%s", err, output)
	}
	m.Run()
}

type variables map[string]string

func (v variables) with(more variables) variables {
	all := variables{}
	maps.Copy(all, v)
	maps.Copy(all, more)
	return all
}

// shell runs scripts in a folder, with the unpacked apiconform on its PATH.
type shell struct {
	dir string
	env variables
	// program is sh unless it is set.
	program []string
}

func (s shell) command(script string) *exec.Cmd {
	program := s.program
	if program == nil {
		program = []string{"sh", "-e"}
	}
	cmd := exec.Command(program[0], append(program[1:len(program):len(program)], "-c", script)...)
	cmd.Dir, cmd.Env = s.dir, os.Environ()
	usual := variables{
		"PATH": shipped.unpacked + string(os.PathListSeparator) + os.Getenv("PATH"), "CGO_ENABLED": "0",
		// What is shipped has to ask for -trimpath itself.
		"GOFLAGS":           strings.ReplaceAll(os.Getenv("GOFLAGS"), "-trimpath", ""),
		"GIT_CONFIG_GLOBAL": os.DevNull, "GIT_AUTHOR_NAME": "test", "GIT_AUTHOR_EMAIL": "test@shop.test",
		"GIT_COMMITTER_NAME": "test", "GIT_COMMITTER_EMAIL": "test@shop.test",
	}
	for name, value := range usual.with(s.env) {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	return cmd
}

// try returns a script's exit code and output.
func (s shell) try(t *testing.T, script string) (int, string) {
	t.Helper()
	cmd := s.command(script)
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	t.Logf("$ %s\n%s", script, output)
	return cmd.ProcessState.ExitCode(), string(output)
}

// run returns the output of a script that must succeed.
func (s shell) run(t *testing.T, script string) string {
	t.Helper()
	code, output := s.try(t, script)
	if code != 0 {
		t.Fatalf("exit code %d", code)
	}
	return output
}

// serveDemo returns the URL of `apiconform demo --serve`, with these flags.
func serveDemo(t *testing.T, flags string) string {
	t.Helper()
	g := gomega.NewWithT(t)
	cmd := shell{dir: t.TempDir()}.command("exec apiconform demo --serve 127.0.0.1:0 " + flags)
	stdout, err := cmd.StdoutPipe()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(cmd.Start()).To(gomega.Succeed())
	t.Cleanup(func() {
		g.Expect(cmd.Process.Signal(os.Interrupt)).To(gomega.Succeed())
		g.Expect(cmd.Wait()).To(gomega.Succeed())
	})
	line, err := bufio.NewReader(stdout).ReadString('\n')
	g.Expect(err).NotTo(gomega.HaveOccurred())
	return regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(line)
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	return string(text)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	gomega.NewWithT(t).Expect(os.WriteFile(path, []byte(text), 0o600)).To(gomega.Succeed())
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	gomega.NewWithT(t).Expect(yaml.Unmarshal([]byte(text), &value)).To(gomega.Succeed())
	return value
}

func readReport(t *testing.T, path ...string) *reports.Report {
	t.Helper()
	report, err := reports.Read(filepath.Join(path...))
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	return report
}
