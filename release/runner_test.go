//go:build shipping

package release

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
)

// actionName is how the examples name the action.
const actionName = "apiconform/apiconform@main"

type step struct {
	Uses, Run, If    string
	With, Env        variables
	WorkingDirectory string `yaml:"working-directory"`
	ContinueOnError  bool   `yaml:"continue-on-error"`
}

type job struct {
	Env      variables
	Steps    []step
	Strategy struct{ Matrix struct{ Shard []string } }
}

type action struct {
	Inputs map[string]struct{ Default string }
	Runs   job
}

func readAction(t *testing.T) action {
	return decode[action](t, readFile(t, shipped.clone, "action.yml"))
}

func readJob(t *testing.T, workflow, name string) job {
	return decode[struct{ Jobs map[string]job }](t, readFile(t, shipped.clone, "examples/github", workflow)).Jobs[name]
}

// runner plays GitHub's for the shell steps of a job and of the action. It
// leaves out other actions: jobs share a workspace in place of artifacts and caches.
type runner struct {
	t               *testing.T
	workspace, temp string
	// context holds what expressions can name; env and path are what steps hand on.
	context, env variables
	path         string
}

func newRunner(t *testing.T, serviceURL string) *runner {
	return &runner{t: t, workspace: t.TempDir(), temp: t.TempDir(), env: variables{}, path: os.Getenv("PATH"), context: variables{
		"vars.API_URL": serviceURL, "secrets.API_TOKEN": bookshop.Token, "github.action_path": shipped.clone, "github.action_ref": tag,
	}}
}

var expression = regexp.MustCompile(`\$\{\{ (.*?) \}\}`)

// expand evaluates expressions that are names joined by ||.
func (r *runner) expand(text string) string {
	return expression.ReplaceAllStringFunc(text, func(whole string) string {
		for name := range strings.SplitSeq(expression.FindStringSubmatch(whole)[1], " || ") {
			value, known := r.context[name]
			if variable, ok := strings.CutPrefix(name, "env."); ok {
				value, known = r.env[variable], true
			}
			if !known {
				r.t.Fatalf("the test cannot evaluate %s", whole)
			}
			if value != "" {
				return value
			}
		}
		return ""
	})
}

func (r *runner) expandAll(v variables) variables {
	expanded := variables{}
	for name, value := range v {
		expanded[name] = r.expand(value)
	}
	return expanded
}

// job returns the exit code of the first step that failed.
func (r *runner) job(j job) int {
	r.env = r.expandAll(j.Env)
	return r.steps(j.Steps)
}

func (r *runner) steps(steps []step) (failed int) {
	for _, s := range steps {
		if strings.HasPrefix(s.If, "${{ cancelled()") || failed != 0 && s.If == "" {
			continue
		}
		if code := r.step(s); failed == 0 && !s.ContinueOnError {
			failed = code
		}
	}
	return failed
}

func (r *runner) step(s step) int {
	switch {
	case s.Uses == actionName:
		return r.steps(r.enter(s.With))
	case strings.HasPrefix(s.Uses, "actions/setup-go@"):
		r.setUpGo()
		return 0
	case s.Uses != "":
		return 0
	}
	code, _ := r.shell(s).try(r.t, s.Run)
	for line := range strings.Lines(readFile(r.t, r.temp, "env")) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		r.env[name] = value
	}
	for line := range strings.Lines(readFile(r.t, r.temp, "path")) {
		r.path = strings.TrimSpace(line) + string(os.PathListSeparator) + r.path
	}
	return code
}

// setUpGo leaves behind what actions/setup-go does: GOTOOLCHAIN, and another go at the front of PATH.
func (r *runner) setUpGo() {
	program, err := exec.LookPath("go")
	if err != nil {
		r.t.Fatal(err)
	}
	bin := r.t.TempDir()
	if err := os.Symlink(program, filepath.Join(bin, "go")); err != nil {
		r.t.Fatal(err)
	}
	r.env["GOTOOLCHAIN"], r.path = "local", bin+string(os.PathListSeparator)+r.path
}

// enter sets the action's inputs, and returns its steps.
func (r *runner) enter(with variables) []step {
	a := readAction(r.t)
	for name, input := range a.Inputs {
		r.context["inputs."+name] = input.Default
	}
	for name, value := range r.expandAll(with) {
		r.context["inputs."+name] = value
	}
	return a.Runs.Steps
}

func (r *runner) shell(s step) shell {
	if expression.MatchString(s.Run) {
		r.t.Fatalf("a value reaches the shell as code rather than through env:\n%s", s.Run)
	}
	env := r.env.with(r.expandAll(s.Env)).with(variables{"PATH": r.path, "RUNNER_TEMP": r.temp})
	for name, file := range (variables{"GITHUB_ENV": "env", "GITHUB_PATH": "path"}) {
		env[name] = filepath.Join(r.temp, file)
		writeFile(r.t, env[name], "")
	}
	env["GITHUB_STEP_SUMMARY"] = filepath.Join(r.temp, "summary")
	return shell{dir: filepath.Join(r.workspace, r.expand(s.WorkingDirectory)), env: env, program: []string{"bash", "--noprofile", "--norc", "-eo", "pipefail"}}
}

func (r *runner) summary() string { return readFile(r.t, r.temp, "summary") }
