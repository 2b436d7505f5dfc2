package testrun

import "testing"

// SkipSweep skips, under -short, a test that makes a whole run for each of many
// variants. `make race` leaves those out, since the race detector makes them ten times as slow.
func SkipSweep(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("a sweep over many variants")
	}
}
