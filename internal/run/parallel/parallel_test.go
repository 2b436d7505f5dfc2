package parallel

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestEachStartsInOrderAndWithinItsLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		rounds := make([]time.Duration, 7)
		Each(len(rounds), 3, func(i int) {
			time.Sleep(time.Second)
			rounds[i] += time.Since(began) / time.Second
		})
		if want := []time.Duration{1, 1, 1, 2, 2, 2, 3}; !slices.Equal(rounds, want) {
			t.Errorf("the items ended in the rounds %d, not %d", rounds, want)
		}
	})
}
