// Package parallel works through a list on a few goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls do for every index below n, starting them in order and at most limit at a time, and waits for all.
// A goroutine goes on to the next index, since a new one would have to grow its stack again.
func Each(n, limit int, do func(i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(n, limit) {
		group.Go(func() {
			for i := next.Add(1) - 1; i < int64(n); i = next.Add(1) - 1 {
				do(int(i))
			}
		})
	}
	group.Wait()
}
