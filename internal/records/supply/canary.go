package supply

import (
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// Canary creates and deletes one record before any other of its kind, so that a
// delete that does not work strands one record and not fifty. It returns that record if so.
func (s Supply) Canary(r *model.Resource) ([]records.Target, error) {
	if r == nil || r.Create == nil || !s.builder.Policy.Undoable(r) {
		return nil, nil
	}
	return s.once(taskKey{job: tryCanary, resource: r}, func(s Supply) ([]records.Target, error) {
		target, err := s.create(r, s.home(r), "canary")
		if err != nil || s.guard.Prove(target.Ref) {
			return nil, err
		}
		return []records.Target{target}, nil
	})
}
