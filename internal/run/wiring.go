package run

import (
	"context"
	"net/http"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/records/supply"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/locate"
)

// supplyRecords sets up what provides the records and values of requests.
func (s *setup) supplyRecords(graph *model.Graph) {
	c := s.options
	policy := records.Policy{Mode: c.Writes, Excluded: s.selection.Excludes, ExcludedMethod: s.selection.ExcludesMethod}
	s.service.Graph, s.service.Policy = graph, policy
	s.service.Stock = &supply.Stock{Graph: graph, Generator: generate.New(c.Seed, s.runID), Policy: policy, Values: c.File.Values, Token: s.runID}
	if name := s.catalogue.Profile.Setting("auth/admin-key").Text("header"); name != "" && c.File.AdminKey != "" {
		s.service.Stock.Privileged = http.Header{http.CanonicalHeaderKey(name): {c.File.AdminKey}}
	}
}

// arm puts the guard, writing to a run's journal, between the client and the service.
func (s *setup) arm(j *journal.Journal) {
	service := s.service
	service.BaseURL, service.Client, service.Stock.Client = locate.At(s.base, service.Graph.Prefix), s.client, s.client
	service.Guard = guard.New(guard.Options{
		Policy: service.Policy, Graph: service.Graph, Client: s.client, Journal: j,
		Build: service.Stock.Build, Token: j.RunID(), MaxCreates: s.options.MaxCreates,
	})
	service.Stock.Guard = service.Guard
	s.client.Arm(service.Graph.Document, service.BaseURL, service.Guard)
}

func (s *setup) erase(ctx context.Context, journals []*journal.Journal, cleaned *Cleaned) error {
	if err := s.connect(ctx); err != nil {
		return err
	}
	defer s.client.Close()
	// A journal is enough to delete by. The spec, if it can be had, says where an
	// API key goes and in which list a create that was in flight would show.
	doc := &spec.Document{}
	understood := s.understand(ctx) == nil
	for _, j := range journals {
		if understood {
			doc = s.service.Graph.Document
			s.arm(j)
			s.service.Guard.Recover(ctx)
		}
		removed, left, err := guard.Abandoned(ctx, s.client, doc, j)
		cleaned.Removed += removed
		cleaned.Leftovers = append(cleaned.Leftovers, s.leftovers(left)...)
		if err != nil {
			return err
		}
	}
	return nil
}
