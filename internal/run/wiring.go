package run

import (
	"cmp"
	"context"
	"net/http"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/records/supply"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/run/selection"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/locate"
)

// supplyRecords sets up what provides the records and values of requests.
func (s *setup) supplyRecords(graph *model.Graph) {
	c := s.options
	policy := records.Policy{Mode: c.Writes, Excluded: s.selection.Excludes, ExcludedMethod: s.selection.ExcludesMethod}
	s.service.Graph, s.service.Policy = graph, policy
	s.service.Builder = &draft.Builder{Graph: graph, Generator: generate.New(c.Seed, s.runID), Policy: policy, Values: c.File.Values, RunID: s.runID, Client: s.client}
	s.service.Builder.ErrorTypes = s.catalogue.Profile.Setting("envelope/error").Texts("media")
	s.service.Builder.Config, s.service.Builder.Origin = c.File, s.base
	times := s.catalogue.Profile.Times
	s.service.Builder.Generator.Times = generate.Times{Layout: times.Layout, Unit: times.Unit, Zone: times.Zone}
	if name := s.catalogue.Profile.Setting("auth/admin-key").Text("header"); name != "" && c.File.AdminKey != "" {
		s.service.Builder.Privileged = http.Header{http.CanonicalHeaderKey(name): {c.File.AdminKey}}
	}
}

// guardWith stacks the objects of a run on the client: the guard, which writes to a journal, and the store on that.
func (s *setup) guardWith(j *journal.Journal) {
	service := s.service
	service.BaseURL, service.Client = locate.At(s.base, service.Graph.Prefix), s.client
	service.Guard = guard.New(guard.Options{
		Policy: service.Policy, Graph: service.Graph, Client: s.client, Journal: j,
		Builder: service.Builder, RunID: j.RunID(), MaxCreates: s.options.MaxCreates,
		OutageWait: s.options.OutageWait, Secrets: service.Secrets,
	})
	service.Store = supply.NewStore(service.Builder, service.Guard)
	s.client.UseSchemes(service.Graph.Document.SecuritySchemes, service.BaseURL)
}

func (s *setup) erase(ctx context.Context, journals []*journal.Journal, cleaned *Cleaned) error {
	if err := s.connect(ctx); err != nil {
		return err
	}
	defer s.client.Close()
	// A journal is enough to delete by. The spec, if it can be had, says where an API key goes,
	// which reads show the service's business codes, and in which list a create that was in flight would show.
	for _, j := range journals {
		if s.options.Spec == "" && s.mayReadAgain(j.Spec()) {
			s.options.Spec = j.Spec()
		}
	}
	if s.understand(ctx) != nil {
		s.selection = &selection.Selection{}
		s.supplyRecords(model.Build(&spec.Document{}, model.Settings{Prefix: locate.Prefix(&spec.Document{}, s.base, s.options.BasePath)}))
	}
	for _, j := range journals {
		s.guardWith(j)
		if err := cmp.Or(ctx.Err(), s.client.Login(ctx)); err != nil {
			return err
		}
		if s.codes == nil {
			s.calibrate(ctx)
		}
		s.service.Guard.Restore()
		cleaned.Leftovers = append(cleaned.Leftovers, s.leftovers(s.service.Guard.CleanUp(s.options.Client.Workers))...)
		_, removed := s.service.Guard.Counts()
		cleaned.Removed += removed
	}
	return nil
}
