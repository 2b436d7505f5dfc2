//go:build soak

package suites_test

import "testing"

func TestSoak(t *testing.T) { runsUnderChurn(t, 50) }
