package suites_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func TestLibraryFromAnotherModule(t *testing.T) {
	t.Parallel()
	suite := buildTeamSuite(t)
	for name, test := range map[string]func(*testing.T, teamSuite){
		"the manual's suite passes":            manualSuitePasses,
		"the manual's check fails its spec":    manualCheckFails,
		"the manual's plain test passes":       manualPlainTestPasses,
		"two services":                         twoServicesAreJudgedApart,
		"filters":                              filtersKeepCasesFromBeingSent,
		"gate":                                 gateDecidesTheSpecs,
		"never green by accident":              futileRunsFail,
		"fail-fast":                            failFastLeavesNothing,
		"interrupt":                            interruptLeavesNothing,
		"a suite that selects none of a mount": unselectedMountLeavesNoFile,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, suite)
		})
	}
}

// The fault, and the one spec that it fails.
const (
	statusFault = "undocumented-status"
	statusSpec  = "apiconform Bookshop GET /status contract/status"
)

// watchedShop is a bookshop that must be as it was when the test ends.
type watchedShop struct {
	config  suites.Config
	writes  atomic.Int32
	reads   atomic.Int32
	observe atomic.Pointer[func(*http.Request)]
}

func watchShop(t *testing.T, switches ...string) *watchedShop {
	shop, _ := testrun.NewShop(t, bookshop.Options{Switches: switches})
	s := &watchedShop{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			s.writes.Add(1)
		} else if strings.HasPrefix(r.URL.Path, "/v1/") {
			s.reads.Add(1)
		}
		if observe := s.observe.Load(); observe != nil {
			(*observe)(r)
		}
		shop.ServeHTTP(w, r)
	}))
	before := shop.Snapshot()
	t.Cleanup(func() {
		server.Close()
		gomega.NewWithT(t).Expect(shop.Snapshot()).To(gomega.Equal(before), "the run left a trace")
	})
	s.config = suites.Config{
		BaseURL: server.URL, Headers: []string{"Authorization: Bearer " + bookshop.Token},
		Checks: []string{"contract/status", "gzip/offered", "not-found/path"},
	}
	return s
}

func (s *watchedShop) alone() []suites.Config { return []suites.Config{s.config} }

func manualSuitePasses(t *testing.T, suite teamSuite) {
	r := suite.command(t, "TestAPI")
	r.want(t)
	gomega.NewWithT(t).Expect(r.specs(types.SpecStatePassed)).To(gomega.ContainElements(statusSpec, "apiconform Bookshop POST /authors shop/trace-id"))
}

func manualCheckFails(t *testing.T, suite teamSuite) {
	r := suite.command(t, "TestAPI", "-ginkgo.label-filter=shop")
	r.Env = append(r.Env, "UNTRACED=/v1/status")
	r.want(t, "apiconform Bookshop GET /status shop/trace-id")
	gomega.NewWithT(t).Expect(r.failure()).To(gomega.MatchRegexp(
		`FAIL shop/trace-id on GET /status\n +finding +answered without the request's X-Trace-Id\n +rule +API guideline, section 4\n +curl .*X-Trace-Id: abc123`))
}

func manualPlainTestPasses(t *testing.T, suite teamSuite) {
	r := suite.command(t, "TestReads", "-test.v")
	g := gomega.NewWithT(t)
	g.Expect(r.Run()).To(gomega.Succeed(), r.output.String)
	g.Expect(r.output.String()).To(gomega.ContainSubstring("--- PASS: TestReads"))
}

func twoServicesAreJudgedApart(t *testing.T, suite teamSuite) {
	for _, ordered := range []string{"", "yes"} {
		sound, faulty := watchShop(t), watchShop(t, statusFault)
		r := suite.mounting(t, []suites.Config{sound.config, faulty.config}, "-ginkgo.randomize-all")
		r.Env = append(r.Env, "ORDERED="+ordered)
		r.want(t, "shop2 "+statusSpec)
		g := gomega.NewWithT(t)
		g.Expect(r.specs(types.SpecStatePassed)).To(gomega.ContainElements("shop1 "+statusSpec, "shop2 apiconform Bookshop (service) not-found/path"))
		g.Expect(r.failure()).To(gomega.MatchRegexp(`answered 203(?s:.*)expected +200(?s:.*)curl .*/v1/status`))
		g.Expect(r.output.String()).NotTo(gomega.ContainSubstring(bookshop.Token))
	}
}

