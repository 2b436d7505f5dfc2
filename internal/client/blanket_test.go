package client

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

// covering gives one answer to a number of requests, whichever they are. Otherwise it has two lists, and refuses the rest.
type covering struct {
	status      int
	media, body string
	left        atomic.Int32
}

func (c *covering) serve(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	switch n := c.left.Add(-1); {
	case n >= 0:
		w.Header().Set("Content-Type", c.media)
		w.WriteHeader(c.status)
		fmt.Fprintf(w, c.body, r.URL.Path, n)
	case r.URL.Path == "/books", r.URL.Path == "/authors":
		fmt.Fprint(w, `[]`)
	default:
		w.WriteHeader(http.StatusBadRequest)
		fmt.Fprint(w, `{"error": "no good"}`)
	}
}

func TestOneAnswerToEveryRequest(t *testing.T) {
	for name, service := range map[string]*covering{
		"a router without its backend": {status: 404, media: "text/plain", body: "no route to %s (%d)"},
		"a status of its own":          {status: 419, media: "application/json", body: `{"at": "%s", "trace": "a%d"}`},
		"a proxy that times out":       {status: 408, media: "text/html", body: "<p>%s took %d ms</p>"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, Options{}, service.serve)
			r.bounds.outage = time.Minute
			r.get("/books")
			r.get("/authors")
			service.left.Store(6)
			r.Expect(r.send("POST", "/books")).To(answered(200))
			r.Expect(r.Notices()).To(ConsistOf(ContainSubstring("1 outage")))

			r.bounds.outage = 10 * time.Millisecond
			service.left.Store(1e6)
			r.Expect(r.get("/shelves")).To(failedWith(Stopped))
			r.Expect(r.Stopped()).To(MatchError(ContainSubstring("one answer to every request")))
		})
	}
}

func TestALoginThatExpiresIntoTheUsualRefusal(t *testing.T) {
	service := &covering{status: 400, media: "application/json", body: `{"error": "stale ticket for %s, %d"}`}
	r := newRig(t, Options{}, service.serve)
	r.get("/books")
	const refusals = 3 * longestRow
	for range refusals {
		r.Expect(r.get("/bad")).To(answered(400), "a row of true refusals stands")
	}
	r.Expect(r.arrivals.Load()).To(BeNumerically("<=", 1+refusals+4), "and costs few witnesses")
	service.left.Store(1e6)
	r.get("/authors")
	r.Expect(r.get("/shelves")).To(failedWith(Stopped))
}

func TestRefusalsThatTheRunHasCaused(t *testing.T) {
	t.Run("lists that answer 404 when they are empty", func(t *testing.T) {
		service := &covering{status: 404, media: "application/json", body: `{"empty": "%s", "at": %d}`}
		r := newRig(t, Options{}, service.serve)
		for _, left := range []int32{1e6, 0, 1e6} {
			service.left.Store(left)
			for range longestRow {
				r.get("/books")
				r.get("/authors")
			}
		}
		r.Expect(r.Stopped()).To(Succeed())
	})
	t.Run("a logout", func(t *testing.T) {
		service := &covering{status: 419, media: "text/plain", body: "%s %d"}
		r := newRig(t, Options{}, service.serve)
		r.get("/books")
		r.Do(t.Context(), &Request{Method: "POST", Path: "/authors", EndsLogin: true}, admitAll)
		service.left.Store(1e6)
		r.Expect(r.get("/books")).To(answered(419))
	})
}
