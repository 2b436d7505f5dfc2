//go:build unix

package main

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/reports"
)

// interruption is a run that gets a signal while one of its creates is in flight.
type interruption struct {
	shop        *bookshop.Service
	before      string
	url, folder string
}

func (i *interruption) command(args ...string) (*exec.Cmd, *bytes.Buffer) {
	cmd := exec.Command("apiconform", append(args, "--base-url", i.url, "-H", "Authorization: Bearer "+bookshop.Token)...)
	var output bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr = i.folder, &output, &output
	return cmd, &output
}

func interrupt(t *testing.T, signal syscall.Signal, args ...string) (*interruption, *exec.Cmd) {
	t.Helper()
	shop, err := bookshop.New(bookshop.Options{Hazards: true})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	var creates atomic.Int32
	inFlight, signalled := make(chan struct{}), make(chan struct{})
	release := sync.OnceFunc(func() { close(signalled) })
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost && r.URL.Path == "/v1/authors" && creates.Add(1) == 12 {
			close(inFlight)
			if <-signalled; signal == syscall.SIGKILL {
				return
			}
		}
		shop.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	t.Cleanup(release)
	i := &interruption{shop, shop.Snapshot(), server.URL, t.TempDir()}
	cmd, output := i.command(append([]string{"run", "--json", "report.json"}, args...)...)
	NewWithT(t).Expect(cmd.Start()).To(Succeed())
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	select {
	case <-inFlight:
	case err := <-ended:
		t.Fatalf("the run ended early (%v):\n%s", err, output)
	}
	NewWithT(t).Expect(cmd.Process.Signal(signal)).To(Succeed())
	if signal != syscall.SIGKILL {
		release()
	}
	NewWithT(t).Expect(<-ended).To(HaveOccurred(), output.String)
	return i, cmd
}

func TestASignalStopsTheRunAndCleansUp(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			i, cmd := interrupt(t, signal, "--rate-limit", "400/s")
			g.Expect(cmd.ProcessState.ExitCode()).To(Equal(2))
			g.Expect(i.shop.Snapshot()).To(BeComparableTo(i.before))
			g.Expect(filepath.Join(i.folder, ".apiconform")).NotTo(BeADirectory())
			report, err := reports.Read(filepath.Join(i.folder, "report.json"))
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(report.Run.Aborted).To(ContainSubstring("interrupted"))
			g.Expect(report.Summary).To(And(HaveField("Fail", 0), HaveField("Warn", 0), HaveField("Pass", BeNumerically(">", 0))))
		})
	}
}

var oneLetterName = regexp.MustCompile(`(?m)^.*"name":"([a-z])".*\n`)

func TestCleanFinishesAfterAKill(t *testing.T) {
	t.Parallel()
	for _, workers := range []string{"1", "8"} {
		t.Run(workers+" workers", func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			i, _ := interrupt(t, syscall.SIGKILL, "--workers", workers)
			g.Expect(i.shop.Snapshot()).NotTo(Equal(i.before))

			clean, output := i.command("clean")
			// A create that was in flight is looked for in its list, and named only where that cannot tell.
			failed := clean.Run() != nil
			g.Expect(failed).To(Equal(strings.Contains(output.String(), "possibly left: POST /v1/")), output.String)
			g.Expect(output.String()).To(MatchRegexp(`Removed \d+ records`))
			// A name of one letter has no room for the run's id. If its create was in flight too, it is named rather than deleted.
			after := oneLetterName.ReplaceAllStringFunc(i.shop.Snapshot(), func(record string) string {
				g.Expect(output.String()).To(ContainSubstring(`whose name is "` + oneLetterName.FindStringSubmatch(record)[1] + `"`))
				return ""
			})
			g.Expect(after).To(BeComparableTo(i.before), output.String)

			again, output := i.command("clean")
			g.Expect(again.Run()).To(Succeed())
			g.Expect(output.String()).To(HavePrefix("Nothing to clean"))
		})
	}
}
