//go:build unix

// Command bench measures the figures of docs/performance.md. Each is a ratio
// within one run of it, or a peak of memory, and is the median of several tries.
// Arguments choose measures by the start of their names.
package main

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// row is one line of the table.
type row struct {
	measure, target, measured string
	met                       bool
}

type bench struct{ binary, folder string }

func main() {
	log.SetFlags(0)
	if len(os.Args) > 2 && strings.HasPrefix(os.Args[1], "-") {
		check(child(os.Args[1], os.Args[2:]))
		return
	}
	folder, err := os.MkdirTemp("", "apiconform-bench-")
	check(err)
	defer os.RemoveAll(folder)
	b := bench{filepath.Join(folder, "apiconform"), folder}
	build := exec.Command("go", "build", "-o", b.binary, "./cmd/apiconform")
	build.Stderr = os.Stderr
	check(build.Run())

	defer reportSteal(readTicks())
	fmt.Printf("%s, %s/%s, %d cores\n\n| Measure | Target | Measured | Met |\n|---|---|---|---|\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, m := range []struct {
		name string
		rows func() []row
	}{{"reference", b.reference}, {"latency", b.latency}, {"rate", b.rate}, {"scale", b.scale}, {"large", b.largeAnswers}, {"plan", b.plans}, {"stored", b.stored}, {"fuzz", b.fuzzing}} {
		if len(os.Args) > 1 && !slices.ContainsFunc(os.Args[1:], func(arg string) bool { return strings.HasPrefix(m.name, arg) }) {
			continue
		}
		for _, r := range m.rows() {
			fmt.Printf("| %s | %s | %s | %s |\n", r.measure, r.target, r.measured, map[bool]string{true: "yes", false: "no"}[r.met])
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// How often a measure is taken: as a rule, and where it is quick and unsteady.
const (
	tries     = 3
	manyTries = 15
)

// median returns the try, of n, that is in the middle by its figure.
func median[T any](n int, try func() T, figure func(T) float64) T {
	all := make([]T, n)
	for i := range all {
		all[i] = try()
	}
	slices.SortFunc(all, func(a, b T) int { return cmp.Compare(figure(a), figure(b)) })
	return all[n/2]
}
