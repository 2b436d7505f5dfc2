package suites

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/run"
	"github.com/apiconform/apiconform/reports"
)

// RunCommand is Run inside a Ginkgo suite of its own, which prints nothing. The exit code is that suite's verdict:
// 0 if its assertions hold, 1 for findings or too little coverage, and 2 if it could not judge.
// Ginkgo allows one suite in a process, so this is for a command's main function.
func (p *Plan) RunCommand(ctx context.Context) (report *reports.Report, exitCode int, err error) {
	return runSuite(ctx, p.plan, p.plan.Execute)
}

// RunSuite is RunCommand without the exit code.
func (p *Plan) RunSuite(ctx context.Context) (*reports.Report, error) {
	report, _, err := p.RunCommand(ctx)
	return report, err
}

const (
	exitConforms = 0
	exitFindings = 1
	exitUnjudged = 2
)

// mostSpecs is where the command's own suite goes from an It for each case to
// one for each operation. A spec costs about 8 KB, and nobody sees these.
const mostSpecs = 1500

// commandSuite is the Ginkgo suite of one run of the command.
type commandSuite struct {
	plan *run.Plan
	// execute makes the run and its clean-up once. Later calls wait for that.
	execute   func() (*reports.Report, error)
	interrupt func()

	concluded sync.Once
	exitCode  int
	err       error
}

func runSuite(ctx context.Context, p *run.Plan, execute func(context.Context) (*reports.Report, error)) (*reports.Report, int, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &commandSuite{plan: p, interrupt: cancel, execute: sync.OnceValues(func() (*reports.Report, error) { return execute(ctx) })}
	s.declare()
	formatter.ColorableStdOut = io.Discard
	suite, reporter := types.NewDefaultSuiteConfig(), types.NewDefaultReporterConfig()
	suite.Timeout, suite.GracePeriod, reporter.Succinct = never, never, true
	ginkgo.RunSpecs(noTest{}, "apiconform", suite, reporter)
	// After repeated interrupts Ginkgo abandons its nodes, even those that report. The clean-up must still be waited for.
	s.conclude(func() int { return s.report().Verdict().ExitCode })
	return s.report(), s.exitCode, s.err
}

// noTest stands in for the *testing.T that RunSpecs wants. All it is told is that the suite
// failed; the reporting node also learns how, which decides between the exit codes 1 and 2.
type noTest struct{}

func (noTest) Fail() {}

func (s *commandSuite) report() *reports.Report {
	r, _ := s.execute()
	return r
}

func (s *commandSuite) declare() {
	_, total := s.plan.Progress()
	ginkgo.Describe("apiconform", func() {
		declareService(s.plan, func(ctx context.Context) {
			defer context.AfterFunc(ctx, s.interrupt)()
			s.report()
		}, func(o *run.OperationCases) {
			if total > mostSpecs {
				ginkgo.It(inert.Line(o.Name()), func() { s.assertCases(o.Results()...) })
				return
			}
			declareCases(o, func(o *run.OperationCases, checkID string) {
				result, _ := resultOf(o, checkID)
				s.assertCases(result)
			})
		})
	})
	// These are reporting nodes because Ginkgo runs no spec after an interrupt.
	ginkgo.ReportAfterSuite("the run as a whole", func(suite ginkgo.Report) {
		interrupted := len(suite.SpecialSuiteFailureReasons) > 0
		if interrupted {
			s.interrupt()
		}
		if r := s.report(); interrupted || !casesDecide(r) {
			attach(r)
			assertRun(r)
		}
	})
	ginkgo.ReportAfterSuite("the exit code and the report files", func(suite ginkgo.Report) {
		s.conclude(func() int { return s.verdict(suite) })
	})
}

func (s *commandSuite) assertCases(results ...reports.Result) {
	attach(results)
	for _, result := range results {
		assertCase(result, s.report().Run.FailOn)
	}
}

// attach hands what a node is about to judge on to the reporting nodes.
func attach[T []reports.Result | *reports.Report](judged T) {
	ginkgo.AddReportEntry("judged", judged, ginkgo.ReportEntryVisibilityNever)
}

// verdict turns the suite's failures into an exit code. Findings outweigh errors, and the run as a whole outweighs both.
func (s *commandSuite) verdict(suite ginkgo.Report) int {
	code, r := exitConforms, s.report()
	isFinding := func(result reports.Result) bool {
		return result.Outcome == reports.Fail || result.Outcome == r.Run.FailOn
	}
	for _, failed := range suite.SpecReports.WithState(types.SpecStateFailed | types.SpecStatePanicked) {
		if failed.State == types.SpecStatePanicked {
			// This is a fault of apiconform's. The report must not look green beside the exit code.
			r.Run.Aborted = "internal error: " + failed.Failure.ForwardedPanic
			return r.Verdict().ExitCode
		}
		for _, entry := range failed.ReportEntries {
			switch judged := entry.GetRawValue().(type) {
			case *reports.Report:
				code = judged.Verdict().ExitCode
			case []reports.Result:
				if slices.ContainsFunc(judged, isFinding) {
					code = exitFindings
				}
			}
		}
		code = cmp.Or(code, exitUnjudged)
	}
	return code
}

// conclude settles the exit code and writes the report files, unless that has been done.
func (s *commandSuite) conclude(verdict func() int) {
	r, err := s.execute()
	s.concluded.Do(func() {
		s.exitCode = verdict()
		if s.err = errors.Join(err, s.plan.WriteReports(r)); s.err != nil {
			s.exitCode = exitUnjudged
		}
	})
}
