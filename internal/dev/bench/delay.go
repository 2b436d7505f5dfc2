//go:build unix

package main

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"time"
)

// delay makes a service take a given time for each answer, its own work included.
type delay struct {
	latency time.Duration
	// taken sums what the answers really took: a busy machine wakes a sleeper late.
	taken, answers atomic.Int64
}

// timerSlack is how late Go's timers fire on average, since they wait in whole milliseconds.
const timerSlack = 500 * time.Microsecond

func (d *delay) wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		arrived, answer := time.Now(), httptest.NewRecorder()
		next.ServeHTTP(answer, r)
		time.Sleep(d.latency - timerSlack - time.Since(arrived))
		maps.Copy(w.Header(), answer.Header())
		w.WriteHeader(answer.Code)
		_, _ = answer.Body.WriteTo(w) // A client that has gone fails its own run.
		d.taken.Add(int64(time.Since(arrived)))
		d.answers.Add(1)
	})
}

func (d *delay) mean() time.Duration { return time.Duration(d.taken.Load() / d.answers.Load()) }
