//go:build shipping

package release

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/onsi/gomega"
	"go.yaml.in/yaml/v3"

	"github.com/apiconform/apiconform/fixtures/bookshop"
)

const actionlint = "github.com/rhysd/actionlint/cmd/actionlint@v1.7.12"

func TestActionlint(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	repository := shell{dir: t.TempDir()}
	repository.run(t, "git init -q && mkdir -p .github/workflows")
	workflows := filepath.Join(repository.dir, ".github/workflows")
	// Named as a local action, its metadata and the inputs given to it are checked.
	writeFile(t, filepath.Join(repository.dir, "action.yml"), readFile(t, shipped.clone, "action.yml"))
	examples, _ := filepath.Glob(filepath.Join(shipped.clone, "examples/github/*.yml"))
	g.Expect(examples).NotTo(gomega.BeEmpty())
	for _, example := range examples {
		writeFile(t, filepath.Join(workflows, filepath.Base(example)), strings.ReplaceAll(readFile(t, example), actionName, "./"))
	}
	writeFile(t, filepath.Join(workflows, "action.yml"), actionAsWorkflow(t))
	repository.run(t, "go run "+actionlint)
}

// actionAsWorkflow puts the action's steps where actionlint reads steps.
func actionAsWorkflow(t *testing.T) string {
	type object = map[string]any
	inputs := object{}
	for name := range readAction(t).Inputs {
		inputs[name] = object{"type": "string"}
	}
	runs := decode[struct{ Runs object }](t, readFile(t, shipped.clone, "action.yml")).Runs
	text, err := yaml.Marshal(object{
		"on":   object{"workflow_call": object{"inputs": inputs}},
		"jobs": object{"action": object{"runs-on": "ubuntu-latest", "steps": runs["steps"]}},
	})
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	return string(text)
}

func TestGitHubShards(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	url := serveDemo(t, "--fault "+fault)
	r := newRunner(t, url)
	shard := readJob(t, "shards.yml", "shard")
	for _, index := range shard.Strategy.Matrix.Shard {
		r.context["matrix.shard"], r.context["strategy.job-total"] = index, strconv.Itoa(len(shard.Strategy.Matrix.Shard))
		g.Expect(r.job(shard)).To(gomega.BeZero())
	}
	g.Expect(filepath.Join(r.temp, "summary")).NotTo(gomega.BeAnExistingFile())
	g.Expect(r.job(readJob(t, "shards.yml", "merge"))).To(gomega.Equal(1))
	g.Expect(r.summary()).To(gomega.ContainSubstring(faultCheck))
	wantWholeRun(t, r.workspace, url)
}

func TestGitHubNightly(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	nightly := readJob(t, "nightly.yml", "nightly")
	r := newRunner(t, serveDemo(t, ""))
	g.Expect(r.job(nightly)).To(gomega.BeZero())
	r.context["vars.API_URL"] = serveDemo(t, "--fault "+fault)
	g.Expect(r.job(nightly)).To(gomega.Equal(1))
	g.Expect(r.summary()).To(gomega.MatchRegexp(`[1-9]\d* new`))
}

func TestGitHubReleaseGate(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	gate := readJob(t, "release-gate.yml", "gate")
	url := serveDemo(t, "")
	r := newRunner(t, url)
	repository := shell{dir: r.workspace, env: variables{"URL": url}}
	repository.run(t, `git init -q && curl -fsS --noproxy '*' "$URL/openapi.json" >openapi.yaml && git add . && git commit -qm First && git tag v1`)
	g.Expect(r.job(gate)).To(gomega.BeZero())

	repository.run(t, "git commit -qm Second --allow-empty && git tag v2")
	r.context["vars.API_URL"] = serveDemo(t, "--fault no-gzip")
	g.Expect(r.job(gate)).To(gomega.Equal(1))
	g.Expect(r.env).To(gomega.HaveKeyWithValue("APICONFORM_AGAINST", "released.yaml"))
	g.Expect(r.summary()).To(gomega.ContainSubstring("--fail-on warn"))
}

func TestActionTakesInputsAsText(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	r := newRunner(t, serveDemo(t, ""))
	const text = "$(touch ran);`touch ran`"
	g.Expect(r.step(step{Uses: actionName, With: variables{"base-url": "${{ vars.API_URL }}", "spec": text, "args": "--checks " + text}})).To(gomega.Equal(2))
	g.Expect(filepath.Join(r.workspace, "ran")).NotTo(gomega.BeAnExistingFile())
}

func TestActionBuildsWithTheNewestPatchOfGo(t *testing.T) {
	minor := regexp.MustCompile(`(?m)^go (\d+\.\d+)`).FindStringSubmatch(readFile(t, shipped.clone, "go.mod"))[1]
	gomega.NewWithT(t).Expect(readAction(t).Runs.Steps).To(gomega.ContainElement(gomega.HaveField("With", gomega.And(
		gomega.HaveKeyWithValue("go-version", minor+".x"), gomega.HaveKeyWithValue("check-latest", "true")))))
}

func TestActionLeavesTheJobItsGo(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	for _, toolchain := range []string{"", "path"} {
		r := newRunner(t, "")
		r.env["GOTOOLCHAIN"] = toolchain
		g.Expect(r.step(step{Uses: actionName, With: variables{"args": "--help"}})).To(gomega.BeZero())
		g.Expect(r.env).To(gomega.HaveKeyWithValue("GOTOOLCHAIN", toolchain))
		g.Expect(r.step(step{Run: `test "$(command -v go)" = "$(go env GOROOT)/bin/go"`})).To(gomega.BeZero())
	}
}

func TestActionCleansUpAfterAKilledRun(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	shop, err := bookshop.New(bookshop.Options{})
	g.Expect(err).NotTo(gomega.HaveOccurred())
	before := shop.Snapshot()
	midway := make(chan struct{})
	var held atomic.Bool
	// The first DELETE never arrives, so a record of the run's is there when it is killed.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodDelete && held.CompareAndSwap(false, true) {
			close(midway)
			<-r.Context().Done()
			return
		}
		shop.ServeHTTP(w, r)
	}))
	defer server.Close()

	r := newRunner(t, server.URL)
	steps := r.enter(variables{"base-url": server.URL, "header": authorization, "args": "--workers 1 --checks contract/status --request-timeout 10m"})
	prepare, probe, clean := steps[:len(steps)-2], steps[len(steps)-2], steps[len(steps)-1]
	g.Expect(r.steps(prepare)).To(gomega.BeZero())
	running := r.shell(probe).command(probe.Run)
	g.Expect(running.Start()).To(gomega.Succeed())
	defer running.Process.Kill() //nolint:errcheck // It is gone already, unless the test failed.
	g.Eventually(midway, "5m").Should(gomega.BeClosed())
	g.Expect(running.Process.Kill()).To(gomega.Succeed())
	g.Expect(running.Wait()).NotTo(gomega.Succeed())
	g.Expect(shop.Snapshot()).NotTo(gomega.Equal(before))

	g.Expect(r.step(clean)).To(gomega.BeZero())
	g.Expect(shop.Snapshot()).To(gomega.Equal(before))
}
