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

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/run"
	"github.com/apiconform/apiconform/reports"
)

// This file is the only one that declares Ginkgo nodes.

// never stands for no time limit: a clean-up must not be cut short by a clock.
const never = 365 * 24 * time.Hour

// Mount adds a service's cases to the Ginkgo suite that is being built: a
// container for each operation, an It for each check. Call it before RunSpecs,
// at the top level or inside a container.
//
// The tree follows from the service's spec, so the service must be up when
// RunSpecs is called, which is before any BeforeSuite. The cases that the
// suite's filters select are all sent, and cleaned up after, in one BeforeAll.
//
// Like Describe, it returns a value so that it can be called as `var _ = suites.Mount(...)`.
func Mount(c Config) bool {
	// Ginkgo enters a container only once RunSpecs is called, so nothing is sent while packages are initialised.
	return ginkgo.Describe("apiconform", ginkgo.Label("apiconform"), ginkgo.Offset(1), func() {
		// The archive is opened with the run: in a process that only builds the tree, nothing would close it.
		har := c.HAR
		c.HAR = ""
		p, err := NewPlan(context.Background(), c)
		if err != nil {
			ginkgo.It("plans its cases", func() { ginkgo.Fail(inert.Block(err.Error())) })
			return
		}
		m := &mount{plan: p, har: har, around: ginkgo.CurrentTreeConstructionNodeReport()}
		p.declare(m.run, func(o *run.OperationCases) { declareCases(o, m.assert) })
	})
}

// RunSuite is Run inside a Ginkgo suite of its own, which prints nothing.
// Ginkgo allows one suite in a process, so this is for a command's main function.
func (p *Plan) RunSuite(ctx context.Context) (*reports.Report, error) {
	started := sync.OnceValue(func() *run.Execution { return p.plan.Start(ctx) })
	assert := func(ctx context.Context, o *run.OperationCases, checkID string) {
		for _, result := range started().Results(ctx, o) {
			if checkID == "" || result.Check == checkID {
				hold(result, p.About().FailOn)
			}
		}
	}
	_, total := p.Progress()
	ginkgo.Describe("apiconform", func() {
		p.declare(func(context.Context) { started() }, func(o *run.OperationCases) {
			if total <= mostSpecs {
				declareCases(o, assert)
				return
			}
			ginkgo.It(o.Name(), func(ctx context.Context) { assert(ctx, o, "") })
		})
	})
	formatter.ColorableStdOut = io.Discard
	suite, reporter := types.NewDefaultSuiteConfig(), types.NewDefaultReporterConfig()
	suite.Timeout, suite.GracePeriod, reporter.Succinct = never, never, true
	ginkgo.RunSpecs(verdictFromReport{}, "apiconform", suite, reporter)
	// This is no clean-up node, since Ginkgo leaves those out after an interrupt between two specs.
	return started().Finish()
}

// mostSpecs is where the command's own suite goes from an It for each case to
// one for each operation. A spec costs about 8 KB, and nobody sees these.
const mostSpecs = 1500

// verdictFromReport ignores Ginkgo's verdict: the report has the same one, and the reasons.
type verdictFromReport struct{}

func (verdictFromReport) Fail() {}

// declare adds the service's container to the one that is being built.
func (p *Plan) declare(begin func(context.Context), declareOperation func(*run.OperationCases)) {
	body := func() {
		ginkgo.BeforeAll(begin, ginkgo.GracePeriod(never))
		for _, o := range p.plan.Operations() {
			declareOperation(o)
		}
	}
	// Ginkgo allows ContinueOnFailure on the outermost Ordered container only.
	if ginkgo.CurrentTreeConstructionNodeReport().IsInOrderedContainer {
		ginkgo.Describe(p.title(), ginkgo.Ordered, body)
		return
	}
	// Ordered keeps the cases in the process that sends their requests, under `ginkgo -p` too.
	ginkgo.Describe(p.title(), ginkgo.Ordered, ginkgo.ContinueOnFailure, body)
}

func (p *Plan) title() string {
	return inert.Line(cmp.Or(p.About().Title, "the service"))
}

func declareCases(o *run.OperationCases, assert func(ctx context.Context, o *run.OperationCases, checkID string)) {
	ginkgo.Describe(inert.Line(o.Name()), ginkgo.Label(o.Labels()...), func() {
		for _, c := range o.Cases {
			ginkgo.It(c.Check.ID, ginkgo.Label(c.Labels()...), func(ctx context.Context) { assert(ctx, o, c.Check.ID) })
		}
	})
}

func hold(result reports.Result, failOn reports.Outcome) {
	gomega.NewGomega(ginkgo.Fail).Expect(result).To(conformAt(failOn))
}

// mount is a plan in a team's suite.
type mount struct {
	plan *Plan
	har  string
	// around describes the containers that hold the service's own.
	around types.ConstructionNodeReport

	once    sync.Once
	report  *reports.Report
	err     error
	results map[string]reports.Result
}

