package property_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/internal/run/parallel"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func TestDrawnServicesAreUnharmedAndTheSummaryIsTrue(t *testing.T) {
	t.Parallel()
	testrun.SkipSweep(t)
	checkDrawn(t, 0, 60)
}

func TestFuzzingLeavesDrawnServicesUnharmed(t *testing.T) {
	t.Parallel()
	testrun.SkipSweep(t)
	// With one worker, the requests come in the same order under any load. A low cap makes for several rounds.
	fuzz := func(c *suites.Config) { c.FuzzTrials, c.Checks, c.Workers, c.MaxCreates = 20, []string{"fuzz"}, 1, 40 }
	parallel.Each(atOnce, atOnce, func(i int) {
		t.Run(fmt.Sprint(i), func(t *testing.T) { check(t, anyTraits.Example(i), fuzz) })
	})
	t.Run("an operation runs again, and a colleague has copied its first records", func(t *testing.T) {
		check(t, traits{Address: "reused", Lacks: "read", Renames: true, Clones: true, Quota: 5, Writer: "copies", Workers: 1, Seed: 919}, fuzz)
	})
}

func TestServicesThatOnceFailed(t *testing.T) {
	t.Parallel()
	parallel.Each(len(regressions), atOnce, func(i int) {
		t.Run(regressions[i].name, func(t *testing.T) { check(t, regressions[i].traits) })
	})
}

// atOnce is high because a run spends most of its time waiting for a record to appear or to go.
const atOnce = 16

func checkDrawn(t *testing.T, firstSeed, n int) {
	parallel.Each(n, atOnce, func(i int) {
		t.Run(fmt.Sprint(firstSeed+i), func(t *testing.T) { check(t, anyTraits.Example(firstSeed+i)) })
	})
}

// check makes a run, and then a `clean`. With -artifacts, a failure leaves the spec and every request behind.
func check(t *testing.T, tr traits, tweaks ...testrun.Tweak) {
	s := serve(t, tr)
	spec, err := json.Marshal(s.spec())
	must(t, err)
	config := suites.Config{
		BaseURL: "http://" + s.address, JournalDir: s.journal, OutageWait: 300 * time.Millisecond,
		Writes: tr.Writes, Workers: tr.Workers, Seed: tr.Seed,
	}
	for _, tweak := range append(tweaks, testrun.Spec(t, string(spec))) {
		tweak(&config)
	}
	ctx, kill := context.WithCancel(testrun.Context(t))
	defer kill()
	plan, err := suites.NewPlan(ctx, config)
	must(t, err)
	s.locked(func() { s.kill = kill })
	report, err := plan.Run(ctx)
	must(t, err)
	s.settle()

	var faults []string
	s.locked(func() {
		if !s.killed {
			faults = append(s.untrue("run", report.Leftovers), s.miscounted(report)...)
			return
		}
		if config.JournalDir = s.copied; s.Reseed {
			s.seed("Fresh", 40)
		}
	})
	var named []reports.Leftover
	if tr.Misrouted {
		blind := config
		blind.Spec = ""
		s.locked(func() { s.unrouted = true })
		cleaned, err := suites.Clean(t.Context(), blind)
		must(t, err)
		s.locked(func() { s.unrouted = false })
		// A create without a unique value is named once, since no later search could find its record.
		named = slices.DeleteFunc(cleaned.Leftovers, func(left reports.Leftover) bool { return !strings.Contains(left.Reason, "in flight") })
	}
	cleaned, err := suites.Clean(t.Context(), config)
	must(t, err)
	s.locked(func() {
		named = append(named, cleaned.Leftovers...)
		if !s.killed {
			// What no `clean` could remove is named once, by the run.
			named = slices.Concat(named, report.Leftovers)
		}
		faults = slices.Concat(s.harm, faults, s.unnamed("clean", named), s.phantoms("clean", cleaned.Leftovers), s.needlesslyLeft())
		if len(faults) > 0 {
			t.Errorf("%v\n%s\nthe run left %.600s\nclean left %.600s", tr, strings.Join(faults[:min(len(faults), 4)], "\n"), fmt.Sprint(report.Leftovers), fmt.Sprint(cleaned.Leftovers))
			must(t, os.WriteFile(filepath.Join(t.ArtifactDir(), "requests.log"), []byte(strings.Join(s.log, "\n")), 0o600))
			must(t, os.WriteFile(filepath.Join(t.ArtifactDir(), "openapi.json"), spec, 0o600))
		}
		t.Logf("%d requests made %d records", s.requests, len(s.where(func(r *row) bool { return r.ofRun })))
	})
}

