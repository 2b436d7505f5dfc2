//go:build unix

package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/fixtures/bookshop"
)

// The reference service has 20 operations for each copy, and one more.
func operations(copies int) int { return 20*copies + 1 }

// outcome is a run's cost, and the requests that the service saw.
type outcome struct {
	cost
	requests int
}

// wrapper puts something in front of the service. It may be nil.
type wrapper func(http.Handler) http.Handler

// serve starts a new reference service, and counts its requests.
func (b bench) serve(options bookshop.Options, wrap wrapper) (*httptest.Server, *atomic.Int64) {
	shop, err := bookshop.New(options)
	check(err)
	check(os.WriteFile(filepath.Join(b.folder, "apiconform.yaml"), []byte(shop.Config()), 0o600))
	var handler http.Handler = shop
	if wrap != nil {
		handler = wrap(shop)
	}
	// The service makes its spec on first use, which is not the tool's time.
	shop.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
	var requests atomic.Int64
	return httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		handler.ServeHTTP(w, r)
	})), &requests
}

// run runs the command against a new reference service.
func (b bench) run(options bookshop.Options, wrap wrapper, flags ...string) outcome {
	server, requests := b.serve(options, wrap)
	defer server.Close()
	c := b.measure(b.binary, append([]string{"run", "--base-url", server.URL}, flags...)...)
	return outcome{c, int(requests.Load())}
}

func (b bench) medianRun(options bookshop.Options, flags ...string) outcome {
	return median(tries, func() outcome { return b.run(options, nil, flags...) }, func(o outcome) float64 { return o.Seconds })
}

func (b bench) reference() []row {
	o := b.medianRun(bookshop.Options{})
	each := float64(o.requests) / float64(operations(1))
	return []row{
		{"Requests for an operation", "at most 60", fmt.Sprintf("%.1f (%d for %d operations)", each, o.requests, operations(1)), each <= 60},
		{"A run on the reference service", "under 2 s", fmt.Sprintf("%.2f s", o.Seconds), o.Seconds < 2},
	}
}

func (b bench) latency() []row {
	var rows []row
	for _, c := range []struct {
		latency                time.Duration
		copies, workers, tries int
		target                 float64
	}{{20 * time.Millisecond, 10, 8, tries, 1.12}, {20 * time.Millisecond, 10, 64, manyTries, 1.35}, {50 * time.Millisecond, 1, 8, tries, 1.5}} {
		options := bookshop.Options{Copies: c.copies}
		type try struct {
			outcome
			served time.Duration
		}
		o := median(c.tries, func() try {
			d := &delay{latency: c.latency}
			return try{b.run(options, d.wrap, "--workers", strconv.Itoa(c.workers)), d.mean()}
		}, func(t try) float64 { return t.Seconds })
		// A bare client shows how near to the ideal the machine itself gets.
		bare := b.replay(options, (&delay{latency: c.latency}).wrap, b.record(c.copies), c.workers)
		// Should the service be quicker than it was asked to be, the ideal is too.
		ideal := float64(o.requests) * min(c.latency, o.served).Seconds() / float64(c.workers)
		rows = append(rows, row{
			fmt.Sprintf("Time at %s latency, %d operations, %d workers, against requests × latency ÷ workers", c.latency, operations(c.copies), c.workers),
			fmt.Sprintf("at most %v ×", c.target),
			fmt.Sprintf("%.3f × (%.2f s against %.2f s; the service took %.1f ms; a bare client: %.2f ×)",
				o.Seconds/ideal, o.Seconds, ideal, o.served.Seconds()*1000, bare.Seconds/ideal),
			o.Seconds/ideal <= c.target,
		})
	}
	return rows
}

func (b bench) rate() []row {
	const workers = 8
	options := bookshop.Options{Copies: 10}
	log := b.record(options.Copies)
	// The two take turns, so that a change in the machine's pace meets both.
	rates := median(manyTries, func() [2]float64 {
		ours := b.run(options, nil)
		return [2]float64{float64(ours.requests) / ours.Seconds, float64(len(log)) / b.replay(options, nil, log, workers).Seconds}
	}, func(r [2]float64) float64 { return r[0] / r[1] })
	ourRate, bareRate := rates[0], rates[1]
	return []row{{
		"Judged requests a second, against a bare net/http client that replays them", "at least 0.4 ×",
		fmt.Sprintf("%.3f × (%.0f against %.0f)", ourRate/bareRate, ourRate, bareRate), ourRate/bareRate >= 0.4,
	}}
}

func (b bench) scale() []row {
	all := []string{"--junit", "r.xml", "--json", "r.json", "--html", "r.html", "--markdown", "r.md", "--sarif", "r.sarif", "--har", "r.har"}
	// The two take turns, as for the rate.
	var peak float64
	runs := median(tries, func() [2]outcome {
		small, large := b.medianRun(bookshop.Options{Copies: 10}, all...), b.run(bookshop.Options{Copies: 100}, nil, all...)
		peak = max(peak, large.PeakMB)
		return [2]outcome{small, large}
	}, func(o [2]outcome) float64 { return o[1].Seconds / o[0].Seconds })
	small, large := runs[0], runs[1]
	ratio := large.Seconds / small.Seconds
	return []row{
		{"Time for 2,001 operations against 201, all reports on", "at most 11 ×", fmt.Sprintf("%.1f × (%.1f s against %.2f s)", ratio, large.Seconds, small.Seconds), ratio <= 11},
		{"Peak memory of those runs", "under 300 MB", fmt.Sprintf("%.0f MB", peak), peak < 300},
	}
}
