package suites

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/onsi/ginkgo/v2/extensions/globals"
	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

// inOwnProcess runs the test again in a new process, and reports whether this is that one.
// A Ginkgo suite takes over the signals of its process, and refuses some flags of `go test`.
func inOwnProcess(t *testing.T) bool {
	if os.Getenv("OWN_PROCESS") == t.Name() {
		return true
	}
	t.Parallel()
	cmd := exec.Command(os.Args[0], "-test.run", "^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "OWN_PROCESS="+t.Name())
	output, err := cmd.CombinedOutput()
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), "%s", output)
	return false
}

// planOf plans two cases for each of some reads, all of which pass.
func planOf(t *testing.T, operations int, c Config) *Plan {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, "{}")
	}))
	t.Cleanup(server.Close)
	spec := "openapi: 3.0.3\ninfo: {title: t, version: '1'}\npaths:\n"
	for i := range operations {
		spec += "  /shelf" + strconv.Itoa(i) + ": {get: {responses: {'200': {description: ok, content: {application/json: {schema: {type: object}}}}}}}\n"
	}
	c.BaseURL, c.Spec, c.Stdin, c.JournalDir = server.URL, "-", strings.NewReader(spec), t.TempDir()
	c.Checks = []string{"contract/status", "contract/schema"}
	p, err := NewPlan(t.Context(), c)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return p
}

// judge runs the command's suite on a report that edit has changed.
func judge(t *testing.T, p *Plan, edit func(*reports.Report)) (*reports.Report, int, error) {
	globals.Reset()
	return runSuite(t.Context(), p.plan, func(ctx context.Context) (*reports.Report, error) {
		r, err := p.plan.Execute(ctx)
		edit(r)
		r.Tally()
		return r, err
	})
}

func TestTheSuiteAndTheReportGiveTheSameVerdict(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	g, seen := NewWithT(t), map[int]bool{}
	outcomes := []reports.Outcome{reports.Pass, reports.Fail, reports.Warn, reports.Skip, reports.Error, reports.Known}
	runs := map[string]func(*reports.Report){
		"whole":        func(*reports.Report) {},
		"aborted":      func(r *reports.Report) { r.Run.Aborted = "it was interrupted" },
		"low coverage": func(r *reports.Report) { r.Operations[0].Reached, r.Run.MinCoverage = false, 90 },
		"unreached":    func(r *reports.Report) { r.Operations[0].Reached, r.Operations[1].Reached = false, false },
		"idle shard": func(r *reports.Report) {
			r.Operations[0].Reached, r.Operations[1].Reached, r.Run.Shard = false, false, &reports.Shard{Index: 1, Count: 2}
		},
	}
	p := planOf(t, 2, Config{})
	sound, err := p.plan.Execute(t.Context())
	g.Expect(err).NotTo(HaveOccurred())
	for name, edit := range runs {
		for _, failOn := range []reports.Outcome{reports.Fail, reports.Warn} {
			for i := range len(outcomes) * len(outcomes) {
				first, last := outcomes[i/len(outcomes)], outcomes[i%len(outcomes)]
				// The copy shares its results with the plan's operations.
				r := *sound
				r.Operations, r.Run.FailOn = slices.Clone(r.Operations), failOn
				r.Results[0].Outcome, r.Results[len(r.Results)-1].Outcome = first, last
				edit(&r)
				r.Tally()
				want := r.Verdict().ExitCode
				globals.Reset()
				_, code, err := runSuite(t.Context(), p.plan, func(context.Context) (*reports.Report, error) { return &r, nil })
				g.Expect(code, err).To(Equal(want), "%s, --fail-on %s, %s and %s", name, failOn, first, last)
				seen[code] = true
			}
		}
	}
	g.Expect(seen).To(HaveLen(3))
}

func TestAFindingOutweighsAnErrorInOneSpec(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	for second, want := range map[reports.Outcome]int{reports.Pass: exitUnjudged, reports.Fail: exitFindings} {
		r, code, _ := judge(t, planOf(t, mostSpecs/2+1, Config{}), func(r *reports.Report) {
			r.Results[0].Outcome, r.Results[1].Outcome = reports.Error, second
		})
		NewWithT(t).Expect([]int{code, r.Verdict().ExitCode}).To(HaveEach(want))
	}
}

func TestTheExitCodeComesFromTheSpecs(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	// The specs see the failure, and the report is given results without it.
	p := planOf(t, 2, Config{})
	r, code, _ := judge(t, p, func(r *reports.Report) {
		r.Results[0].Outcome = reports.Fail
		r.Results = r.Results[1:]
	})
	NewWithT(t).Expect([]int{code, r.Verdict().ExitCode}).To(Equal([]int{exitFindings, exitConforms}))
}

func TestAFileThatCannotBeWrittenIsNoPass(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	path := filepath.Join(t.TempDir(), "report.json")
	_, code, err := judge(t, planOf(t, 2, Config{JSON: path}), func(*reports.Report) { _ = os.Mkdir(path, 0o700) })
	g := NewWithT(t)
	g.Expect(err).To(MatchError(ContainSubstring("report.json")))
	g.Expect(code).To(Equal(exitUnjudged))
}
