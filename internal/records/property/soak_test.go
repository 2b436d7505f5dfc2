//go:build soak

package property_test

import (
	"flag"
	"testing"
)

var (
	firstSeed = flag.Int("first-seed", 1000, "the seed of the first service")
	services  = flag.Int("services", 2000, "how many services to draw")
)

func TestSoak(t *testing.T) { checkDrawn(t, *firstSeed, *services) }
