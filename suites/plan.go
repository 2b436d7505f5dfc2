// Package suites runs apiconform: from the command, from a Go test, or mounted
// in a team's own Ginkgo suite.
package suites

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/check/evidence"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/internal/version"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

// Plan is the cases for one service: one for each operation and check. It can be run once.
type Plan struct {
	*setup
	command  string
	started  time.Time
	subjects []*subject
	shard    *reports.Shard
	journal  *journal.Journal
	har      *reports.HAR
	samples  samples
	judged   atomic.Int64
}

// NewPlan waits for the service, reads its spec and logs in. It sends no probe.
func NewPlan(ctx context.Context, c Config) (*Plan, error) {
	s, err := newSetup(c)
	if err != nil {
		return nil, err
	}
	p := &Plan{setup: s, command: "run", started: time.Now()}
	if err := p.open(ctx); err != nil {
		return nil, s.masked(errors.Join(err, p.close()))
	}
	return p, nil
}

func (p *Plan) open(ctx context.Context) error {
	err := p.config.checkFiles()
	if err != nil {
		return err
	}
	if p.config.HAR != "" {
		if p.har, err = reports.CreateHAR(p.config.HAR, version.String()); err != nil {
			return err
		}
	}
	p.record = func(x *client.Exchange) {
		if p.samples.add(x); p.har != nil {
			p.har.Add(*evidence.Exchange(x, p.service.Secrets))
		}
	}
	go p.warmUp()
	if err := p.meet(ctx); err != nil {
		return err
	}
	p.journal = journal.New(p.config.JournalDir, locate.At(p.base, p.service.Graph.Prefix).String(), p.runID)
	p.arm(p.journal)
	if err := p.layOut(false); err != nil {
		return err
	}
	return p.client.Login(ctx)
}

// warmUp does what needs no spec while that is fetched and read, which leaves a core idle.
func (p *Plan) warmUp() {
	words.Prepare()
	if p.config.Profile == "" {
		p.builtins()
	}
}

func (p *Plan) close() error {
	var errs []error
	if p.client != nil {
		p.client.Close()
	}
	if p.har != nil {
		errs = append(errs, p.har.Close())
	}
	if p.journal != nil {
		errs = append(errs, p.journal.Close())
	}
	return errors.Join(errs...)
}

// About describes the run before it starts: the spec, the resolved URL, the profile.
func (p *Plan) About() reports.Run {
	doc := p.service.Graph.Document
	run := reports.Run{
		Command: p.command, Tool: version.String(), Spec: p.service.Secrets.Mask(doc.Source), Title: doc.Title,
		Profile: p.catalogue.Profile.Name, Seed: p.config.Seed, Shard: p.shard, Started: p.started.UTC(), FailOn: reports.Fail,
	}
	if p.service.BaseURL != nil {
		run.ID, run.BaseURL, run.Writes = p.runID, p.service.BaseURL.String(), p.config.Writes
	}
	return run
}

// Progress says how many cases have been run, of how many. It may be called during the run.
func (p *Plan) Progress() (done, total int) {
	for _, s := range p.subjects {
		total += len(s.cases)
	}
	return int(p.judged.Load()), total
}

// Replay narrows the plan to the cases that failed, warned or broke in an earlier report.
func (p *Plan) Replay(earlier *reports.Report) error {
	wanted := map[string]bool{}
	for _, r := range earlier.Results {
		if r.Outcome == reports.Fail || r.Outcome == reports.Warn || r.Outcome == reports.Error {
			wanted[r.ID] = true
		}
	}
	p.command = "replay"
	p.narrow(func(s *subject, c *planned) bool { return wanted[reports.CaseID(c.Check.ID, s.Name())] })
	if _, left := p.Progress(); left == 0 && len(wanted) > 0 {
		return errors.Join(fmt.Errorf("none of the report's %d failed cases is in this plan: give the --spec and --profile of that run", len(wanted)), p.close())
	}
	return nil
}

// Run probes the service, cleans up, and publishes the report as the config
// asks. Ending ctx stops the probes, but not the clean-up. The report is never
// nil; the error says that a file could not be written.
func (p *Plan) Run(ctx context.Context) (*reports.Report, error) {
	return p.start(ctx).finish()
}

// Lint runs the checks that read the spec alone, and publishes the report as Run does.
func Lint(ctx context.Context, c Config) (*reports.Report, error) {
	p, err := offlinePlan(ctx, c, true)
	if err != nil {
		return nil, err
	}
	p.command = "lint"
	return p.Run(ctx)
}

func offlinePlan(ctx context.Context, c Config, lint bool) (*Plan, error) {
	s, err := newSetup(c)
	if err != nil {
		return nil, err
	}
	p := &Plan{setup: s, started: time.Now()}
	if s.config.Spec == "" {
		return nil, errors.New("no spec: give --spec FILE or --spec URL; only `run` and `init` look for one at the base URL")
	}
	if err = s.understand(ctx); err == nil {
		err = p.layOut(lint)
	}
	return p, s.masked(err)
}

// ForReplay returns the config with the seed, the profile and the spec of an
// earlier report, where it names none itself. A spec at a URL is looked for
// anew unless it is at the base URL's origin, which alone may be contacted.
func (c Config) ForReplay(earlier *reports.Report) Config {
	c.Seed, c.Profile = cmp.Or(c.Seed, earlier.Run.Seed), cmp.Or(c.Profile, earlier.Run.Profile)
	c.Shard, c.MinCoverage = "", 0
	base, _, err := locate.Base(c.BaseURL)
	if _, missing := os.Stat(earlier.Run.Spec); missing == nil || err == nil && strings.HasPrefix(earlier.Run.Spec, locate.At(base, "/").String()) {
		c.Spec = cmp.Or(c.Spec, earlier.Run.Spec)
	}
	return c
}
