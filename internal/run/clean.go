package run

import (
	"context"
	"errors"
	"net/url"
	"os"

	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/reports"
)

// Cleaned is what Clean did. It has the fields of suites.Cleaned, which documents them and is converted from it.
type Cleaned struct {
	Runs, Removed int
	Leftovers     []reports.Leftover
	Elsewhere     []string
}

// Clean deletes what killed runs left on the service at the base URL.
// The journals of runs that are still going are left alone.
func Clean(ctx context.Context, options Options) (Cleaned, error) {
	s, err := newSetup(ctx, options)
	if err != nil {
		return Cleaned{}, err
	}
	if s.base == nil {
		return Cleaned{}, s.connect(ctx)
	}
	journals, elsewhere, unreadable := journal.Abandoned(s.options.JournalDir, locate.Plain(s.base).String())
	cleaned := Cleaned{Runs: len(journals), Elsewhere: elsewhere}
	errs := []error{unreadable}
	if len(journals) > 0 {
		errs = append(errs, s.erase(ctx, journals, &cleaned))
		if ctx.Err() != nil {
			errs = append(errs, errors.New("the clean-up was interrupted; run `apiconform clean` again"))
		}
	}
	for _, j := range journals {
		errs = append(errs, j.Close())
	}
	return masked(s, cleaned), s.maskedError(errors.Join(errs...))
}

// mayReadAgain reports a source of the spec that a journal may hold, and that Clean may read without being told to:
// a file, or a URL on the service's own origin that has no room for a secret.
func (s *setup) mayReadAgain(source string) bool {
	if u, err := url.Parse(source); err == nil && u.Host != "" {
		return u.Scheme == s.base.Scheme && u.Host == s.base.Host && u.User == nil && u.RawQuery == ""
	}
	file, err := os.Stat(source)
	return err == nil && file.Mode().IsRegular()
}

func (s *setup) leftovers(all []guard.Leftover) []reports.Leftover {
	var out []reports.Leftover
	for _, left := range all {
		out = append(out, reports.Leftover{Resource: s.service.Tidy(left.Resource), Reason: s.service.Tidy(left.Reason), Possible: left.Possible, Changed: left.Changed})
	}
	return out
}
