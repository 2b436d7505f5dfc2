package run

import (
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
)

// slowCleanUp is how long a clean-up may take before the reports are written ahead of its end.
const slowCleanUp = 2 * time.Second

// reportIfSlow writes the reports once the clean-up has become slow, so that a job that is killed in it
// still leaves some. Call done when the clean-up is over. No case may run until it has returned.
func (e *execution) reportIfSlow() (done func()) {
	written := make(chan struct{})
	timer := time.AfterFunc(slowCleanUp, func() {
		defer close(written)
		e.writeInterimReports()
	})
	return func() {
		if !timer.Stop() {
			<-written
		}
	}
}

// writeInterimReports changes neither the run nor the baseline. It reports no error, since the final reports meet the same ones.
func (e *execution) writeInterimReports() {
	snapshot := *e
	r := snapshot.report()
	r.Run.CleaningUp = true
	for i := range r.Results {
		r.Results[i].Findings = slices.Clone(r.Results[i].Findings) // The baseline marks them.
	}
	_, _ = e.options.Gate.judge(r)
	e.options.Files.trim(r)
	// A pipe or a terminal would get both reports, one after the other.
	outputs := slices.DeleteFunc(e.outputs(), func(out output) bool { return atomicfile.IsStream(out.path) })
	_ = writeOutputs(r, outputs, e.previous)
}
