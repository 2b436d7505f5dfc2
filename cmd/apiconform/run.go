package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/apiconform/apiconform/internal/version"
	"github.com/apiconform/apiconform/probes"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

const exitCodes = `

Exit code 0: the service conforms. 1: findings at or over --fail-on, or too little coverage. 2: it could not be judged,
or records were left or changed under --fail-on-leftovers.
Flags beat APICONFORM_<FLAG> variables, which beat apiconform.yaml.`

var runFlags = []group{targetFlags, specFlags, profileFlags, credentialFlags, probeFlags, selectionFlags, loadFlags, gateFlags, reportFlags}

func runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run --base-url URL",
		Short: "Probe a service, and report where it departs from its spec, HTTP and the profile",
		Long: `Probe every operation of a service with valid, malformed and wrong-method requests.

Without --spec, the spec is looked for where frameworks publish it. By default the run changes only records that it
created itself, and deletes them at the end.` + exitCodes,
		Args: noArguments("--base-url"),
	}
	s := declare(cmd, append(runFlags, fuzzFlags)...)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		o, err := s.resolve(cmd)
		if err != nil {
			return err
		}
		return probe(cmd, o, nil)
	}
	return cmd
}

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay REPORT.json --base-url URL",
		Short: "Run the failed cases of a report again, with fresh records",
		Long:  "Run again the cases that failed, warned or broke in a JSON report. The report's seed, spec and profile apply unless others are given." + exitCodes,
		Args:  arguments(1, 1, "the JSON report of an earlier run"),
	}
	s := declare(cmd, runFlags...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		o, err := s.resolve(cmd)
		if err != nil {
			return err
		}
		earlier, err := reports.Read(args[0])
		if err != nil {
			return err
		}
		o.keepOnlyTypedOutputs(cmd)
		o.Config = o.ForReplay(earlier)
		return probe(cmd, o, earlier)
	}
	return cmd
}

// keepOnlyTypedOutputs keeps a partial or derived result from replacing the files that the config names for whole runs.
func (o *options) keepOnlyTypedOutputs(cmd *cobra.Command) {
	for flag, path := range o.outputs() {
		if !cmd.Flags().Changed(flag) {
			*path = ""
		}
	}
}

func (o *options) outputs() map[string]*string {
	return map[string]*string{"json": &o.JSON, "junit": &o.JUnit, "html": &o.HTML, "markdown": &o.Markdown, "sarif": &o.SARIF, "har": &o.HAR}
}

func arguments(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%s takes %s: %s", cmd.Name(), what, cmd.UseLine())
		}
		return nil
	}
}

func probe(cmd *cobra.Command, o *options, earlier *reports.Report) error {
	t := newTerminal(cmd, o)
	plan, err := suites.NewPlan(cmd.Context(), o.Config)
	if err == nil && earlier != nil {
		err = plan.Replay(earlier)
	}
	if err != nil {
		reportFailure(cmd, o, err)
		return err
	}
	t.announce(plan)
	stop := t.showProgress(plan)
	report, code, err := plan.RunCommand(cmd.Context())
	stop()
	return t.conclude(report, code, err)
}

// reportFailure writes the reports of a run that could not begin, so that CI shows why and no stale file stays.
func reportFailure(cmd *cobra.Command, o *options, cause error) {
	files := suites.Config{JSON: o.JSON, JUnit: o.JUnit, HTML: o.HTML, Markdown: o.Markdown, SARIF: o.SARIF, NoBodies: o.NoBodies}
	// The cause may be this very file; either way it is what the user must see.
	_ = suites.Publish(&reports.Report{
		Version: reports.Version, Operations: []reports.Operation{}, Results: []reports.Result{},
		Run: reports.Run{Command: cmd.Name(), Tool: version.String(), Profile: cmp.Or(o.Profile, "http"), Started: time.Now().UTC(), Aborted: cause.Error()},
	}, files)
}

func lintCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lint --spec SPEC [--profile PROFILE] [--against OLD]",
		Short: "Hold a spec to OpenAPI, to the profile's design rules and to the released spec; contacts no service",
		Long:  "Run the spec and design checks, and with --against the compat checks. They read the spec alone." + exitCodes,
		Args:  noArguments("--spec"),
	}
	s := declare(cmd, specFlags, profileFlags, targetFlags, selectionFlags, gateFlags, reportFlags, credentialFlags)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		o, err := s.resolve(cmd)
		if err != nil {
			return err
		}
		t := newTerminal(cmd, o)
		report, err := suites.Lint(cmd.Context(), o.Config)
		if report == nil {
			reportFailure(cmd, o, err)
			return err
		}
		t.describe(report.Run)
		return t.conclude(report, report.Verdict().ExitCode, err)
	}
	return cmd
}

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report A.json [B.json ...]",
		Short: "Merge JSON reports, such as those of shards, and render them again",
		Long:  "Merge JSON reports, apply the gate, and write any format. A missing or repeated shard is an error." + exitCodes,
		Args:  arguments(1, 1<<20, "one or more JSON reports"),
	}
	s := declare(cmd, gateFlags, reportFlags, configFlag)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		o, err := s.resolve(cmd)
		if err != nil {
			return err
		}
		o.keepOnlyTypedOutputs(cmd)
		merged, err := reports.MergeFiles(args...)
		if err != nil {
			return err
		}
		catalogue, err := probes.Load("")
		if err != nil {
			return err
		}
		catalogue.AddImpacts(merged)
		t := newTerminal(cmd, o)
		t.describe(merged.Run)
		err = suites.Publish(merged, o.Config)
		return t.conclude(merged, merged.Verdict().ExitCode, err)
	}
	return cmd
}

func cleanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "clean --base-url URL",
		Short: "Delete what a killed run left on the service",
		Long: `Delete the records that the journals under .apiconform/ list for this base URL. Run it where the killed run ran.

Exit code 0: nothing that the journals list is left. 1: something stays, or may. 2: the clean-up could not be tried, or not finished.`,
		Args: noArguments("--base-url"),
	}
	s := declare(cmd, targetFlags, specFlags, credentialFlags, loadFlags)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		o, err := s.resolve(cmd)
		if err != nil {
			return err
		}
		cleaned, err := suites.Clean(cmd.Context(), o.Config)
		if err != nil && cleaned.Removed+len(cleaned.Leftovers) == 0 {
			return err
		}
		return errors.Join(err, newTerminal(cmd, o).cleaned(cleaned, err == nil))
	}
	return cmd
}
