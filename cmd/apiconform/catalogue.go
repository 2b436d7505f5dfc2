package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/output/manual"
	"github.com/apiconform/apiconform/probes"
)

// catalogue loads the checks under the profile that the command was given.
func (s *settings) catalogue(cmd *cobra.Command) (*check.Catalogue, error) {
	o, err := s.resolve(cmd)
	if err != nil {
		return nil, err
	}
	return probes.Load(o.Profile)
}

func checksCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "checks", Short: "List the checks, with their levels in a profile", Args: noArguments("--profile")}
	s := declare(cmd, profileFlags, configFlag)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		catalogue, err := s.catalogue(cmd)
		if err != nil {
			return err
		}
		return manual.List(cmd.OutOrStdout(), catalogue)
	}
	return cmd
}

func explainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "explain CHECK", Short: "Say what a check or a family asks, and where the rule comes from",
		Args: arguments(1, 1, "a check's id or a family"), ValidArgsFunction: completeChecks,
	}
	s := declare(cmd, profileFlags, configFlag)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		catalogue, err := s.catalogue(cmd)
		if err != nil {
			return err
		}
		return manual.Explain(cmd.OutOrStdout(), catalogue, args[0])
	}
	return cmd
}

func profilesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "profiles [NAME|FILE]", Short: "List the built-in profiles, or print one, resolved, to start your own from",
		Args: arguments(0, 1, "at most one profile"), ValidArgsFunction: completeProfiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
				for _, p := range profile.Builtin() {
					fmt.Fprintf(table, "%s\t%s\n", p.Name, p.Description)
				}
				return table.Flush()
			}
			catalogue, err := probes.Load(args[0])
			if err != nil {
				return err
			}
			_, err = cmd.OutOrStdout().Write(catalogue.Profile.YAML())
			return err
		},
	}
}
