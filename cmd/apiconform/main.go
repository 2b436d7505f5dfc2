// Command apiconform checks a running REST service against its OpenAPI
// document, against HTTP, and against a team's own guideline.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/source/suggest"
	"github.com/apiconform/apiconform/internal/version"
)

// exitUnjudged is the exit code for everything that keeps the tool from judging.
const exitUnjudged = 2

// exitCode ends a command that has said all there is to say.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

func main() {
	keepHeapSmall()
	os.Exit(execute())
}

func execute() (code int) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(os.Stderr, "apiconform: internal error: %v\nPlease report it, with the spec if you can.\n", cause)
			code = exitUnjudged
		}
	}()
	// net/http logs bytes that a service sends out of turn, and they may hold a secret.
	log.SetOutput(io.Discard)
	err := newRoot().ExecuteContext(interruptible())
	var verdict exitCode
	switch {
	case err == nil:
		return 0
	case errors.As(err, &verdict):
		return int(verdict)
	}
	fmt.Fprintln(os.Stderr, "apiconform:", inert.Block(strings.TrimSpace(err.Error())))
	return exitUnjudged
}

// interruptible returns a context that the first signal ends, so that the run
// cleans up. A later signal quits at once, unless it is the same one arriving
// twice, as from a wrapper that signals both its child and the group.
func interruptible() context.Context {
	// A closed pipe must not kill a run that has records to delete.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		first := time.Now()
		cancel()
		fmt.Fprintln(os.Stderr, "\nStopping, and removing what was created. Interrupt again to quit at once.")
		for range signals {
			if time.Since(first) > time.Second {
				fmt.Fprintln(os.Stderr, "Quit. `apiconform clean --base-url URL` removes what is left.")
				os.Exit(exitUnjudged)
			}
		}
	}()
	return ctx
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "apiconform",
		Short: "Check a running REST service against its OpenAPI document, HTTP and your guideline",
		Example: `  apiconform demo
  apiconform run --base-url http://localhost:8080 -H "Authorization: Bearer $TOKEN" --junit report.xml`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("apiconform {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(
		runCommand(), demoCommand(), planCommand(), lintCommand(), reportCommand(), replayCommand(), cleanCommand(),
		initCommand(), checksCommand(), explainCommand(), profilesCommand(),
		&cobra.Command{
			Use: "version", Short: "Print the version", Args: cobra.NoArgs,
			Run: func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "apiconform", version.String()) },
		},
	)
	return root
}

func explainFlagError(cmd *cobra.Command, err error) error {
	hint := ""
	if name, ok := strings.CutPrefix(err.Error(), "unknown flag: "); ok {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		if hint = suggest.Hint(name, names); name == "--url" && cmd.Flags().Lookup("base-url") != nil {
			hint = `; did you mean "--base-url"?`
		}
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok && invalid.GetFlag().Value.Type() == "duration" {
		err = fmt.Errorf("--%s is %q: give a time with its unit, such as 90s, 10m or 24h", invalid.GetFlag().Name, invalid.GetValue())
	}
	return fmt.Errorf("%w%s\nSee `%s --help`.", err, hint, cmd.CommandPath()) //nolint:staticcheck // Two sentences for a person.
}

// noArguments explains a value that was meant for a flag.
func noArguments(flag string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return fmt.Errorf("%s takes flags only: did you mean %s before the first plain argument? A value with spaces needs quotes", cmd.Name(), flag)
	}
}
