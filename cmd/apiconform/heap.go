package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets the heap double between collections. That makes a small run collect
// all the time, and a large one take twice the memory that it needs.
const (
	leastHeadroom = 48 << 20
	leastPercent  = 40
)

// paceCollector gives the heap a fixed headroom, and sets that anew after each collection. GOGC overrides it.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	// The runtime's own least goal is 4 MB at 100 percent.
	live := max(sample[0].Value.Uint64(), 4<<20)
	debug.SetGCPercent(max(leastPercent, int(100*leastHeadroom/live)))
	runtime.AddCleanup(new([64]byte), func(struct{}) { paceCollector() }, struct{}{})
}
