package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func planCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan --spec SPEC",
		Short: "Show what a run would send and skip; contacts no service",
		Args:  noArguments("--spec"),
	}
	s := declare(cmd, specFlags, profileFlags, targetFlags, probeFlags, selectionFlags, credentialFlags, terminalFlags, func(f *pflag.FlagSet, o *options) {
		f.StringVar(&o.JSON, "json", o.JSON, "write the plan to this `FILE`")
	})
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		o, err := s.resolve(cmd)
		if err != nil {
			return err
		}
		o.keepOnlyTypedOutputs(cmd)
		t := newTerminal(cmd, o)
		outline, err := suites.Preview(cmd.Context(), o.Config)
		if err != nil {
			return err
		}
		if t.outline(outline); o.JSON == "" {
			return nil
		}
		return atomicfile.Write(o.JSON, func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetEscapeHTML(false)
			encoder.SetIndent("", "  ")
			return encoder.Encode(outline)
		})
	}
	return cmd
}

func (t *terminal) outline(o *suites.Outline) {
	t.line("spec     %s (%s), base path %s", o.Spec, o.Format, cmp.Or(o.BasePath, "/"))
	t.line("profile  %s, --writes %s", o.Profile, o.Writes)
	t.line("")
	for _, op := range o.Operations {
		if op.Skipped != nil {
			t.line("skip  %s: %s", op.Name, op.Skipped.Reason)
			t.line("        %s", takenFor(op))
			t.line("        lifted by %s", op.Skipped.Remedy)
			continue
		}
		t.line("send  %s: %s", op.Name, strings.TrimSuffix(words.Count(len(op.Checks), "case")+"; "+op.Uses, "; "))
		t.line("        %s", takenFor(op))
		if op.Consent != "" {
			t.line("        %s", op.Consent)
		}
		if t.verbose {
			t.line("        %s", op.Request)
			t.line("        %s", strings.Join(op.Checks, " "))
		}
	}
	t.line("")
	for _, defect := range o.Defects {
		place := fmt.Sprintf(":%d", defect.Spec.Line)
		if defect.Spec.Pointer != "" {
			place = "#" + defect.Spec.Pointer
		}
		t.line("defect  %s%s: %s", defect.Spec.File, place, defect.Message)
	}
	for _, notice := range o.Notices {
		t.line("note  %s", notice)
	}
	s := o.Summary
	t.line("%s and %s: %d to be probed, %d skipped, %d touched by a defect of the spec.",
		words.Count(s.Operations, "operation"), words.Count(s.Cases, "case"), s.Operations-s.Skipped, s.Skipped, s.Defective)
}

// takenFor says what the run takes an operation for, and why.
func takenFor(op suites.OutlineOperation) string {
	reasons := make([]string, len(op.Evidence))
	for i, e := range op.Evidence {
		if reasons[i] = e.Detail; e.Source == "config" {
			reasons[i] += " in the config"
		}
	}
	return op.Effect + ": " + strings.Join(reasons, "; ")
}

func initCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [--base-url URL] [--spec SPEC] [--from REPORT.json]",
		Short: "Write a commented apiconform.yaml that lists what the spec leaves open",
		Long:  "Write a config from the spec and, unless --profile is given, a profile of the service's own habits beside it. With --base-url it also reads from the service, to learn the form of its answers. It changes nothing there.",
		Args:  noArguments("--base-url or --spec"),
	}
	s := declare(cmd, targetFlags, specFlags, profileFlags, credentialFlags)
	force := cmd.Flags().Bool("force", false, "replace a config or profile that exists; with --from, add to the config")
	from := cmd.Flags().String("from", "", "write what the run in this JSON `report` learned, and stubs only for what it did not reach")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		o, err := s.over(cmd, suites.Config{}, os.Getenv)
		if err != nil {
			return err
		}
		path := cmp.Or(o.configFile, "apiconform.yaml")
		profilePath := strings.TrimSuffix(path, filepath.Ext(path)) + "-profile.yaml"
		files := []string{path}
		if o.Profile == "" && *from == "" {
			files = append(files, profilePath)
		}
		does := "replace"
		if *from != "" {
			does = "add to"
		}
		for _, file := range files {
			if _, err := os.Stat(file); !*force && !errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("%s exists: give --force to %s it, or --config for another file", file, does)
			}
		}
		config, profile, err := draftFiles(cmd.Context(), o.Config, *from, path, profilePath)
		if err != nil {
			return err
		}
		for i, text := range [][]byte{config, profile}[:len(files)] {
			if err := atomicfile.Write(files[i], func(w io.Writer) error { _, err := w.Write(text); return err }); err != nil {
				return err
			}
		}
		newTerminal(cmd, o).line("Wrote %s. Read the comments, then try `apiconform run`.", strings.Join(files, " and "))
		return nil
	}
	return cmd
}

// draftFiles returns the texts that init writes. After a run, whose report is at from, it derives no profile.
func draftFiles(ctx context.Context, c suites.Config, from, path, profilePath string) (config, profile []byte, err error) {
	if from == "" {
		return suites.DraftWithProfile(ctx, c, path, profilePath)
	}
	earlier, err := reports.Read(from)
	if err == nil {
		config, err = suites.DraftFromReport(ctx, c, earlier, path)
	}
	return config, nil, err
}
