package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// heapBudget is the size that the heap should stay under, so that a run fits a small CI container.
	heapBudget = 176 << 20
	// The heap may grow by this much between two collections, in percent of what is in use.
	leastGrowth, mostGrowth = 25, 100
)

// keepHeapSmall has the collector run more often as the heap nears its budget. A fixed memory limit would
// make it run all the time on a spec that needs more. The user's own settings for the collector come first.
func keepHeapSmall() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		afterEachCollection(func() {
			live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
			metrics.Read(live)
			debug.SetGCPercent(growthFor(int64(live[0].Value.Uint64())))
		})
	}
}

// growthFor returns the GOGC for a heap of which so many bytes are in use. Well past the budget, saving time counts for more.
func growthFor(live int64) int {
	if live > heapBudget*3/2 {
		return mostGrowth
	}
	return int(min(max(100*(heapBudget-live)/max(live, 1), leastGrowth), mostGrowth))
}

// afterEachCollection leaves garbage behind whose clean-up does the work, and leaves more.
func afterEachCollection(work func()) {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		work()
		afterEachCollection(work)
	}, struct{}{})
}
