package main

import "testing"

func TestTheHeapGrowsLessNearItsBudget(t *testing.T) {
	for liveMB, want := range map[int64]int{0: 100, 88: 100, 110: 60, 150: 25, 260: 25, 600: 100} {
		if got := growthFor(liveMB << 20); got != want {
			t.Errorf("with %d MB in use, GOGC is %d, want %d", liveMB, got, want)
		}
	}
}