func filtersKeepCasesFromBeingSent(t *testing.T, suite teamSuite) {
	for _, flags := range [][]string{
		{"-ginkgo.label-filter=gzip && GET"},
		{"-ginkgo.label-filter=shop1 && apiconform && check:gzip.offered && method:GET"},
		{"-ginkgo.label-filter=gzip && GET && integration"},
		{"-ginkgo.focus=shop1 apiconform Bookshop GET /status contract/"},
		{"-ginkgo.focus=not-found/path"},
		{"-ginkgo.focus=Team", "-ginkgo.skip=POST|PUT|PATCH|DELETE|exports|jobs|contract"},
		{"-ginkgo.label-filter=integration && GET", "-ginkgo.focus=GET /status"},
	} {
		t.Run(strings.Join(flags, " "), func(t *testing.T) {
			shop := watchShop(t)
			shop.config.JSON = filepath.Join(t.TempDir(), "report.json")
			r := suite.mounting(t, shop.alone(), flags...)
			r.want(t)
			g := gomega.NewWithT(t)
			report, err := reports.Read(shop.config.JSON)
			g.Expect(err).NotTo(gomega.HaveOccurred())
			g.Expect(report.Results).To(gomega.HaveLen(r.report.PreRunStats.SpecsThatWillRun))
			g.Expect(report.Summary.Pass).To(gomega.And(gomega.BeNumerically(">", 0), gomega.Equal(len(r.specs(types.SpecStatePassed)))))
			if strings.Contains(strings.Join(flags, " "), "/status") {
				g.Expect(shop.writes.Load()).To(gomega.BeZero())
			}
		})
	}
}

func gateDecidesTheSpecs(t *testing.T, suite teamSuite) {
	g := gomega.NewWithT(t)
	shop := watchShop(t, statusFault, "no-gzip")
	shop.config.Baseline, shop.config.UpdateBaseline = filepath.Join(t.TempDir(), "baseline.yaml"), true
	suite.mounting(t, shop.alone(), "-ginkgo.label-filter=contract").want(t)

	shop.config.UpdateBaseline = false
	r := suite.mounting(t, shop.alone())
	r.want(t)
	g.Expect(r.specs(types.SpecStateSkipped)).To(gomega.ContainElement("shop1 " + statusSpec))
	g.Expect(r.output.String()).To(gomega.ContainSubstring("WARN gzip/offered"))

	shop.config.FailOn = "warn"
	suite.mounting(t, shop.alone()).want(t, gomega.HaveSuffix("reviews gzip/offered"))
}

func futileRunsFail(t *testing.T, suite teamSuite) {
	for message, spoil := range map[string]func(*suites.Config){
		"--writes":                func(c *suites.Config) { c.Writes = "some" },
		"refused the credentials": func(c *suites.Config) { c.Headers = []string{"Authorization: Bearer wrong"} },
		"check --base-path":       func(c *suites.Config) { c.BasePath, c.Checks = "/v9", []string{"gzip"} },
		"below --min-coverage":    func(c *suites.Config) { c.Writes, c.MinCoverage = "none", 100 },
	} {
		t.Run(message, func(t *testing.T) {
			shop := watchShop(t)
			spoil(&shop.config)
			r := suite.mounting(t, shop.alone(), "-ginkgo.flake-attempts=2")
			r.want(t, gomega.HavePrefix("shop1 apiconform"))
			gomega.NewWithT(t).Expect(r.failure()).To(gomega.ContainSubstring(message))
		})
	}
}

func failFastLeavesNothing(t *testing.T, suite teamSuite) {
	shop := watchShop(t, "no-allow-header")
	shop.config.Checks = []string{"method/allow-header", "contract/status"}
	suite.mounting(t, shop.alone(), "-ginkgo.fail-fast").want(t, gomega.HaveSuffix("method/allow-header"))
	gomega.NewWithT(t).Expect(shop.writes.Load()).NotTo(gomega.BeZero())
}

func interruptLeavesNothing(t *testing.T, suite teamSuite) {
	if runtime.GOOS == "windows" {
		t.Skip("no signal can be sent")
	}
	g := gomega.NewWithT(t)
	shop := watchShop(t)
	shop.config.Workers = 1
	midway := make(chan struct{})
	var held atomic.Bool
	// A read that follows some creates is held until the interrupted run gives it up.
	hold := func(r *http.Request) {
		if r.Method == http.MethodGet && shop.writes.Load() > 2 && held.CompareAndSwap(false, true) {
			close(midway)
			<-r.Context().Done()
		}
	}
	shop.observe.Store(&hold)
	r := suite.mounting(t, shop.alone())
	g.Expect(r.Start()).To(gomega.Succeed())
	g.Eventually(midway, "5m").Should(gomega.BeClosed())
	g.Expect(r.Process.Signal(os.Interrupt)).To(gomega.Succeed())
	r.want(t, gomega.HavePrefix("shop1 apiconform"))
	g.Expect(r.specs(types.SpecStateInterrupted)).To(gomega.HaveLen(1))
}

func unselectedMountLeavesNoFile(t *testing.T, suite teamSuite) {
	g := gomega.NewWithT(t)
	chosen, other := watchShop(t), watchShop(t)
	folder := t.TempDir()
	chosen.config.HAR, other.config.HAR = filepath.Join(folder, "chosen.har"), filepath.Join(folder, "other.har")
	suite.mounting(t, []suites.Config{chosen.config, other.config}, "-ginkgo.label-filter=shop1").want(t)
	g.Expect(other.reads.Load() + other.writes.Load()).To(gomega.BeZero())
	g.Expect(os.ReadDir(folder)).To(gomega.ConsistOf(gomega.HaveField("Name()", "chosen.har")))
	g.Expect(os.ReadFile(chosen.config.HAR)).To(gomega.ContainSubstring("/v1/status"))
}