func (s *server) locked(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
}

func (s *service) left() []*row { return s.where(func(r *row) bool { return r.ofRun && !r.gone }) }

// names reports a leftover by which a person would find a row: it has its address, its name, or the request that made it.
func (s *service) names(left reports.Leftover, r *row) bool {
	resource, err := url.PathUnescape(left.Resource)
	if err != nil {
		resource = left.Resource
	}
	key := resource[strings.LastIndexAny(resource, "/=")+1:]
	// An outage can hide a rename. Then the record is possibly left at its last known address.
	addressed := strings.Contains(resource, r.kind) && (key == s.keyOf(r) || key == r.formerKey && left.Possible && s.Outage != "")
	return addressed || strings.Contains(left.Reason, fmt.Sprintf("%q", r.name)) || strings.HasPrefix(resource+" ", r.madeBy+" ")
}

func (s *service) untrue(who string, leftovers []reports.Leftover) []string {
	return append(s.unnamed(who, leftovers), s.phantoms(who, leftovers)...)
}

func (s *service) unnamed(who string, leftovers []reports.Leftover) (faults []string) {
	for _, r := range s.left() {
		if !slices.ContainsFunc(leftovers, func(left reports.Leftover) bool { return s.names(left, r) }) {
			faults = append(faults, fmt.Sprintf("%s does not name %s %s (%q), which %s made", who, r.kind, r.id, r.name, r.madeBy))
		}
	}
	return faults
}

// phantoms are leftovers that are stated as certain, and are not there. What another writer deletes, the run cannot know.
func (s *service) phantoms(who string, leftovers []reports.Leftover) (faults []string) {
	for _, left := range leftovers {
		if !left.Possible && s.Writer != "deletes" && !slices.ContainsFunc(s.left(), func(r *row) bool { return s.names(left, r) }) {
			faults = append(faults, fmt.Sprintf("%s calls %s left, which is not there", who, left.Resource))
		}
	}
	return faults
}

// miscounted allows each count to be off by one for each record that the report is unsure of, or that the run was never told of.
func (s *service) miscounted(report *reports.Report) []string {
	made := len(s.where(func(r *row) bool { return r.ofRun }))
	removed, slack := made-len(s.left()), len(s.where(func(r *row) bool { return r.unknowable }))
	for _, left := range report.Leftovers {
		if left.Possible || s.Writer == "deletes" {
			slack++
		}
	}
	if sum := report.Summary; max(sum.Created-made, made-sum.Created, sum.Removed-removed, removed-sum.Removed) > slack {
		return []string{fmt.Sprintf("the summary has %d created and %d removed, the service %d and %d", sum.Created, sum.Removed, made, removed)}
	}
	return nil
}

// needlesslyLeft demands that nothing stays where the service can list, read and delete, unless nothing proves it to be
// the run's: it may have the id of an older row, or be another's exact copy, or trouble hid a create without a name of its own.
// Such a record keeps its parent too.
func (s *server) needlesslyLeft() (faults []string) {
	if s.Lacks != "" || s.Soft == "stays" || s.Address == "reused" && s.Writer != "" || s.Writer == "copies" && s.Answer == "nothing" {
		return nil
	}
	hidden := func(r *row) bool {
		return (s.killed || s.Outage != "") && (len(r.name) < 8 || strings.Contains(r.madeBy, "clone"))
	}
	for _, r := range s.left() {
		if hidden(r) || slices.ContainsFunc(s.left(), func(child *row) bool { return child.parent == r && hidden(child) }) {
			continue
		}
		faults = append(faults, fmt.Sprintf("%s %s (%q), which %s made, could have been removed", r.kind, r.id, r.name, r.madeBy))
	}
	return faults
}
