//go:build shipping

package release

import (
	"crypto/sha256"
	"debug/buildinfo"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/onsi/gomega"
	"golang.org/x/tools/go/packages"
)

func TestArchive(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	archive := filepath.Base(shipped.unpacked) + ".tar.gz"
	sum := sha256.Sum256([]byte(readFile(t, shipped.clone, "dist", archive)))
	g.Expect(readFile(t, shipped.clone, "dist", "SHA256SUMS")).To(gomega.Equal(fmt.Sprintf("%x  %s\n", sum, archive)))

	for _, name := range []string{"README.md", "docs/install.md", "completions/_apiconform", "completions/apiconform.fish", "completions/apiconform.ps1"} {
		g.Expect(readFile(t, shipped.unpacked, name)).To(gomega.ContainSubstring("apiconform"))
	}
	binary := filepath.Join(shipped.unpacked, "apiconform")
	info, err := buildinfo.ReadFile(binary)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(info.Settings).To(gomega.ContainElements(debug.BuildSetting{Key: "CGO_ENABLED", Value: "0"}, debug.BuildSetting{Key: "-trimpath", Value: "true"}))
	wantWorking(t, binary)
}

// wantWorking runs a binary outside any checkout.
func wantWorking(t *testing.T, binary string) {
	t.Helper()
	elsewhere := shell{dir: t.TempDir(), env: variables{"BINARY": binary}}
	g := gomega.NewWithT(t)
	g.Expect(elsewhere.run(t, `"$BINARY" version`)).To(gomega.Equal("apiconform " + tag + "\n"))
	g.Expect(elsewhere.run(t, `"$BINARY" demo`)).To(gomega.ContainSubstring("(exit 0)"))
}

func TestDistRefusesBadSettings(t *testing.T) {
	t.Parallel()
	for setting, message := range map[string]string{"VERSION=v1/2": "VERSION=v1.2.0", "PLATFORMS=linux": "no platform 'linux'"} {
		code, output := shell{dir: shipped.clone}.try(t, "make dist "+setting)
		g := gomega.NewWithT(t)
		g.Expect(code).NotTo(gomega.BeZero())
		g.Expect(output).To(gomega.ContainSubstring(message))
	}
}

func TestGoInstall(t *testing.T) {
	t.Parallel()
	bin := t.TempDir()
	// These flags let it share the compiled packages with `make dist`, and read the tag whatever GOFLAGS says.
	shell{dir: shipped.clone, env: variables{"GOBIN": bin}}.run(t, "go install -trimpath -buildvcs=true ./cmd/apiconform")
	wantWorking(t, filepath.Join(bin, "apiconform"))
}

// To vet for another system, Go compiles every dependency for it, which takes minutes. So the command is
// type-checked from source, and vetted only if it has a file there that `make lint` does not vet here.
func TestOtherSystemsPassVet(t *testing.T) {
	t.Parallel()
	here := ownFiles(t, runtime.GOOS, 0)
	for _, system := range []string{"windows", "darwin"} {
		there := ownFiles(t, system, packages.NeedTypes|packages.NeedSyntax)
		if slices.ContainsFunc(there, func(file string) bool { return !slices.Contains(here, file) }) {
			shell{dir: "..", env: variables{"GOOS": system}}.run(t, "go vet ./cmd/apiconform")
		}
	}
}

// ownFiles loads the command and its tests for a system, and returns the files that are this module's.
func ownFiles(t *testing.T, system string, mode packages.LoadMode) (files []string) {
	g := gomega.NewWithT(t)
	roots, err := packages.Load(&packages.Config{
		Mode: mode | packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule,
		Dir:  "..", Tests: true, Env: append(os.Environ(), "GOOS="+system, "CGO_ENABLED=0"),
	}, "./cmd/apiconform")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	for p := range packages.Postorder(roots) {
		g.Expect(p.Errors).To(gomega.BeEmpty(), "%s on %s", p.ID, system)
		// The main package of a test is generated, and differs between systems.
		if p.Module != nil && p.Module.Main && !strings.HasSuffix(p.ID, ".test") {
			files = append(files, p.GoFiles...)
		}
	}
	g.Expect(files).NotTo(gomega.BeEmpty())
	return files
}

// Building the image needs a Docker engine, so only its compile step is run.
func TestDockerfileCompiles(t *testing.T) {
	t.Parallel()
	step := regexp.MustCompile(`(?m)^RUN (.* go build (?:.*\\\n)*.*)$`).FindStringSubmatch(readFile(t, shipped.clone, "Dockerfile"))
	gomega.NewWithT(t).Expect(step).NotTo(gomega.BeNil())
	shell{dir: shipped.clone, env: variables{"TARGETOS": runtime.GOOS, "TARGETARCH": runtime.GOARCH, "VERSION": tag}}.run(t, step[1])
	wantWorking(t, filepath.Join(shipped.clone, "bin", "apiconform"))
}

func TestBashCompletesACheck(t *testing.T) {
	t.Parallel()
	// The first function stands in for the one that the script needs of the package bash-completion.
	output := shell{dir: shipped.unpacked, program: []string{"bash"}}.run(t, `
		_get_comp_words_by_ref() { words=(apiconform run --checks method/allow-) cword=3 cur=${words[3]} prev=${words[2]}; }
		source completions/apiconform.bash
		__start_apiconform 2>/dev/null
		echo "${COMPREPLY[@]}"`)
	gomega.NewWithT(t).Expect(output).To(gomega.Equal("method/allow-header\n"))
}
