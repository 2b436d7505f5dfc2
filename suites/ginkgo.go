package suites

import (
	"cmp"
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

// This file is the only one that declares Ginkgo nodes.

// Mount adds a service's cases to the Ginkgo suite that is being built: a
// container for each operation, an It for each check. The service must be up
// already, since the tree follows from its spec. Like Describe, it returns a
// value so that it can be called as `var _ = suites.Mount(...)`.
func Mount(c Config) bool {
	p, err := NewPlan(context.Background(), c)
	if err != nil {
		return ginkgo.It("apiconform plans its cases", func() { ginkgo.Fail(err.Error()) })
	}
	baseline, _ := p.config.baseline() // NewPlan has read it once.
	t := &tree{Plan: p, ctx: context.Background(), mounted: true, baseline: baseline}
	return t.declare()
}

// RunSuite is Run inside a Ginkgo suite of its own, which prints nothing.
// Ginkgo allows one suite in a process, so this is for a command's main function.
func (p *Plan) RunSuite(ctx context.Context) (*reports.Report, error) {
	t := &tree{Plan: p, ctx: ctx}
	t.declare()
	formatter.ColorableStdOut = io.Discard
	suite, reporter := types.NewDefaultSuiteConfig(), types.NewDefaultReporterConfig()
	// --max-time ends a run in order; a clean-up must never be cut short by a clock.
	const never = 365 * 24 * time.Hour
	suite.Timeout, suite.GracePeriod, reporter.Succinct = never, never, true
	ginkgo.RunSpecs(verdictFromReport{}, "apiconform", suite, reporter)
	// Ginkgo runs no node for an empty shard, and after a second interrupt no clean-up node.
	if t.execution == nil {
		return p.Run(ctx)
	}
	return t.wrapUp()
}

// verdictFromReport ignores Ginkgo's verdict: the report has the same one, and the reasons.
type verdictFromReport struct{}

func (verdictFromReport) Fail() {}

// tree turns a plan into Ginkgo nodes.
type tree struct {
	*Plan
	ctx      context.Context
	mounted  bool
	baseline *reports.Baseline

	execution *execution
	wrapUp    func() (*reports.Report, error)
}

// mostSpecs is where the command's own suite goes from an It for each case to
// one for each operation. A spec costs about 8 KB, and nobody sees these.
const mostSpecs = 1500

func (t *tree) declare() bool {
	_, total := t.Progress()
	title := cmp.Or(t.service.Graph.Document.Title, "the service")
	// Ordered keeps the cases in the process that sends their requests, under `ginkgo -p` too.
	return ginkgo.Describe(title, ginkgo.Ordered, ginkgo.ContinueOnFailure, ginkgo.Label("apiconform"), func() {
		ginkgo.BeforeAll(t.begin)
		for _, s := range t.subjects {
			if total > mostSpecs && !t.mounted {
				ginkgo.It(s.Name(), func(ctx ginkgo.SpecContext) { t.assert(ctx, s, "") })
				continue
			}
			ginkgo.Describe(s.Name(), ginkgo.Label(s.labels()...), func() {
				for _, c := range s.cases {
					ginkgo.It(c.Check.ID, ginkgo.Label(c.labels()...), func(ctx ginkgo.SpecContext) { t.assert(ctx, s, c.Check.ID) })
				}
			})
		}
	})
}

func (t *tree) begin() {
	if t.mounted {
		t.followSuiteFilters()
	}
	t.execution = t.start(t.ctx)
	t.wrapUp = sync.OnceValues(t.execution.finish)
	ginkgo.DeferCleanup(func() {
		if ginkgo.CurrentSpecReport().State.Is(types.SpecStateInterrupted | types.SpecStateTimedout | types.SpecStateAborted) {
			t.execution.stop(errInterrupted)
		}
		report, err := t.wrapUp()
		if !t.mounted {
			return
		}
		g := gomega.NewGomega(ginkgo.Fail)
		g.Expect(err).NotTo(gomega.HaveOccurred())
		for _, left := range report.Leftovers {
			ginkgo.AddReportEntry("left on the service", left.Resource+": "+left.Reason)
		}
		// Findings have failed their own specs. This catches a run that was green by accident.
		if report.Summary.Fail+report.Summary.Warn+report.Summary.Error == 0 || report.Summary.Reached == 0 || report.Run.MinCoverage > 0 {
			g.Expect(report).To(Conform())
		}
	})
}

// followSuiteFilters drops the cases that the suite's --label-filter, --focus
// and --skip leave out, before any of them is sent.
func (t *tree) followSuiteFilters() {
	suite, _ := ginkgo.GinkgoConfiguration()
	current := ginkgo.CurrentSpecReport()
	above := len(current.ContainerHierarchyTexts) - 1
	outerText := strings.Join(current.ContainerHierarchyTexts[:above], " ")
	outerLabels := slices.Concat(current.ContainerHierarchyLabels[:above]...)
	byLabel, err := types.ParseLabelFilter(suite.LabelFilter)
	matches := func(patterns []string, text string) bool {
		found, _ := regexp.MatchString(strings.Join(patterns, "|"), text)
		return found
	}
	runs := func(labels []string, text string) bool {
		return byLabel(labels) && matches(suite.FocusStrings, text) && (len(suite.SkipStrings) == 0 || !matches(suite.SkipStrings, text))
	}
	// The suite's own labels and title cannot be seen from here. If they decide, nothing is dropped.
	if err != nil || !runs(current.Labels(), current.FullText()) || suite.LabelFilter == "" && len(suite.FocusStrings)+len(suite.SkipStrings) == 0 {
		return
	}
	t.narrow(func(s *subject, c *planned) bool {
		return runs(slices.Concat(outerLabels, s.labels(), c.labels()), outerText+" "+s.Name()+" "+c.Check.ID)
	})
}

// assert waits for a subject, and holds one of its results, or with "" all, to the gate.
func (t *tree) assert(ctx context.Context, s *subject, checkID string) {
	if len(s.cases) == 0 {
		ginkgo.Skip("the suite's filters leave this operation out")
	}
	select {
	case <-s.done:
	case <-ctx.Done():
		t.execution.stop(errInterrupted)
		return
	}
	g := gomega.NewGomega(ginkgo.Fail)
	for _, result := range s.results {
		if checkID != "" && result.Check != checkID {
			continue
		}
		if t.baseline != nil {
			one := reports.Report{Results: []reports.Result{result}}
			one.Results[0].Findings = slices.Clone(result.Findings)
			t.baseline.Apply(&one, time.Now())
			result = one.Results[0]
		}
		if result.Outcome == reports.Skip && t.mounted {
			ginkgo.Skip(result.Message + "; lifted by " + result.Remedy)
		}
		g.Expect(result).To(conformAt(reports.Outcome(t.config.FailOn)))
	}
}
