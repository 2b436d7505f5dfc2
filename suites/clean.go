package suites

import (
	"context"
	"errors"

	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/reports"
)

// Cleaned is what Clean did.
type Cleaned struct {
	// Runs counts the journals that were found, and Removed the records that are gone.
	Runs, Removed int
	Leftovers     []reports.Leftover
	// Elsewhere lists other base URLs for which there are journals.
	Elsewhere []string
}

// Clean deletes what killed runs left on the service at the config's base URL.
// The journals of runs that are still going are left alone.
func Clean(ctx context.Context, c Config) (Cleaned, error) {
	s, err := newSetup(c)
	if err != nil {
		return Cleaned{}, err
	}
	if s.base == nil {
		return Cleaned{}, s.connect(ctx)
	}
	journals, elsewhere, unreadable := journal.Abandoned(s.config.JournalDir, locate.Plain(s.base).String())
	cleaned := Cleaned{Runs: len(journals), Elsewhere: elsewhere}
	errs := []error{unreadable}
	if len(journals) > 0 {
		errs = append(errs, s.erase(ctx, journals, &cleaned))
	}
	for _, j := range journals {
		errs = append(errs, j.Close())
	}
	return cleaned, s.masked(errors.Join(errs...))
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

func (s *setup) leftovers(all []guard.Leftover) []reports.Leftover {
	var out []reports.Leftover
	for _, left := range all {
		out = append(out, reports.Leftover{Resource: s.service.Tidy(left.Resource), Reason: s.service.Tidy(left.Reason), Possible: left.Possible})
	}
	return out
}
