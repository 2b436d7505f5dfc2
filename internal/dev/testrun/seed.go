package testrun

import (
	"context"
	"flag"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/apiconform/apiconform/internal/run"
)

var idSeed = flag.Int("id-seed", 0, "draw other run ids, to find a test that holds for some ids only")

// runs counts the runs of each test under way.
var runs sync.Map

// Context gives each run of a test its own id, and the same one each time that the test is run.
func Context(t testing.TB) context.Context {
	count, known := runs.LoadOrStore(t, new(atomic.Int64))
	if !known {
		t.Cleanup(func() { runs.Delete(t) })
	}
	return run.WithIDSeed(t.Context(), fmt.Sprint(*idSeed, t.Name(), count.(*atomic.Int64).Add(1)))
}
