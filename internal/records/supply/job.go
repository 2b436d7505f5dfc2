package supply

import (
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// startedJob returns a job that a write of the run's has started. If there is none yet, it makes a record whose create may start one.
func (s Supply) startedJob(r *model.Resource) (records.Target, bool) {
	const mostCreates = 3
	if !r.HoldsJobs() {
		return records.Target{}, false
	}
	job, err := s.builder.Known.Shared(r)
	tried := 0
	for _, other := range s.builder.Graph.Resources {
		if err != nil && tried < mostCreates && other.Create != nil && s.builder.Graph.MayStart(other.Create, r) && s.builder.Policy.Creates(other) == nil {
			_, _ = s.Shared(other) // Even a create whose record was not found has started its job.
			job, err = s.builder.Known.Shared(r)
			tried++
		}
	}
	return job, err == nil
}
