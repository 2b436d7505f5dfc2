package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/suites"
)

// options are a command's settings: the config, and what concerns only the terminal.
type options struct {
	suites.Config
	configFile       string
	verbose, noColor bool
}

// group declares related flags. Each flag's default is the value that its field has.
type group func(*pflag.FlagSet, *options)

func targetFlags(f *pflag.FlagSet, o *options) {
	f.StringVar(&o.BaseURL, "base-url", o.BaseURL, "the service's `URL`; a path in it replaces the spec's base path")
	f.StringVar(&o.BasePath, "base-path", o.BasePath, "the `PATH` before the spec's paths, in place of any other; / for none")
}

func specFlags(f *pflag.FlagSet, o *options) {
	f.StringVar(&o.Spec, "spec", o.Spec, "the OpenAPI or Swagger document: a `FILE`, a URL, or - for standard input")
	configFlag(f, o)
	f.BoolVar(&o.AllowRemoteRefs, "allow-remote-refs", o.AllowRemoteRefs, "follow a $ref to another origin")
	f.StringVar(&o.MaxSpecSize, "max-spec-size", cmp.Or(o.MaxSpecSize, "256MB"), "the largest spec to read, a `SIZE`")
}

func configFlag(f *pflag.FlagSet, o *options) {
	f.StringVar(&o.configFile, "config", o.configFile, "the config `FILE` (default apiconform.yaml, if there is one)")
}

func profileFlags(f *pflag.FlagSet, o *options) {
	f.StringVar(&o.Profile, "profile", o.Profile, "the guideline: a built-in `NAME` or a file (default http)")
}

func credentialFlags(f *pflag.FlagSet, o *options) {
	f.StringArrayVarP(&o.Headers, "header", "H", o.Headers, "a `HEADER` for every request, as \"Name: value\" (repeatable)")
	f.StringVar(&o.Auth, "auth", o.Auth, "basic authentication, as `USER:PASS`")
	f.StringVar(&o.CACert, "cacert", o.CACert, "a PEM `FILE` with a private CA to trust")
	f.StringVar(&o.Cert, "cert", o.Cert, "a PEM `FILE` with a client certificate")
	f.StringVar(&o.Key, "key", o.Key, "a PEM `FILE` with that certificate's key")
	f.BoolVar(&o.Insecure, "insecure", o.Insecure, "accept any server certificate")
	f.StringVar(&o.Proxy, "proxy", o.Proxy, "send everything through this proxy `URL`")
}

func selectionFlags(f *pflag.FlagSet, o *options) {
	for _, kind := range []struct {
		name, what       string
		include, exclude *[]string
	}{
		{"path", "at or below this `PATH`; * is a wildcard", &o.IncludePaths, &o.ExcludePaths},
		{"method", "with this `METHOD`", &o.IncludeMethods, &o.ExcludeMethods},
		{"tag", "with this `TAG`", &o.IncludeTags, &o.ExcludeTags},
		{"operation-id", "with this `ID`", &o.IncludeOperationIDs, &o.ExcludeOperationIDs},
	} {
		f.StringSliceVar(kind.include, "include-"+kind.name, *kind.include, "judge only operations "+kind.what)
		f.StringSliceVar(kind.exclude, "exclude-"+kind.name, *kind.exclude, "send nothing to operations "+kind.what)
	}
	f.BoolVar(&o.ExcludeDeprecated, "exclude-deprecated", o.ExcludeDeprecated, "send nothing to deprecated operations")
	f.StringSliceVar(&o.Checks, "checks", o.Checks, "run only these `CHECKS`: ids or families, joined by commas")
	f.StringSliceVar(&o.ExcludeChecks, "exclude-checks", o.ExcludeChecks, "leave out these `CHECKS`")
	f.StringVar(&o.LabelFilter, "label-filter", o.LabelFilter, "a Ginkgo `QUERY` over families, methods and tags, such as 'cors && !tag:admin'")
	f.StringVar(&o.Shard, "shard", o.Shard, "run part `I/N` of the plan, counting from 1")
	f.StringVar(&o.Against, "against", o.Against, "the released spec, a `FILE` or URL, for the compat checks")
}

func probeFlags(f *pflag.FlagSet, o *options) {
	f.StringVar(&o.Writes, "writes", cmp.Or(o.Writes, "own"), "what may be changed, a `MODE`: none, own (the run's own records), nested (also under existing ones) or all")
	f.StringSliceVar(&o.Origins, "origin", o.Origins, "the `URL` of a page that calls the service, for the cors checks (repeatable)")
	f.IntVar(&o.MaxCreates, "max-creates", cmp.Or(o.MaxCreates, 200), "create at most `N` records of one kind")
	f.Int64Var(&o.Seed, "seed", o.Seed, "generate other values: any number `N`")
}

func fuzzFlags(f *pflag.FlagSet, o *options) {
	f.DurationVar(&o.Fuzz, "fuzz", o.Fuzz, "after the ordinary run, try random values and steps for this `TIME`, such as 10m")
}

func loadFlags(f *pflag.FlagSet, o *options) {
	f.IntVar(&o.Workers, "workers", cmp.Or(o.Workers, 8), "at most `N` requests in flight")
	f.StringVar(&o.RateLimit, "rate-limit", o.RateLimit, "at most this `RATE` of requests, such as 100/m or 5/s")
	f.DurationVar(&o.RequestTimeout, "request-timeout", cmp.Or(o.RequestTimeout, 10*time.Second), "the `TIME` that one request may take")
	f.StringVar(&o.MaxResponseSize, "max-response-size", cmp.Or(o.MaxResponseSize, "16MB"), "the largest body to read, a `SIZE`")
	f.DurationVar(&o.Wait, "wait", o.Wait, "wait this `TIME` for the service to come up")
	f.DurationVar(&o.OutageWait, "outage-wait", cmp.Or(o.OutageWait, client.DefaultOutageWait), "wait this `TIME` for a service that went away to come back")
	f.DurationVar(&o.MaxTime, "max-time", o.MaxTime, "stop probing after this `TIME`, then clean up and report")
}

