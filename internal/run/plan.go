// Package run plans the cases for a service and works through them: in phases, on a pool of goroutines.
package run

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/check/evidence"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/internal/version"
	"github.com/apiconform/apiconform/reports"
)

// Plan is the cases for one service: one for each operation and check. It can be run once.
type Plan struct {
	*setup
	command string
	started time.Time
	// checks are those that the profile and the flags choose.
	checks     []*PlannedCase
	operations []*OperationCases
	shard      *reports.Shard
	journal    *journal.Journal
	har        *reports.HAR
	samples    samples
	judged     atomic.Int64
	fuzzing    fuzzing
}

// NewPlan waits for the service, reads its spec and logs in. It sends no probe.
func NewPlan(ctx context.Context, options Options) (*Plan, error) {
	s, err := newSetup(ctx, options)
	if err != nil {
		return nil, err
	}
	p := &Plan{setup: s, command: "run", started: time.Now()}
	if err := p.open(ctx); err != nil {
		return nil, s.maskedError(errors.Join(err, p.close()))
	}
	return p, nil
}

func (p *Plan) open(ctx context.Context) error {
	if err := p.options.checkFiles(); err != nil {
		return err
	}
	if err := p.chooseChecks(); err != nil {
		return err
	}
	if err := p.OpenHAR(p.options.Files.HAR); err != nil {
		return err
	}
	p.record = func(x *client.Exchange) {
		if p.samples.add(x); p.har != nil {
			// evidence.Exchange masks all of an exchange before it cuts the bodies.
			entry := evidence.Exchange(x, p.service.Passwords.Secrets(x, p.service.Secrets))
			if p.options.Files.NoBodies {
				entry.RemoveBodies()
			}
			p.har.Add(*entry)
		}
	}
	if err := p.connect(ctx); err != nil {
		return err
	}
	if err := p.understand(ctx); err != nil {
		return err
	}
	p.journal = journal.New(p.options.JournalDir, locate.At(p.base, p.service.Graph.Prefix).String(), p.runID)
	if p.mayReadAgain(p.options.Spec) {
		p.journal.NoteSpec(p.options.Spec)
	}
	p.guardWith(p.journal)
	if err := p.addCases(); err != nil {
		return err
	}
	if p.options.File.Setup != nil {
		return nil // The login waits for it.
	}
	return p.client.Login(ctx)
}

// OpenHAR has the run write every exchange from now on to the archive at path, unless that is "".
func (p *Plan) OpenHAR(path string) (err error) {
	if path != "" {
		p.har, err = reports.CreateHAR(path, version.String())
	}
	return err
}

// RestartClock makes the run count as started now, for a plan that was made some time ago.
func (p *Plan) RestartClock() { p.started = time.Now() }

// Operations lists the cases by operation, in the spec's order. Those about the whole service come last.
func (p *Plan) Operations() []*OperationCases { return p.operations }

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
		Command: p.command, Tool: version.String(), Spec: doc.Source, Title: doc.Title,
		Profile: p.catalogue.Profile.Name, Seed: p.options.Seed, Shard: p.shard, Started: p.started.UTC(), FailOn: reports.Fail,
	}
	selected := 0
	for _, o := range p.operations {
		if o.Op != nil {
			selected++
		}
	}
	run.Filtered = selected < len(p.service.Graph.Operations)
	if p.service.BaseURL != nil {
		run.ID, run.BaseURL, run.Writes = p.runID, p.service.BaseURL.String(), string(p.options.Writes)
	}
	return masked(p.setup, run)
}

// Progress says how many cases have been run, of how many. It may be called during the run.
func (p *Plan) Progress() (done, total int) {
	for _, o := range p.operations {
		total += len(o.Cases)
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
	p.fuzzing.replay(earlier)
	p.Narrow(func(o *OperationCases, c *PlannedCase) bool { return wanted[reports.CaseID(c.Check.ID, o.Name())] })
	if _, left := p.Progress(); left == 0 && len(wanted) > 0 {
		return errors.Join(fmt.Errorf("none of the report's %d failed cases is in this plan: give the --spec and --profile of that run", len(wanted)), p.close())
	}
	return nil
}

// WriteReports writes the report files.
func (p *Plan) WriteReports(r *reports.Report) error { return writeOutputs(r, p.outputs(), p.previous) }

// outputs leaves out the archive, which the run streams.
func (p *Plan) outputs() []output {
	files := p.options.Files
	files.HAR = ""
	return files.outputs()
}

// Run is Execute and WriteReports.
func (p *Plan) Run(ctx context.Context) (*reports.Report, error) {
	r, err := p.Execute(ctx)
	return r, errors.Join(err, p.WriteReports(r))
}

// Lint runs the checks that read the spec alone, and publishes the report as Run does.
func Lint(ctx context.Context, options Options) (*reports.Report, error) {
	p, err := offlinePlan(ctx, options, "lint")
	if err != nil {
		return nil, err
	}
	return p.Run(ctx)
}

// offlinePlan makes a plan without contacting the service.
func offlinePlan(ctx context.Context, options Options, command string) (*Plan, error) {
	s, err := newSetup(ctx, options)
	if err != nil {
		return nil, err
	}
	p := &Plan{setup: s, command: command, started: time.Now()}
	if s.options.Spec == "" && s.options.Document == nil {
		return nil, errors.New("no spec: give --spec FILE or --spec URL; only `run` and `init` look for one at the base URL")
	}
	if err := p.chooseChecks(); err != nil {
		return nil, err
	}
	if err = s.understand(ctx); err == nil {
		err = p.addCases()
	}
	return p, s.maskedError(err)
}
