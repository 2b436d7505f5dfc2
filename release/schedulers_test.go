//go:build shipping

package release

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/reports"
)

// A fault that shows in several shards, and the check that finds it.
const (
	fault      = "no-allow-header"
	faultCheck = "method/allow-header"
)

const authorization = "Authorization: Bearer " + bookshop.Token

// wantWholeRun holds the merged reports in a workspace to the verdicts of a run without shards.
func wantWholeRun(t *testing.T, workspace, url string) {
	t.Helper()
	g := gomega.NewWithT(t)
	whole := shell{dir: t.TempDir(), env: variables{"APICONFORM_BASE_URL": url, "APICONFORM_HEADER": authorization}}
	code, _ := whole.try(t, "apiconform run --json whole.json")
	g.Expect(code).To(gomega.Equal(1))
	outcomes := func(r *reports.Report) map[string]reports.Outcome {
		byCase := map[string]reports.Outcome{}
		for _, result := range r.Results {
			byCase[result.Check+" "+result.Operation] = result.Outcome
		}
		return byCase
	}
	g.Expect(outcomes(readReport(t, workspace, "out/report.json"))).To(gomega.BeComparableTo(outcomes(readReport(t, whole.dir, "whole.json"))))
	g.Expect(readFile(t, workspace, "out/junit.xml")).To(gomega.ContainSubstring("<failure"))
}

type gitLabJob struct {
	Parallel    int
	Variables   variables
	Script      []string
	AfterScript []string `yaml:"after_script"`
	Artifacts   struct{ Reports struct{ JUnit string } }
}

func TestGitLabShards(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	jobs := decode[map[string]gitLabJob](t, readFile(t, shipped.clone, "examples/gitlab/shards.yml"))
	shard, merge := jobs["api-shard"], jobs["api-merge"]
	project := variables{"API_URL": serveDemo(t, "--fault "+fault), "API_TOKEN": bookshop.Token}
	env := variables{"CI": "true", "CI_NODE_TOTAL": strconv.Itoa(shard.Parallel)}
	for name, value := range shard.Variables {
		env[name] = os.Expand(value, func(name string) string { return project[name] })
	}
	workspace := t.TempDir()
	for i := range shard.Parallel {
		node := shell{dir: workspace, env: env.with(variables{"CI_NODE_INDEX": strconv.Itoa(i + 1)})}
		code, _ := node.try(t, strings.Join(shard.Script, "\n"))
		g.Expect(code).To(gomega.BeElementOf(0, 1))
		node.run(t, strings.Join(shard.AfterScript, "\n"))
	}
	code, _ := shell{dir: workspace}.try(t, strings.Join(merge.Script, "\n"))
	g.Expect(code).To(gomega.Equal(1))
	g.Expect(filepath.Join(workspace, merge.Artifacts.Reports.JUnit)).To(gomega.BeARegularFile())
	wantWholeRun(t, workspace, project["API_URL"])
}

type kubernetesJob struct {
	Completions int
	Template    struct {
		Spec struct {
			Containers []struct {
				Command, Args []string
				Env           []struct{ Name string }
			}
		}
	}
}

// readKubernetesJob reads the last document of a manifest.
func readKubernetesJob(t *testing.T, name string) kubernetesJob {
	documents := strings.Split(readFile(t, shipped.clone, "examples/kubernetes", name), "\n---\n")
	return decode[struct{ Spec kubernetesJob }](t, documents[len(documents)-1]).Spec
}

// pod runs the job's container, with the values that its variables have in the cluster.
func (j kubernetesJob) pod(t *testing.T, volume string, cluster, injected variables) (int, string) {
	container := j.Template.Spec.Containers[0]
	gomega.NewWithT(t).Expect(container.Command).To(gomega.Equal([]string{"sh", "-ec"}))
	env := variables{}
	for _, v := range container.Env {
		env[v.Name] = cluster[v.Name]
	}
	return shell{dir: volume, env: env.with(injected)}.try(t, container.Args[0])
}

func TestKubernetesShards(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	shards, merge := readKubernetesJob(t, "shards.yaml"), readKubernetesJob(t, "merge.yaml")
	cluster := variables{"APICONFORM_BASE_URL": serveDemo(t, "--fault "+fault), "APICONFORM_HEADER": authorization}
	volume := t.TempDir()
	runThenMerge := func(pods int) (int, string) {
		for i := range pods {
			code, _ := shards.pod(t, volume, cluster, variables{"JOB_COMPLETION_INDEX": strconv.Itoa(i)})
			g.Expect(code).To(gomega.BeElementOf(0, 1))
		}
		return merge.pod(t, volume, cluster, nil)
	}
	code, _ := runThenMerge(shards.Completions)
	g.Expect(code).To(gomega.Equal(1))
	wantWholeRun(t, volume, cluster["APICONFORM_BASE_URL"])

	code, output := runThenMerge(shards.Completions - 1)
	g.Expect(code).To(gomega.Equal(2))
	g.Expect(output).To(gomega.ContainSubstring("is missing"))
}