func gateFlags(f *pflag.FlagSet, o *options) {
	f.StringVar(&o.FailOn, "fail-on", o.FailOn, "the `LEVEL` that gives exit code 1: fail (default) or warn")
	f.BoolVar(&o.FailOnLeftovers, "fail-on-leftovers", o.FailOnLeftovers, "exit with 2 if the run left a record on the service, or changed one that was there")
	f.StringVar(&o.Baseline, "baseline", o.Baseline, "a `FILE` of known findings, which do not fail the gate")
	f.BoolVar(&o.UpdateBaseline, "update-baseline", o.UpdateBaseline, "write the findings to the baseline")
	f.Float64Var(&o.MinCoverage, "min-coverage", o.MinCoverage, "fail if less than this `PERCENT` of the operations was reached")
}

func reportFlags(f *pflag.FlagSet, o *options) {
	f.StringVar(&o.JUnit, "junit", o.JUnit, "write JUnit XML to this `FILE`")
	f.StringVar(&o.JSON, "json", o.JSON, "write the JSON report to this `FILE`")
	f.StringVar(&o.HTML, "html", o.HTML, "write a self-contained page to this `FILE`")
	f.StringVar(&o.Markdown, "markdown", o.Markdown, "write a Markdown summary to this `FILE`")
	f.StringVar(&o.SARIF, "sarif", o.SARIF, "write SARIF 2.1.0 to this `FILE`")
	f.StringVar(&o.HAR, "har", o.HAR, "write the requests and answers to this HAR `FILE`")
	f.BoolVar(&o.SARIFKnown, "sarif-known", o.SARIFKnown, "keep the findings that the baseline lists in the SARIF report, as suppressed")
	f.BoolVar(&o.NoBodies, "no-bodies", o.NoBodies, "keep request and response bodies, and quotes from them, out of every report")
	f.StringVar(&o.Previous, "previous", o.Previous, "an earlier JSON report `FILE`, to show what is new and fixed")
	terminalFlags(f, o)
}

func terminalFlags(f *pflag.FlagSet, o *options) {
	f.BoolVarP(&o.verbose, "verbose", "v", o.verbose, "show everything, without cutting lists short")
	f.BoolVar(&o.noColor, "no-color", o.noColor, "print without colour, as NO_COLOR does")
}

// settings are the flags of one command.
type settings struct {
	groups []group
	// typed holds what the command line said.
	typed options
}

func declare(cmd *cobra.Command, groups ...group) *settings {
	s := &settings{groups: groups}
	cmd.Flags().SortFlags = false
	for _, g := range groups {
		g(cmd.Flags(), &s.typed)
	}
	offerChoices(cmd)
	return s
}

func variableOf(flag string) string {
	return "APICONFORM_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// resolve lays the environment over the config file, and the flags over both.
func (s *settings) resolve(cmd *cobra.Command) (*options, error) {
	config, err := suites.LoadConfig(cmp.Or(s.typed.configFile, os.Getenv(variableOf("config"))))
	if err != nil {
		return nil, err
	}
	return s.over(cmd, config, os.Getenv)
}

func (s *settings) over(cmd *cobra.Command, config suites.Config, getenv func(string) string) (*options, error) {
	o := &options{Config: config}
	o.Stdin = cmd.InOrStdin()
	final := pflag.NewFlagSet("", pflag.ContinueOnError)
	for _, g := range s.groups {
		g(final, o)
	}
	var err error
	final.VisitAll(func(f *pflag.Flag) {
		typed, fromEnvironment := cmd.Flags().Lookup(f.Name), getenv(variableOf(f.Name))
		list, isList := typed.Value.(pflag.SliceValue)
		switch {
		case f.Name == "header":
			lines := strings.FieldsFunc(fromEnvironment, func(r rune) bool { return r == '\n' || r == '\r' })
			o.Headers = client.Overlay(list.GetSlice(), client.Overlay(lines, o.Headers))
		case typed.Changed && isList:
			err = cmp.Or(err, f.Value.(pflag.SliceValue).Replace(list.GetSlice()))
		case typed.Changed:
			err = cmp.Or(err, f.Value.Set(typed.Value.String()))
		case fromEnvironment != "" && f.Value.Set(fromEnvironment) != nil:
			err = fmt.Errorf("%s is %q, which is no value for --%s", variableOf(f.Name), fromEnvironment, f.Name)
		}
	})
	// A config's exclusions are there to protect something, so a flag adds to them.
	o.ExcludePaths, o.ExcludeMethods = union(config.ExcludePaths, o.ExcludePaths), union(config.ExcludeMethods, o.ExcludeMethods)
	o.ExcludeTags, o.ExcludeOperationIDs = union(config.ExcludeTags, o.ExcludeTags), union(config.ExcludeOperationIDs, o.ExcludeOperationIDs)
	if cmd.Flags().Changed("workers") && o.Workers == 0 {
		err = cmp.Or(err, fmt.Errorf("--workers is 0: give 1 or more"))
	}
	if cmd.Flags().Changed("max-creates") && o.MaxCreates == 0 {
		err = cmp.Or(err, fmt.Errorf("--max-creates is 0: give 1 or more, or --writes none"))
	}
	if cmd.Flags().Changed("outage-wait") && o.OutageWait == 0 {
		err = cmp.Or(err, fmt.Errorf("--outage-wait is 0: give a time above zero, such as 1s"))
	}
	return o, err
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}
