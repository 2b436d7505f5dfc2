package fuzz_test

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

const (
	patchBook   = "PATCH /authors/{authorId}/books/{bookId}"
	publishBook = "POST /authors/{authorId}/books/{bookId}/publish"
)

// trials runs the fuzz checks alone, for so many trials.
func trials(n int) testrun.Tweak {
	return func(c *suites.Config) { c.FuzzTrials, c.Checks = n, append(c.Checks, "fuzz") }
}

func only(operationIDs ...string) testrun.Tweak {
	return func(c *suites.Config) { c.IncludeOperationIDs = operationIDs }
}

func stepsOf(f reports.Finding) (lines []string) {
	for _, step := range *f.Steps {
		lines = append(lines, step.String())
	}
	return lines
}

// replay reads a report from its file, as the command does.
func replay(t *testing.T, config suites.Config, path string) testrun.Result {
	t.Helper()
	g := NewWithT(t)
	earlier, err := reports.Read(path)
	g.Expect(err).NotTo(HaveOccurred())
	plan, err := suites.NewPlan(t.Context(), config.ForReplay(earlier))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(plan.Replay(earlier)).To(Succeed())
	report, err := plan.Run(t.Context())
	g.Expect(err).NotTo(HaveOccurred())
	return testrun.Result{Report: report}
}

func TestRareCrashesAreFoundShrunkReplayedAndBaselined(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	g := NewWithT(t)
	faulty := bookshop.Options{Switches: []string{"price-band-crashes", "second-printing-crashes"}}
	report, baseline := filepath.Join(t.TempDir(), "report.json"), filepath.Join(t.TempDir(), "baseline.yaml")
	books := only("updateBook", "publishBook")
	night := func(options bookshop.Options, seed int64, n int, update bool) testrun.Result {
		return testrun.Shop(t, options, trials(n), books, func(c *suites.Config) { c.Seed, c.Baseline, c.UpdateBaseline = seed, baseline, update })
	}

	r := testrun.Shop(t, faulty, trials(400), books, func(c *suites.Config) { c.JSON = report })
	r.Want(t, "fail fuzz/crash")
	g.Expect(r.Case("fuzz/crash", patchBook).Findings).To(ConsistOf(And(HaveField("Cause", "crash: body.price"), HaveField("Sent", "body.price is 640"))), r.String)
	g.Expect(r.Case("fuzz/crash", publishBook).Findings).To(ConsistOf(WithTransform(stepsOf, Equal([]string{
		"POST /authors: creates author1",
		"POST /authors/{author1}/books: creates book1",
		"POST /authors/{author1}/books/{book1}/publish: 200",
		"PATCH /authors/{author1}/books/{book1}: 200",
		"POST /authors/{author1}/books/{book1}/publish: 500 <- this request",
	}))), r.String)
	g.Expect(r.Summary.Removed).To(Equal(r.Summary.Created))

	shop, config := testrun.NewShop(t, faulty)
	again := replay(t, testrun.Serve(t, shop, config), report)
	g.Expect(again.Summary.Fail).To(Equal(2), again.String)
	g.Expect(again.Case("fuzz/crash", patchBook).Findings[0].Sent).To(Equal("body.price is 640"))
	shop, config = testrun.NewShop(t, bookshop.Options{})
	g.Expect(replay(t, testrun.Serve(t, shop, config), report).Summary).To(And(HaveField("Pass", 2), HaveField("Fail", 0)))

	g.Expect(suites.Publish(r.Report, suites.Config{Baseline: baseline, UpdateBaseline: true})).To(Succeed())
	next := night(faulty, 1, 400, false)
	g.Expect(next.Summary).To(And(HaveField("Known", 2), HaveField("Fail", 0)), next.String)
	g.Expect(night(bookshop.Options{}, 2, 20, true).Baseline.Fixed).To(BeEmpty())
	g.Expect(os.ReadFile(baseline)).To(ContainSubstring("crash: body.price"))
}

func TestAnAnswerThatLosesItsShapeIsFound(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	books := only("updateBook", "publishBook")
	r := testrun.Shop(t, bookshop.Options{Switches: []string{"second-printing-loses-price"}}, trials(100), books)
	r.Want(t, "warn fuzz/schema")
	NewWithT(t).Expect(r.Case("fuzz/schema", publishBook).Findings).To(ConsistOf(And(HaveField("Cause", "200 $.price type"), WithTransform(stepsOf, HaveLen(5)))))
	for _, lawful := range []string{"second-printing-is-numbered", "refuses-second-printing"} {
		testrun.Shop(t, bookshop.Options{Switches: []string{lawful}}, trials(100), books).Want(t)
	}
}

