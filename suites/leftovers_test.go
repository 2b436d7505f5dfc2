package suites_test

import (
	"net/http"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func TestReportsAreWrittenBeforeASlowCleanUpAndAfterIt(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	shop, text := testrun.NewShop(t, bookshop.Options{})
	path, baseline := filepath.Join(t.TempDir(), "report.json"), filepath.Join(t.TempDir(), "baseline.yaml")
	var plan atomic.Pointer[suites.Plan]
	var interim atomic.Pointer[reports.Report]
	// Once all cases are done, each DELETE waits until there is a report. One that comes before the clean-up has to give up.
	config := testrun.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if p := plan.Load(); p != nil && req.Method == http.MethodDelete {
			giveUp := time.Now().Add(5 * time.Second)
			for done, total := p.Progress(); done == total && interim.Load() == nil && time.Now().Before(giveUp); time.Sleep(20 * time.Millisecond) {
				if r, err := reports.Read(path); err == nil {
					g.Expect(baseline).NotTo(BeAnExistingFile())
					interim.Store(r)
				}
			}
		}
		shop.ServeHTTP(w, req)
	}), text, testrun.Checks("lifecycle/create"), func(c *suites.Config) {
		c.JSON, c.Baseline, c.UpdateBaseline, c.FailOnLeftovers, c.RequestTimeout = path, baseline, true, true, time.Minute
	})
	p, err := suites.NewPlan(testrun.Context(t), config)
	g.Expect(err).NotTo(HaveOccurred())
	plan.Store(p)
	g.Expect(p.Run(t.Context())).To(suites.Conform())

	g.Expect(interim.Load()).NotTo(BeNil())
	g.Expect(interim.Load().Verdict()).To(And(HaveField("ExitCode", 2), HaveField("Reason", ContainSubstring("apiconform clean"))))
	g.Expect(interim.Load().Summary.Pass).To(BeNumerically(">", 0))
	g.Expect(reports.Read(path)).To(suites.Conform())
	g.Expect(baseline).To(BeAnExistingFile())
}
