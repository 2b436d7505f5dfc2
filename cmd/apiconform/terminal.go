package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

// terminal is where a command talks to a person.
type terminal struct {
	out, progress io.Writer
	*options
}

// newTerminal moves the talk to standard error where a report file is "-" and takes standard output.
func newTerminal(cmd *cobra.Command, o *options) *terminal {
	t := &terminal{out: cmd.OutOrStdout(), progress: cmd.ErrOrStderr(), options: o}
	for _, path := range o.outputs() {
		if *path == "-" || *path == standardOutput {
			*path, t.out = standardOutput, cmd.ErrOrStderr()
		}
	}
	return t
}

const standardOutput = "/dev/stdout"

func interactive(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// line prints a line that may hold text from a spec or a service.
func (t *terminal) line(format string, values ...any) {
	fmt.Fprintln(t.out, inert.Line(fmt.Sprintf(format, values...)))
}

func (t *terminal) describe(run reports.Run) {
	if run.Title != "" {
		run.Spec += " (" + run.Title + ")"
	}
	t.line("spec     %s", run.Spec)
	if run.BaseURL == "" {
		t.line("profile  %s", run.Profile)
		return
	}
	t.line("service  %s", run.BaseURL)
	t.line("profile  %s, --writes %s, --seed %d, run id %s", run.Profile, run.Writes, run.Seed, run.ID)
}

func (t *terminal) announce(plan *suites.Plan) {
	about := plan.About()
	t.describe(about)
	_, total := plan.Progress()
	if about.Shard != nil {
		t.line("plan     %s, shard %d of %d", words.Count(total, "case"), about.Shard.Index, about.Shard.Count)
		return
	}
	t.line("plan     %s", words.Count(total, "case"))
}

// longestSilence is well below the ten minutes after which some CI services end a job that prints nothing.
const longestSilence = 2 * time.Minute

// showProgress draws a bar on a terminal. Elsewhere it prints plain lines, ever more rarely, so that a long run does not fill the log.
func (t *terminal) showProgress(plan *suites.Plan) (stop func()) {
	_, total := plan.Progress()
	every, longest, finish := 5*time.Second, longestSilence, func() {}
	show := func(done int, fuzzing string) {
		fmt.Fprintln(t.progress, cmp.Or(fuzzing, fmt.Sprintf("%d of %d cases done", done, total)))
	}
	if interactive(t.progress) && os.Getenv("CI") == "" && total > 0 {
		bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(t.progress), progressbar.OptionSetDescription("probing"),
			progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false), progressbar.OptionClearOnFinish())
		// A bar that cannot be drawn is no reason to stop.
		every, finish = 100*time.Millisecond, func() { _ = bar.Finish() }
		show = func(done int, fuzzing string) {
			bar.Describe(cmp.Or(fuzzing, "probing"))
			_ = bar.Set(min(done, total-1))
		}
		longest = every
	}
	stopped := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		defer finish()
		for ; ; every = min(2*every, longest) {
			select {
			case <-time.After(every):
				done, _ := plan.Progress()
				show(done, plan.FuzzProgress())
			case <-stopped:
				return
			}
		}
	})
	return func() {
		close(stopped)
		drawing.Wait()
	}
}

// conclude prints a report, and returns the exit code unless a file could not be written.
func (t *terminal) conclude(r *reports.Report, code int, unwritten error) error {
	options := reports.Options{Verbose: t.verbose, Color: interactive(t.out) && !t.noColor && os.Getenv("NO_COLOR") == ""}
	if t.Previous != "" {
		options.Previous, _ = reports.ReadPrevious(t.Previous) // Publishing has reported any error.
	}
	fmt.Fprintln(t.out)
	// With the reader gone, the exit code is all that is left to give.
	_ = reports.Write(t.out, reports.Console, r, options)
	if unwritten != nil {
		return unwritten
	}
	if t.UpdateBaseline {
		t.line("Wrote the baseline to %s.", t.Baseline)
	}
	if code != 0 {
		return exitCode(code)
	}
	return nil
}

// cleaned prints what `clean` did. With judge, it returns exit code 1 if something is left, or may be.
func (t *terminal) cleaned(c suites.Cleaned, judge bool) error {
	if c.Runs == 0 {
		t.line("Nothing to clean: no run against this URL left a journal in this folder.")
	} else {
		t.line("Removed %s of %s.", words.Count(c.Removed, "record"), words.Count(c.Runs, "killed run"))
	}
	for _, left := range c.Leftovers {
		t.line("%s", left)
	}
	for _, other := range c.Elsewhere {
		t.line("There is a journal for %s too: clean it with that --base-url.", other)
	}
	if judge && len(c.Leftovers) > 0 {
		return exitCode(1)
	}
	return nil
}
