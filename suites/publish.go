package suites

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
	"github.com/apiconform/apiconform/reports"
)

type output struct {
	format reports.Format
	path   string
}

func (c *Config) outputs() []output {
	return []output{
		{reports.JSON, c.JSON}, {reports.JUnit, c.JUnit}, {reports.HTML, c.HTML},
		{reports.Markdown, c.Markdown}, {reports.SARIF, c.SARIF}, {reports.FindingsHAR, c.HAR},
	}
}

// checkFiles fails before a run for what would fail after it.
func (c *Config) checkFiles() error {
	for _, out := range c.outputs() {
		if out.path == "" {
			continue
		}
		if err := atomicfile.Check(out.path); err != nil {
			return err
		}
	}
	_, err := c.baseline()
	if err == nil {
		_, err = c.previous()
	}
	return err
}

// baseline returns nil where there is none to apply.
func (c *Config) baseline() (*reports.Baseline, error) {
	if c.Baseline == "" {
		return nil, nil
	}
	baseline, err := reports.ReadBaseline(c.Baseline)
	switch {
	case !errors.Is(err, fs.ErrNotExist):
		return baseline, err
	case c.UpdateBaseline:
		return &reports.Baseline{}, nil
	}
	return nil, fmt.Errorf("there is no baseline at %s: write one with --update-baseline", c.Baseline)
}

func (c *Config) previous() (*reports.Report, error) {
	if c.Previous == "" {
		return nil, nil
	}
	return reports.Read(c.Previous)
}

// Publish applies the config's gate and baseline to a report, and writes the
// files that the config names. One file that fails does not keep back the others.
func Publish(r *reports.Report, c Config) error {
	if err := c.checkGate(); err != nil {
		return err
	}
	r.Run.FailOn = cmp.Or(reports.Outcome(c.FailOn), r.Run.FailOn, reports.Fail)
	r.Run.MinCoverage = cmp.Or(c.MinCoverage, r.Run.MinCoverage)
	baseline, baselineErr := c.baseline()
	if baseline != nil {
		if c.UpdateBaseline {
			baseline.Update(r)
			baselineErr = baseline.WriteFile(c.Baseline)
		}
		baseline.Apply(r, time.Now())
	}
	previous, err := c.previous()
	errs := []error{baselineErr, err}
	for _, out := range c.outputs() {
		if out.path != "" {
			errs = append(errs, reports.WriteFile(out.path, out.format, r, reports.Options{Previous: previous}))
		}
	}
	return errors.Join(errs...)
}
