package suites_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

var someFaults = bookshop.Options{Switches: []string{"no-allow-header", "accepts-null", "gzip-twice", "response-wrong-type", "accepts-too-long"}}

// verdicts are a report's outcomes and causes, which hold no times and no run-unique values.
func verdicts(r *reports.Report) []string {
	var lines []string
	for _, result := range r.Results {
		line := fmt.Sprint(result.ID, " ", result.Operation, " ", result.Check, " ", result.Outcome)
		for _, f := range result.Findings {
			line += "; " + f.Cause
		}
		lines = append(lines, line)
	}
	return lines
}

func TestMergedShardsGiveTheVerdictsOfOneRun(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	const shards = 3
	shop, text := testrun.NewShop(t, someFaults)
	config := testrun.Serve(t, shop, text)
	whole := testrun.Run(t, config)
	var parts []*reports.Report
	for i := range shards {
		config.Shard = fmt.Sprint(i+1, "/", shards)
		part := testrun.Run(t, config)
		g.Expect(len(part.Results)).To(BeNumerically("~", len(whole.Results)/shards, len(whole.Results)/8))
		parts = append(parts, part.Report)
	}
	merged, err := reports.Merge(parts...)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(verdicts(merged)).To(BeComparableTo(verdicts(whole.Report)))
	g.Expect(merged.Summary.Reached).To(Equal(whole.Summary.Reached))
	g.Expect(merged.Verdict()).To(Equal(whole.Verdict()))
}

func TestVerdictsDependOnNeitherSeedNorWorkers(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	workers := func(n int) testrun.Tweak { return func(c *suites.Config) { c.Workers = n } }
	first := testrun.Shop(t, someFaults, workers(1))
	again := testrun.Shop(t, someFaults, workers(32))
	g.Expect(first.Summary.Fail).To(BeNumerically(">=", len(someFaults.Switches)))
	g.Expect(verdicts(again.Report)).To(BeComparableTo(verdicts(first.Report)))
	g.Expect(again.Summary.Created).To(Equal(first.Summary.Created))
	g.Expect(verdicts(testrun.Shop(t, someFaults, seed(7)).Report)).To(BeComparableTo(verdicts(first.Report)))
}

func TestTheCapOnCreatesLeavesOutTheSameProbesAtAnyNumberOfWorkers(t *testing.T) {
	t.Parallel()
	for _, most := range []int{9, 20} {
		heldBack := func(n int) (cases []string) {
			r := testrun.Shop(t, bookshop.Options{}, workers(n), func(c *suites.Config) { c.MaxCreates = most })
			for _, result := range r.Results {
				if text := fmt.Sprint(result); strings.Contains(text, "--max-creates") {
					cases = append(cases, result.Check+" "+result.Operation)
				}
			}
			return cases
		}
		alone := heldBack(1)
		NewWithT(t).Expect(alone).NotTo(BeEmpty())
		NewWithT(t).Expect(heldBack(32)).To(Equal(alone), "with a cap of %d", most)
	}
}

func TestAtMostSixtyRequestsAnOperation(t *testing.T) {
	t.Parallel()
	s := testrun.Shop(t, bookshop.Options{}).Summary
	NewWithT(t).Expect(s.Requests).To(BeNumerically("<=", 60*s.Operations))
}

func TestAFilterMaySelectOnlyTheWholeService(t *testing.T) {
	t.Parallel()
	r := testrun.Shop(t, bookshop.Options{}, func(c *suites.Config) { c.LabelFilter = "whole-service && not-found" })
	g := NewWithT(t)
	g.Expect(r.Results).To(ConsistOf(HaveField("Check", "not-found/path")))
	g.Expect(r.Verdict().ExitCode).To(BeZero())
}

func TestNoProbeIsJudgedUnderRefusedCredentials(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	r := testrun.Shop(t, bookshop.Options{}, func(c *suites.Config) { c.Headers = []string{"Authorization: Bearer wrong"} })
	g.Expect(r.Report.Run.Aborted).To(ContainSubstring("refused the credentials"))
	g.Expect(r.Results).To(ContainElement(HaveField("Operation", "GET /authors")))
	for _, result := range r.Results {
		if result.Operation == "GET /authors" && result.Check != "spec/valid" {
			g.Expect(result.Outcome).To(Equal(reports.Error), result.Check)
		}
	}
	for _, op := range r.Operations {
		if op.Unreached != nil {
			g.Expect(op.Unreached.Reason).NotTo(ContainSubstring("no valid request can be made"))
		}
	}
}
