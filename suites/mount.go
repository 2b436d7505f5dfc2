package suites

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/run"
	"github.com/apiconform/apiconform/reports"
)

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
		p, err := run.NewPlan(context.Background(), c.options())
		if err != nil {
			ginkgo.It("plans its cases", func() { ginkgo.Fail(inert.Block(err.Error())) })
			return
		}
		m := &mount{plan: p, har: har, around: ginkgo.CurrentTreeConstructionNodeReport()}
		declareService(p, m.run, func(o *run.OperationCases) { declareCases(o, m.assert) })
	})
}

// mount is a plan in a team's suite.
type mount struct {
	plan *run.Plan
	har  string
	// around describes the containers that hold the service's own.
	around types.ConstructionNodeReport

	once   sync.Once
	report *reports.Report
	err    error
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
		ginkgo.AddReportEntry(left.State()+" on the service", inert.Line(left.Resource+": "+left.Reason))
	}
	// The suite's filters may have left only cases about the whole service, which reach no operation.
	filtered := m.report.Summary.Operations == 0 && m.report.Run.Aborted == "" && !leftoversDecide(m.report)
	if ctx.Err() == nil && !filtered && !casesDecide(m.report) {
		assertRun(m.report)
	}
}

func (m *mount) send(ctx context.Context) (err error) {
	p := m.plan
	m.followSuiteFilters()
	if err := p.OpenHAR(m.har); err != nil {
		return err
	}
	p.RestartClock()
	m.report, err = p.Run(ctx)
	return err
}

func (m *mount) assert(o *run.OperationCases, checkID string) {
	result, sent := resultOf(o, checkID)
	if !sent {
		ginkgo.Fail("This case was not sent: the filter selects it by the title or a label given to RunSpecs, which Mount cannot see. Put that on a container around Mount.")
	}
	assertCase(result, m.report.Run.FailOn)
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
	m.plan.Narrow(func(o *run.OperationCases, c *run.PlannedCase) bool {
		texts := slices.Concat(m.around.ContainerHierarchyTexts, []string{title(m.plan), inert.Line(o.Name()), c.Check.ID})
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
