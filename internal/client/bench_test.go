package client

import (
	"io"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/apiconform/apiconform/internal/config"
)

// spread makes count calls from a number of workers, and returns how long that took.
func spread(count, workers int, call func()) time.Duration {
	start := time.Now()
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for range count / workers {
				call()
			}
		})
	}
	group.Wait()
	return time.Since(start)
}

// BenchmarkRate reports the client's rate of requests as a share of bare net/http's.
func BenchmarkRate(b *testing.B) {
	server := quietServer(b, serve("Content-Type", "application/json", `{"id":1}`))
	server.Start()
	c := clientFor(b, server.URL, Options{RunID: "r1", Credentials: config.Credentials{Token: "0123456789"}})
	bare := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: defaultWorkers}}
	var ours, theirs time.Duration
	for b.Loop() {
		ours += spread(800, defaultWorkers, func() { c.Do(b.Context(), &Request{Method: "GET", Path: "/books/1"}, admitAll) })
		theirs += spread(800, defaultWorkers, func() {
			if response, err := bare.Get(server.URL + "/books/1"); err == nil {
				_, _ = io.ReadAll(response.Body)
				response.Body.Close()
			}
		})
	}
	b.ReportMetric(theirs.Seconds()/ours.Seconds(), "of-bare")
}

// BenchmarkHostileBodies reports the memory that the process, server included, took from the system for 64 workers.
func BenchmarkHostileBodies(b *testing.B) {
	for name, handler := range map[string]http.HandlerFunc{
		"bomb":   serve("Content-Encoding", "gzip", strings.Repeat(compressed("gzip", strings.Repeat("0", 1<<20)), 100)),
		"stream": endless("application/json", 32<<10, 0),
	} {
		b.Run(name, func(b *testing.B) {
			server := quietServer(b, handler)
			server.Start()
			c := clientFor(b, server.URL, Options{Workers: 64})
			for b.Loop() {
				spread(128, 64, func() {
					if x := c.Do(b.Context(), &Request{Method: "GET"}, admitAll); x.Failure != BodyTooLarge {
						b.Error(x.Describe())
					}
				})
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys>>20), "peak-MB")
		})
	}
}
