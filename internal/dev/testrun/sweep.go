package testrun

import "testing"

// SkipSweep skips, under -short, a test that makes a whole run for each of many
// variants. `make test` runs those once, without the race detector's tenfold cost.
func SkipSweep(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("a sweep over many variants")
	}
}
