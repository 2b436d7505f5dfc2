//go:build shipping

package release

import (
	"crypto/sha256"
	"debug/buildinfo"
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/onsi/gomega"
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

func TestOtherSystemsPassVet(t *testing.T) {
	t.Parallel()
	for _, system := range []string{"windows", "darwin"} {
		shell{dir: "..", env: variables{"GOOS": system}}.run(t, "go vet ./cmd/apiconform")
	}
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
