package signing_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/probes/signing"
	"github.com/apiconform/apiconform/reports"
)

const style = "status-result"

func run(t *testing.T, options bookshop.Options) testrun.Result {
	t.Helper()
	profile := "envelope: {data: result}\nchecks:\n"
	for _, c := range signing.Checks {
		profile += "  " + c.ID + ": fail\n"
	}
	options.Style = style
	return testrun.Shop(t, options, testrun.Checks("signing"), testrun.Profile(t, profile))
}

func TestSoundServicePassesInEachMode(t *testing.T) {
	t.Parallel()
	for mode, idle := range map[string][]string{"url": {"signing/tampered-body", "signing/extra-field"}, "parameters": nil, "rsa": nil} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			r := run(t, bookshop.Options{Signing: mode})
			r.Want(t)
			for _, c := range signing.Checks {
				if r.Passed(c.ID) == slices.Contains(idle, c.ID) {
					t.Errorf("%s passed: %v\n%s", c.ID, r.Passed(c.ID), r)
				}
			}
		})
	}
}

func TestSwitches(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	for name, want := range map[string][]string{
		"accepts-without-d":          {"fail signing/required-headers"},
		"accepts-stale-timestamp":    {"fail signing/stale"},
		"accepts-reused-nonce":       {"fail signing/replayed"},
		"accepts-wrong-signature":    {"fail signing/wrong-signature"},
		"accepts-changed-body":       {"fail signing/tampered-body"},
		"refuses-extra-signed-field": {"fail signing/extra-field"},
		"bad-signature-403":          nil,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run(t, bookshop.Options{Switches: []string{style + "-" + name}}).Want(t, want...)
		})
	}
}

func TestWithoutSigningEachCheckIsOneSkip(t *testing.T) {
	t.Parallel()
	r := run(t, bookshop.Options{})
	unexplained := slices.ContainsFunc(r.Results, func(result reports.Result) bool {
		return result.Outcome != reports.Skip || !strings.Contains(result.Remedy, "`signing`")
	})
	if len(r.Results) != len(signing.Checks) || unexplained {
		t.Errorf("want a skip for each check, naming the setting\n%s", r)
	}
}
