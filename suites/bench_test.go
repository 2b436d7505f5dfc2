package suites_test

import (
	"fmt"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// BenchmarkRun is for profiling: the service shares the process. `make bench` has the figures.
func BenchmarkRun(b *testing.B) {
	for _, copies := range []int{1, 10} {
		b.Run(fmt.Sprint(copies, " copies"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				b.ReportMetric(float64(testrun.Shop(b, bookshop.Options{Copies: copies}).Summary.Requests), "requests")
			}
		})
	}
}
