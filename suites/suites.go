// Package suites runs apiconform: from the command, from a Go test, or mounted
// in a team's own Ginkgo suite.
package suites

import (
	"context"

	"github.com/apiconform/apiconform/internal/run"
	"github.com/apiconform/apiconform/reports"
)

// Plan is the cases for one service: one for each operation and check. It can be run once.
type Plan struct {
	plan *run.Plan
}

// NewPlan waits for the service, reads its spec and logs in. It sends no probe.
func NewPlan(ctx context.Context, c Config) (*Plan, error) {
	p, err := run.NewPlan(ctx, c.options())
	if err != nil {
		return nil, err
	}
	return &Plan{p}, nil
}

// About describes the run before it starts: the spec, the resolved URL, the profile.
func (p *Plan) About() reports.Run { return p.plan.About() }

// Progress says how many cases have been run, of how many. It may be called during the run.
func (p *Plan) Progress() (done, total int) { return p.plan.Progress() }

// FuzzProgress describes how far the fuzzing is, or returns "" while there is none. It may be called during the run.
func (p *Plan) FuzzProgress() string { return p.plan.FuzzProgress() }

// Replay narrows the plan to the cases that failed, warned or broke in an earlier report.
// It has those of the fuzzer only if its config comes from ForReplay.
func (p *Plan) Replay(earlier *reports.Report) error { return p.plan.Replay(earlier) }

// Run probes the service, cleans up, and publishes the report as the config
// asks. Ending ctx stops the probes, but not the clean-up. The report is never
// nil; the error says that a file could not be written.
func (p *Plan) Run(ctx context.Context) (*reports.Report, error) { return p.plan.Run(ctx) }

// Lint runs the checks that read the spec alone, and publishes the report as Run does.
func Lint(ctx context.Context, c Config) (*reports.Report, error) { return run.Lint(ctx, c.options()) }

// Publish applies the config's mask, gate and baseline to a report, and writes the
// files that the config names. One file that fails does not keep back the others.
func Publish(r *reports.Report, c Config) error {
	o := c.options()
	if o.File != nil {
		run.MaskNames(r, o.File.Mask)
	}
	return run.Publish(r, o.Gate, o.Files)
}

// DraftConfig returns a commented apiconform.yaml, to be saved at path, that
// lists what the spec leaves open. With a base URL it reads from the service
// too, and never writes to it.
func DraftConfig(ctx context.Context, c Config, path string) ([]byte, error) {
	config, _, err := run.DraftConfig(ctx, c.options(), path, "")
	return config, err
}

// DraftWithProfile is DraftConfig, but derives a profile from the service's own habits. The config names it,
// so save it at profilePath. Where c names a profile, the config keeps that one and profile is nil.
func DraftWithProfile(ctx context.Context, c Config, path, profilePath string) (config, profile []byte, err error) {
	return run.DraftConfig(ctx, c.options(), path, profilePath)
}

// DraftFromReport is DraftConfig after a run: the config has what that run learned, and stubs only for what it did not reach.
func DraftFromReport(ctx context.Context, c Config, earlier *reports.Report, path string) ([]byte, error) {
	return run.DraftFromReport(ctx, c.options(), earlier, path)
}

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
	cleaned, err := run.Clean(ctx, c.options())
	return Cleaned(cleaned), err
}
