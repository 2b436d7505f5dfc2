package supply

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// Pilot creates and deletes one record before any other of its kind, so that a
// DELETE that does not work strands one record and not fifty. It returns that record if so.
func (s *Stock) Pilot(ctx context.Context, r *model.Resource) ([]records.Target, error) {
	if r == nil || r.Create == nil || !s.Policy.Undoable(r) {
		return nil, nil
	}
	return s.once(ctx, "pilot "+r.Template, func(ctx context.Context) ([]records.Target, error) {
		target, err := s.create(ctx, r, s.home(ctx, r), "pilot")
		if err != nil {
			return nil, err
		}
		why := s.tryDelete(ctx, target)
		if why == "" {
			return nil, nil
		}
		s.Guard.Halt(r, &records.Held{
			Reason: fmt.Sprintf("%s %s, so the run stopped creating what it cannot remove", r.Delete.Name(), why),
			Remedy: "a DELETE that works with these credentials, or `allow: true` for " + r.Create.Name() + " in apiconform.yaml",
		})
		return []records.Target{target}, nil
	})
}

// Fetch reads a record. It returns nil where the spec offers no way to.
func (s *Stock) Fetch(ctx context.Context, ref model.Ref) *client.Exchange {
	if ref.Resource.Read == nil {
		return nil
	}
	req, err := s.Build(ref.Resource.Read, ref, nil)
	if err != nil {
		return nil
	}
	return s.Client.Do(ctx, req)
}

// tryDelete returns "" if the record went, or else what happened.
func (s *Stock) tryDelete(ctx context.Context, target records.Target) string {
	req, err := s.Draft(ctx, target.Resource.Delete, target, "pilot").Plain(nil)
	if err != nil {
		return "cannot be sent (" + err.Error() + ")"
	}
	x, _ := s.Guard.Send(ctx, req)
	stored, missing := s.look(ctx, target.Ref)
	if x.Flaky() && stored != nil && s.Guard.Is(target.Record, stored) {
		x, _ = s.Guard.Send(ctx, req)
		stored, missing = s.look(ctx, target.Ref)
	}
	switch {
	case missing, x.Failure == client.Stopped:
		return ""
	case !s.Graph.Envelope.Succeeded(x):
		return x.Describe()
	case x.Status != http.StatusAccepted && s.lingers(ctx, target, stored):
		s.Guard.Survived(target.Ref)
		return "reported success but left the record in place"
	}
	return ""
}

// look returns what the service has for a record, by its GET or else its list, or nil.
func (s *Stock) look(ctx context.Context, ref model.Ref) (stored any, missing bool) {
	back := s.Fetch(ctx, ref)
	switch {
	case back == nil:
		return s.Guard.Listed(ctx, ref), false
	case s.Graph.Envelope.Succeeded(back):
		return s.Graph.Envelope.Of(back), false
	}
	return nil, records.Missing(back)
}

// lingers reports a deleted record that is still there as it was. It gives a slow deletion a second.
func (s *Stock) lingers(ctx context.Context, target records.Target, stored any) bool {
	stays := func() bool {
		return stored != nil && !model.MarkedDeleted(stored) && s.Guard.Is(target.Record, stored)
	}
	for _, pause := range []time.Duration{100 * time.Millisecond, 900 * time.Millisecond} {
		if !stays() {
			return false
		}
		time.Sleep(pause)
		stored, _ = s.look(ctx, target.Ref)
	}
	return stays()
}
