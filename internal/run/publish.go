package run

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
	"github.com/apiconform/apiconform/reports"
)

// Gate says which results make a run fail.
type Gate struct {
	FailOn          reports.Outcome
	FailOnLeftovers bool
	MinCoverage     float64
	Baseline        string
	UpdateBaseline  bool
}

func (g Gate) validate() error {
	switch {
	case !slices.Contains([]reports.Outcome{"", reports.Fail, reports.Warn}, g.FailOn):
		return fmt.Errorf("--fail-on is %q: give fail or warn", g.FailOn)
	case !(g.MinCoverage >= 0 && g.MinCoverage <= 100):
		return fmt.Errorf("--min-coverage is %v: give a percentage from 0 to 100", g.MinCoverage)
	case g.UpdateBaseline && g.Baseline == "":
		return errors.New("--update-baseline needs a file to write: add --baseline apiconform-baseline.yaml")
	}
	return nil
}

// Files are the paths of the reports to write; "" means none.
type Files struct {
	JSON, JUnit, HTML, Markdown, SARIF, HAR string
	// Previous is the JSON report of an earlier run, to show what is new.
	Previous string
	// NoBodies keeps the bodies of requests and responses out of every report, the console's too.
	NoBodies bool
	// SARIFKnown keeps known findings in the SARIF report.
	SARIFKnown bool
}

// trim removes from a report what must not be shown.
func (f Files) trim(r *reports.Report) {
	if f.NoBodies {
		r.RemoveBodies()
	}
}

type output struct {
	format  reports.Format
	path    string
	options reports.Options
}

func (f Files) outputs() []output {
	return slices.DeleteFunc([]output{
		{format: reports.JSON, path: f.JSON},
		{format: reports.JUnit, path: f.JUnit},
		{format: reports.HTML, path: f.HTML},
		{format: reports.Markdown, path: f.Markdown},
		{format: reports.SARIF, path: f.SARIF, options: reports.Options{SARIFKnown: f.SARIFKnown}},
		{format: reports.FindingsHAR, path: f.HAR},
	}, func(out output) bool { return out.path == "" })
}

// checkFiles fails before a run for what would fail after it.
func (o *Options) checkFiles() error {
	for _, out := range o.Files.outputs() {
		if err := atomicfile.Check(out.path); err != nil {
			return err
		}
	}
	_, err := o.Gate.baseline()
	if err == nil {
		_, err = o.Files.previous()
	}
	return err
}

// baseline returns nil where there is none to apply.
func (g Gate) baseline() (*reports.Baseline, error) {
	if g.Baseline == "" {
		return nil, nil
	}
	baseline, err := reports.ReadBaseline(g.Baseline)
	switch {
	case !errors.Is(err, fs.ErrNotExist):
		return baseline, err
	case g.UpdateBaseline:
		return &reports.Baseline{}, nil
	}
	return nil, fmt.Errorf("there is no baseline at %s: write one with --update-baseline", g.Baseline)
}

func (f Files) previous() (*reports.Report, error) {
	if f.Previous == "" {
		return nil, nil
	}
	return reports.ReadPrevious(f.Previous)
}

// Publish applies the gate and its baseline to a report, and writes the files.
// One file that fails does not keep back the others.
func Publish(r *reports.Report, g Gate, f Files) error {
	if err := g.validate(); err != nil {
		return err
	}
	err := g.apply(r)
	f.trim(r)
	return errors.Join(err, writeOutputs(r, f.outputs(), f.previous))
}

// apply is judge, and writes the baseline if it is to be updated.
func (g Gate) apply(r *reports.Report) error {
	baseline, err := g.judge(r)
	if baseline != nil && g.UpdateBaseline {
		return baseline.WriteFile(g.Baseline)
	}
	return err
}

// judge puts the gate into a report, and marks the findings that the baseline lists. It returns that baseline, if any.
func (g Gate) judge(r *reports.Report) (*reports.Baseline, error) {
	r.Run.FailOn = cmp.Or(g.FailOn, r.Run.FailOn, reports.Fail)
	r.Run.FailOnLeftovers = g.FailOnLeftovers || r.Run.FailOnLeftovers
	r.Run.MinCoverage = cmp.Or(g.MinCoverage, r.Run.MinCoverage)
	baseline, err := g.baseline()
	if baseline != nil {
		if g.UpdateBaseline {
			baseline.Update(r)
		}
		baseline.Apply(r, time.Now())
	}
	return baseline, err
}

func writeOutputs(r *reports.Report, outputs []output, readPrevious func() (*reports.Report, error)) error {
	previous, err := readPrevious()
	errs := []error{err}
	for _, out := range outputs {
		out.options.Previous = previous
		errs = append(errs, reports.WriteFile(out.path, out.format, r, out.options))
	}
	return errors.Join(errs...)
}
