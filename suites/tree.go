package suites

import (
	"cmp"
	"context"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/run"
	"github.com/apiconform/apiconform/reports"
)

// never stands for no time limit: a clean-up must not be cut short by a clock.
const never = 365 * 24 * time.Hour

// declareService adds the service's container to the one that is being built. Its BeforeAll makes the whole run, on a
// pool of goroutines: Ginkgo runs specs one at a time, and a baseline can only be applied to all results together.
func declareService(p *run.Plan, execute func(context.Context), declareOperation func(*run.OperationCases)) {
	body := func() {
		ginkgo.BeforeAll(execute, ginkgo.GracePeriod(never))
		for _, o := range p.Operations() {
			declareOperation(o)
		}
	}
	// Ginkgo allows ContinueOnFailure on the outermost Ordered container only.
	if ginkgo.CurrentTreeConstructionNodeReport().IsInOrderedContainer {
		ginkgo.Describe(title(p), ginkgo.Ordered, body)
		return
	}
	// Ordered keeps the cases in the process that sends their requests, under `ginkgo -p` too.
	ginkgo.Describe(title(p), ginkgo.Ordered, ginkgo.ContinueOnFailure, body)
}

func title(p *run.Plan) string { return inert.Line(cmp.Or(p.About().Title, "the service")) }

// declareCases adds a container for an operation, with an It for each of its cases.
func declareCases(o *run.OperationCases, assert func(o *run.OperationCases, checkID string)) {
	ginkgo.Describe(inert.Line(o.Name()), ginkgo.Label(o.Labels()...), func() {
		for _, c := range o.Cases {
			ginkgo.It(c.Check.ID, ginkgo.Label(c.Labels()...), func() { assert(o, c.Check.ID) })
		}
	})
}

func resultOf(o *run.OperationCases, checkID string) (reports.Result, bool) {
	for _, result := range o.Results() {
		if result.Check == checkID {
			return result, true
		}
	}
	return reports.Result{}, false
}

// assertCase fails the running spec unless a result passes the gate.
func assertCase(result reports.Result, failOn reports.Outcome) {
	g := gomega.NewGomega(ginkgo.Fail)
	g.Expect(result).To(Conform())
	if failOn == reports.Warn {
		g.Expect(result).NotTo(HaveFinding(result.Check))
	}
}

// assertRun fails the running node unless the run as a whole passes the gate.
func assertRun(r *reports.Report) { gomega.NewGomega(ginkgo.Fail).Expect(r).To(Conform()) }

// casesDecide reports whether the specs of the cases give the run's verdict by themselves. They do not
// where it stopped early, reached nothing or fails on its leftovers, nor where no case is at fault but its coverage may be too low.
func casesDecide(r *reports.Report) bool {
	s := r.Summary
	return r.Run.Aborted == "" && !leftoversDecide(r) && s.Reached > 0 && (s.Fail+s.Error > 0 || s.Warn > 0 && r.Run.FailOn == reports.Warn)
}

func leftoversDecide(r *reports.Report) bool { return r.Run.FailOnLeftovers && len(r.Leftovers) > 0 }
