package heap

import (
	"runtime"
	"runtime/debug"
	"syscall"
)

// useHugePages asks for 2 MB pages where the heap will grow. On a virtual machine, faults on
// small pages take a tenth of a run's time. The memory is not touched, and so costs nothing until it is used.
func useHugePages() {
	// The runtime clears a whole slice if any of its pages has been used before, so the slices are small.
	const piece = 1 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	for range mostHeadroom / piece {
		if syscall.Madvise(make([]byte, piece), syscall.MADV_HUGEPAGE) != nil {
			break // This kernel has none.
		}
	}
	// The collector frees the slices, and the advice stays with their addresses.
	runtime.GC()
}
