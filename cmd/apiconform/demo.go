package main

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/suites"
)

func demoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run against the built-in reference service, sound or with faults switched on",
		Long:  "Serve a small bookshop on loopback and run against it. With --profile, it speaks that house style." + exitCodes,
		Args:  noArguments("--fault"),
	}
	faults := cmd.Flags().StringSlice("fault", nil, "switch on the fault with this `NAME` (repeatable)")
	list := cmd.Flags().Bool("list-faults", false, "list the faults, and the lawful near misses, of the style")
	address := cmd.Flags().String("serve", "", "only serve, on this `ADDRESS`, until interrupted")
	s := declare(cmd, profileFlags, probeFlags, fuzzFlags, selectionFlags, loadFlags, gateFlags, reportFlags)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		shopOptions := bookshop.Options{Style: "http", Switches: *faults}
		if slices.Contains(bookshop.Styles(), s.typed.Profile) {
			shopOptions.Style = s.typed.Profile
		}
		if *list {
			return listFaults(cmd, shopOptions.Style)
		}
		shop, err := bookshop.New(shopOptions)
		if err != nil {
			return err
		}
		if *address != "" {
			return serveDemo(cmd, shop, *address)
		}
		if name := s.typed.Profile; name != "" && name != shopOptions.Style {
			fmt.Fprintf(cmd.ErrOrStderr(), "The demo service was not written to the guideline %s, so expect findings.\n", name)
		}
		return runDemo(cmd, s, shop, len(*faults) == 0)
	}
	return cmd
}

func listFaults(cmd *cobra.Command, style string) error {
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, s := range bookshop.Switches() {
		if s.Style != style && (s.Style != "" || style != "http") {
			continue
		}
		kind := "fault"
		if s.Lawful {
			kind = "lawful"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", s.Name, kind, s.Doc)
	}
	return table.Flush()
}

// serve returns the service's base URL, and what stops it. An address without a host is on loopback.
func serve(shop http.Handler, address string) (string, func() error, error) {
	if host, port, err := net.SplitHostPort(address); err == nil && host == "" {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return "", nil, fmt.Errorf("%w: give --serve a free address, such as 127.0.0.1:8080", err)
	}
	server := &http.Server{Handler: shop, ReadHeaderTimeout: time.Minute}
	// Serve ends only through Close.
	go func() { _ = server.Serve(listener) }()
	return "http://" + listener.Addr().String(), server.Close, nil
}

func serveDemo(cmd *cobra.Command, shop *bookshop.Service, address string) error {
	url, stop, err := serve(shop, address)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "The bookshop is at %s. Save this as apiconform.yaml, then try `apiconform run --base-url %[1]s`:\n\n%s", url, shop.Config())
	<-cmd.Context().Done()
	return stop()
}

// runDemo keeps to a folder of its own, and ignores the environment: both may be set up for a real service.
func runDemo(cmd *cobra.Command, s *settings, shop *bookshop.Service, sound bool) (err error) {
	folder, err := os.MkdirTemp("", "apiconform-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	file := filepath.Join(folder, "apiconform.yaml")
	if err := os.WriteFile(file, []byte(shop.Config()), 0o600); err != nil {
		return err
	}
	config, err := suites.LoadConfig(file)
	if err != nil {
		return err
	}
	o, err := s.over(cmd, config, func(string) string { return "" })
	if err != nil {
		return err
	}
	url, stop, err := serve(shop, ":0")
	if err != nil {
		return err
	}
	o.BaseURL, o.JournalDir = url, filepath.Join(folder, "journal")
	if err = probe(cmd, o, nil); err == nil && sound {
		newTerminal(cmd, o).line("The demo service is sound. To see a finding: apiconform demo --fault no-allow-header (--list-faults has more).")
	}
	return errors.Join(err, stop())
}