func TestASoundShopDrawsNoFindingAndIsLeftAsItWas(t *testing.T) {
	t.Parallel()
	for _, style := range []string{"", "always-200", "paged-records"} {
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			shop, config := testrun.NewShop(t, bookshop.Options{Style: style, Hazards: style == ""})
			before := shop.Snapshot()
			const maxCreates = 24
			r := testrun.Against(t, shop, config, trials(300), func(c *suites.Config) { c.Profile, c.MaxCreates = style, maxCreates })
			r.Want(t)
			g := NewWithT(t)
			g.Expect(r.Passed("fuzz/crash") && r.Passed("fuzz/schema")).To(BeTrue())
			g.Expect(shop.Snapshot()).To(BeComparableTo(before))
			g.Expect(r.Leftovers).To(BeEmpty())
			g.Expect(r.Summary.Created).To(And(Equal(r.Summary.Removed), BeNumerically(">", 6*maxCreates)))
		})
	}
}

// watched calls see with each request to a shop.
func watched(t *testing.T, see func(*http.Request)) (*bookshop.Service, suites.Config) {
	shop, config := testrun.NewShop(t, bookshop.Options{})
	return shop, testrun.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		see(r)
		shop.ServeHTTP(w, r)
	}), config)
}

func TestOnlyReadsAreFuzzedWithoutWrites(t *testing.T) {
	t.Parallel()
	_, config := watched(t, func(r *http.Request) {
		if r.Method != http.MethodGet && !strings.HasSuffix(r.URL.Path, "search") {
			t.Errorf("%s %s was sent", r.Method, r.URL)
		}
	})
	trials(200)(&config)
	config.Writes = "none"
	NewWithT(t).Expect(testrun.Run(t, config).Summary.Requests).To(BeNumerically(">", 150))
}

func TestAnInterruptEndsTheFuzzingAndCleansUp(t *testing.T) {
	t.Parallel()
	ctx, interrupt := context.WithCancel(testrun.Context(t))
	defer interrupt()
	var requests atomic.Int32
	var plan atomic.Pointer[suites.Plan]
	var progress atomic.Value
	shop, config := watched(t, func(*http.Request) {
		if requests.Add(1) == 500 {
			progress.Store(plan.Load().FuzzProgress())
			interrupt()
		}
	})
	before := shop.Snapshot()
	config.Fuzz, config.Checks = time.Hour, []string{"fuzz"}
	g := NewWithT(t)
	made, err := suites.NewPlan(ctx, config)
	g.Expect(err).NotTo(HaveOccurred())
	plan.Store(made)
	r, err := made.Run(ctx)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(progress.Load()).To(MatchRegexp(`^fuzzing, \w+ of 1h0m0s: \d+ trials`))
	g.Expect(r.Run.Aborted).To(Equal("it was interrupted"))
	g.Expect(shop.Snapshot()).To(BeComparableTo(before))
}

func TestShardsFuzzTheirOwnParts(t *testing.T) {
	t.Parallel()
	var fuzzed []string
	for _, shard := range []string{"1/2", "2/2"} {
		r := testrun.Shop(t, bookshop.Options{}, trials(30), func(c *suites.Config) { c.Shard = shard })
		for _, result := range r.Results {
			if result.Check == "fuzz/crash" && slices.Contains(fuzzed, result.Operation) {
				t.Errorf("both shards have %s", result.Operation)
			} else if result.Check == "fuzz/crash" {
				fuzzed = append(fuzzed, result.Operation)
			}
		}
		NewWithT(t).Expect(r.Passed("fuzz/crash")).To(BeTrue())
	}
}

func TestSettingsThatMakeNoSense(t *testing.T) {
	t.Parallel()
	for want, tweak := range map[string]testrun.Tweak{
		"--fuzz takes a time above zero":   func(c *suites.Config) { c.Fuzz = -time.Second },
		"raise --max-time":                 func(c *suites.Config) { c.Fuzz, c.MaxTime = time.Hour, time.Hour },
		"--fuzz has nothing to look for":   func(c *suites.Config) { c.Fuzz, c.ExcludeChecks = time.Hour, []string{"fuzz"} },
		"fuzz checks run only with --fuzz": testrun.Checks("fuzz"),
	} {
		shop, config := testrun.NewShop(t, bookshop.Options{})
		_, err := suites.NewPlan(t.Context(), testrun.Serve(t, shop, config, tweak))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
	}
}
