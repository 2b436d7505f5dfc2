// Package heap tunes the memory of the command's process. A library has no business doing that.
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

// Tune is for the start of main. With GOGC set, it leaves the runtime alone.
func Tune() {
	if os.Getenv("GOGC") == "" {
		go func() {
			useHugePages()
			paceCollector()
		}()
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
