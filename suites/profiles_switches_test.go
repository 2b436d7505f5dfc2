package suites_test

import (
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func specOfShop(t *testing.T, style string, switches ...string) string {
	shop, _ := testrun.NewShop(t, bookshop.Options{Style: style, Switches: switches, Empty: true})
	recorder := httptest.NewRecorder()
	shop.ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
	return recorder.Body.String()
}

// houseSwitch is a switch of a house style, with the findings that it should draw.
type houseSwitch struct {
	bookshop.Switch
	want []string
}

func sweepHouseSwitches(t *testing.T, run func(*testing.T, houseSwitch) testrun.Result) {
	for _, s := range bookshop.Switches() {
		if s.Style == "" {
			continue
		}
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			var want []string
			if !s.Lawful {
				row, listed := houseFindings(s.Style)[strings.TrimPrefix(s.Name, s.Style+"-")]
				if want = strings.Split(row, ", "); !listed || !strings.Contains(row, s.Check) {
					t.Fatalf("the fault has no row in houseFindings, or none with its check %q", s.Check)
				}
			}
			run(t, houseSwitch{s, want}).Want(t, want...)
		})
	}
}

// families are those that should catch a fault, or that a near miss might mislead.
func (s houseSwitch) families() []string {
	var families []string
	ids := s.want
	if s.Lawful {
		families, ids = []string{"design", "status", "body", "envelope", "signing"}, strings.Fields(s.Check)
	}
	if strings.HasSuffix(s.Name, "-adds-optional-parts") {
		families = append(families, "compat")
	}
	for _, id := range ids {
		families = append(families, path.Dir(id[strings.LastIndex(id, " ")+1:]))
	}
	return families
}

func (s houseSwitch) settings(t *testing.T) testrun.Tweak {
	return func(c *suites.Config) {
		// A fault may leave a job unfinished, and the profile would wait long for it.
		c.Profile = testrun.File(t, "profile.yaml", "extends: "+s.Style+"\nchecks: {lifecycle: {limit: 2s}}")
		if slices.Contains(s.families(), "compat") {
			c.Against = testrun.File(t, "released.json", specOfShop(t, s.Style))
		}
	}
}

func (s houseSwitch) run(t *testing.T, checks ...string) testrun.Result {
	return testrun.Shop(t, bookshop.Options{Style: s.Style, Switches: []string{s.Name}}, s.settings(t), testrun.Checks(checks...))
}

// A fault in the spec is linted, and any other switch run with its families. Under the tag soak, each gets a whole run.
func TestHouseSwitches(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	sweepHouseSwitches(t, func(t *testing.T, s houseSwitch) testrun.Result {
		if slices.ContainsFunc(s.families(), func(family string) bool { return family != "design" && family != "compat" }) {
			return s.run(t, s.families()...)
		}
		return testrun.Lint(t, specOfShop(t, s.Style, s.Name), s.settings(t))
	})
}
