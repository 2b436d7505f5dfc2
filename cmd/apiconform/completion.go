package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/probes"
)

// offerChoices gives shell completion the values of those flags that the command has.
func offerChoices(cmd *cobra.Command) {
	fixed := func(choices ...string) cobra.CompletionFunc {
		return cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	}
	for flag, complete := range map[string]cobra.CompletionFunc{
		"writes": fixed("none", "own", "nested", "all"), "fail-on": fixed("fail", "warn"),
		"checks": completeChecks, "exclude-checks": completeChecks, "profile": completeProfiles,
	} {
		// The only error is that the command lacks the flag.
		_ = cmd.RegisterFlagCompletionFunc(flag, complete)
	}
}

func completeChecks(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	catalogue, err := probes.Load("")
	if err != nil {
		return nil, cobra.ShellCompDirectiveError
	}
	var names []cobra.Completion
	for _, c := range catalogue.Checks {
		names = append(names, c.Family(), c.ID)
	}
	slices.Sort(names)
	return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
}

func completeProfiles(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	for _, p := range profile.Builtin() {
		names = append(names, cobra.CompletionWithDesc(p.Name, p.Description))
	}
	return names, cobra.ShellCompDirectiveDefault
}
