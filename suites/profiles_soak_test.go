//go:build soak

package suites_test

import (
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestSoakOfHouseSwitches(t *testing.T) {
	sweepHouseSwitches(t, func(t *testing.T, s houseSwitch) testrun.Result { return s.run(t) })
}