// run makes the whole run before the first spec is judged. A run that went on
// beside the specs could not count on its clean-up: under --fail-fast, and after
// an interrupt between two specs, Ginkgo calls no AfterAll of a container that
// continues on failure. The team's own BeforeEach could disturb it, too.
func (m *mount) run(ctx context.Context) {
	// Under --flake-attempts a BeforeAll that failed is called again, but a plan runs once.
	m.once.Do(func() { m.err = m.send(ctx) })
	if m.err != nil {
		ginkgo.Fail(inert.Block(m.err.Error()))
	}
	for _, left := range m.report.Leftovers {
		ginkgo.AddReportEntry("left on the service", inert.Line(left.Resource+": "+left.Reason))
	}
	if ctx.Err() == nil && !m.specsSuffice() {
		gomega.NewGomega(ginkgo.Fail).Expect(m.report).To(Conform())
	}
}

func (m *mount) send(ctx context.Context) (err error) {
	p := m.plan.plan
	m.followSuiteFilters()
	if err := p.OpenHAR(m.har); err != nil {
		return err
	}
	p.RestartClock()
	m.report, err = p.Run(ctx)
	m.results = make(map[string]reports.Result, len(m.report.Results))
	for _, result := range m.report.Results {
		m.results[result.ID] = result
	}
	return err
}

// specsSuffice reports whether the specs alone give the run's verdict. They do
// not where it stopped early, reached nothing, or only fell short of its coverage.
func (m *mount) specsSuffice() bool {
	r := m.report
	switch {
	case r.Run.Aborted != "":
		return false
	case r.Summary.Operations == 0:
		return true
	case r.Summary.Reached == 0:
		return r.Verdict().ExitCode == 0
	}
	return r.Verdict().ExitCode == 0 || slices.ContainsFunc(r.Results, func(result reports.Result) bool { return fails(result, r.Run.FailOn) })
}

func (m *mount) assert(_ context.Context, o *run.OperationCases, checkID string) {
	result, sent := m.results[reports.CaseID(checkID, o.Name())]
	if !sent {
		ginkgo.Fail("This case was not sent: the filter selects it by the title or a label given to RunSpecs, which Mount cannot see. Put that on a container around Mount.")
	}
	hold(result, m.report.Run.FailOn)
	switch result.Outcome {
	case reports.Skip, reports.Known:
		ginkgo.Skip(describeResult(result))
	case reports.Warn:
		ginkgo.AddReportEntry("warning", describeResult(result))
	}
}

// followSuiteFilters drops the cases that the suite's --label-filter, --focus
// and --skip leave out, before any of them is sent.
func (m *mount) followSuiteFilters() {
	suite, _ := ginkgo.GinkgoConfiguration()
	if suite.LabelFilter == "" && len(suite.FocusStrings)+len(suite.SkipStrings) == 0 {
		return
	}
	selected := ginkgo.CurrentSpecReport()
	byLabel := labelFilter(suite.LabelFilter, selected.Labels())
	byText := textFilter(suite, selected.FullText())
	m.plan.plan.Narrow(func(o *run.OperationCases, c *run.PlannedCase) bool {
		texts := slices.Concat(m.around.ContainerHierarchyTexts, []string{m.plan.title(), inert.Line(o.Name()), c.Check.ID})
		return byLabel(slices.Concat(m.around.Labels(), o.Labels(), c.Labels())) &&
			byText(strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), " "))
	})
}

// labelFilter is Ginkgo's, which also counts the labels given to RunSpecs. No
// node can see those, so one is inferred: the word of the query that explains
// why a spec with these labels is selected.
func labelFilter(query string, selected []string) types.LabelFilter {
	// RunSpecs has refused a query that cannot be read.
	filter := types.MustParseLabelFilter(query)
	if filter(selected) {
		return filter
	}
	for _, word := range strings.FieldsFunc(query, func(r rune) bool { return strings.ContainsRune("&|!,()", r) }) {
		assuming := func(labels []string) bool { return filter(slices.Concat(labels, []string{strings.TrimSpace(word)})) }
		if assuming(selected) {
			return assuming
		}
	}
	return func([]string) bool { return true }
}

// textFilter is Ginkgo's, which matches the suite's title before a spec's text.
// No node can see that title, so a focus that the selected spec's text does not
// explain is taken to match it, and with it every spec.
func textFilter(suite types.SuiteConfig, selected string) func(string) bool {
	focus, skip := strings.Join(suite.FocusStrings, "|"), strings.Join(suite.SkipStrings, "|")
	// Ginkgo has compiled the same patterns.
	focused, skipped := regexp.MustCompile(focus), regexp.MustCompile(skip)
	byTitle := !focused.MatchString(" " + selected)
	return func(text string) bool {
		return (byTitle || focused.MatchString(" "+text)) && (skip == "" || !skipped.MatchString(" "+text))
	}
}
