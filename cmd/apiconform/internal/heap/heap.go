// Package heap tunes the memory of the command's process, by being imported. A library has no business doing that.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets the heap double between collections. That makes a small run collect
// all the time, and a large one take twice the memory that it needs.
const (
	mostHeadroom = 128 << 20
	heapBudget   = 200 << 20
	leastPercent = 30
)

// This is an init, since the other packages' take half of the start-up time and gain from it too.
// They follow this one, which imports little. With GOGC set, the runtime is left alone.
func init() {
	// Ginkgo links the memory profiler in, and nobody reads its samples.
	runtime.MemProfileRate = 0
	if os.Getenv("GOGC") == "" {
		useHugePages()
		paceCollector()
	}
}

// paceCollector lets the heap grow towards its budget, and sets that anew after each collection.
func paceCollector() {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	// The runtime's own least goal is 4 MB at 100 percent.
	live := max(int64(sample[0].Value.Uint64()), 4<<20)
	// The percentage is applied to the next live heap, which may be far larger while it is still small.
	percent := min(100*min(mostHeadroom, heapBudget-live)/live, 500)
	debug.SetGCPercent(int(max(leastPercent, percent)))
	runtime.AddCleanup(new([64]byte), func(struct{}) { paceCollector() }, struct{}{})
}
