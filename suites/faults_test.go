package suites_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/probes"
)

func TestSoundServiceDrawsNoFinding(t *testing.T) {
	t.Parallel()
	for name, options := range map[string]bookshop.Options{"seeded": {}, "empty": {Empty: true}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := testrun.Shop(t, options)
			r.Want(t)
			if s := r.Summary; s.Reached != s.Operations || s.Created != s.Removed || len(r.Leftovers) > 0 {
				t.Errorf("not every operation was reached, or something is left\n%s", r)
			}
		})
	}
}

// Each switch of the default style names the check that it is aimed at. A fault
// must be caught by that check and no other; a near miss by none.
func TestSwitches(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	for _, s := range bookshop.Switches() {
		if s.Style != "" {
			continue
		}
		t.Run(s.Check+"/"+s.Name, func(t *testing.T) {
			t.Parallel()
			r := testrun.Shop(t, bookshop.Options{Switches: []string{s.Name}}, testrun.Profile(t, "checks: {lifecycle/async: {limit: 2s}}"))
			// The faults of the fuzz checks are those that no ordinary run finds.
			if s.Lawful || strings.HasPrefix(s.Check, "fuzz/") {
				r.Want(t)
				return
			}
			if got := r.Findings(); len(got) != 1 || !strings.HasSuffix(got[0], " "+s.Check) || strings.HasPrefix(got[0], "error") {
				t.Errorf("%s\nfindings are %q, want one of %s\n%s", s.Doc, got, s.Check, r)
			}
		})
	}
}

func TestEveryDefaultCheckCanPass(t *testing.T) {
	t.Parallel()
	catalogue, err := probes.Load("")
	if err != nil {
		t.Fatal(err)
	}
	sound := testrun.Shop(t, bookshop.Options{})
	for _, c := range catalogue.Checks {
		if catalogue.Setting(c).Level == profile.Off || c.Offline && !c.Validates || c.Fuzzed {
			continue
		}
		// The sound service lacks what some checks need, such as a list with an ETag. Their near misses have it.
		passesWith := func(s bookshop.Switch) bool {
			return s.Check == c.ID && s.Lawful && s.Style == "" && testrun.Shop(t, bookshop.Options{Switches: []string{s.Name}}, testrun.Checks(c.ID)).Passed(c.ID)
		}
		if !sound.Passed(c.ID) && !slices.ContainsFunc(bookshop.Switches(), passesWith) {
			t.Errorf("%s passes neither on the sound service nor with a near miss: it must call c.Pass where the rule is kept", c.ID)
		}
	}
}
