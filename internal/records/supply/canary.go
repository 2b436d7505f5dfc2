package supply

import (
	"fmt"
	"net/http"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// Canary creates and deletes one record before any other of its kind, so that a
// DELETE that does not work strands one record and not fifty. It returns that record if so.
func (s Supply) Canary(r *model.Resource) ([]records.Target, error) {
	if r == nil || r.Create == nil || !s.builder.Policy.Undoable(r) {
		return nil, nil
	}
	return s.once(taskKey{job: tryCanary, resource: r}, func(s Supply) ([]records.Target, error) {
		target, err := s.create(r, s.home(r), "canary")
		if err != nil {
			return nil, err
		}
		why := s.tryDelete(target)
		if why == "" {
			return nil, nil
		}
		s.guard.Halt(r, &records.Held{
			Reason: fmt.Sprintf("%s %s, so the run stopped creating what it cannot remove", r.Delete.Name(), why),
			Remedy: "a DELETE that works with these credentials, or `allow: true` for " + r.Create.Name() + " in apiconform.yaml",
		})
		return []records.Target{target}, nil
	})
}

// tryDelete returns "" if the record went, or else what happened.
func (s Supply) tryDelete(target records.Target) string {
	req, err := s.Finder().Draft(target.Resource.Delete, target, "canary").Plain(nil)
	if err != nil {
		return "cannot be sent (" + err.Error() + ")"
	}
	x, _ := s.guard.Send(s.ctx, req)
	stored, missing := s.look(target.Ref)
	if x.Flaky() && stored != nil && s.guard.Is(target.Record, stored) {
		x, _ = s.guard.Send(s.ctx, req)
		stored, missing = s.look(target.Ref)
	}
	switch {
	case missing, x.Failure == client.Stopped:
		return ""
	case !x.OK():
		return x.Describe()
	case x.Status != http.StatusAccepted && s.lingers(target, stored):
		s.guard.Survived(target.Ref)
		return "reported success but left the record in place"
	}
	return ""
}

// look returns what the service has for a record, by its GET or else its list, or nil.
func (s Supply) look(ref model.Ref) (stored any, missing bool) {
	back := s.guard.Fetch(s.ctx, ref)
	switch {
	case back == nil:
		return s.guard.Listed(s.ctx, ref), false
	case back.OK():
		return s.builder.Graph.Envelope.Of(back), false
	}
	return nil, records.Missing(back)
}

// lingers reports a deleted record that is still there as it was. It gives a slow deletion a second.
func (s Supply) lingers(target records.Target, stored any) bool {
	stays := func() bool {
		return stored != nil && !model.MarkedDeleted(stored) && s.guard.Is(target.Record, stored)
	}
	for _, pause := range []time.Duration{100 * time.Millisecond, 900 * time.Millisecond} {
		if !stays() {
			return false
		}
		time.Sleep(pause)
		stored, _ = s.look(target.Ref)
	}
	return stays()
}
