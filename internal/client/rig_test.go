package client

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

// rig is a client and a server that counts what arrives.
type rig struct {
	*WithT
	*Client
	t        *testing.T
	server   *httptest.Server
	arrivals atomic.Int32
}

func admitAll() (func(*Exchange), error) { return nil, nil }

func quietServer(t testing.TB, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	t.Cleanup(server.Close)
	return server
}

func newRig(t *testing.T, options Options, handler http.HandlerFunc) *rig {
	r := &rig{WithT: NewWithT(t), t: t}
	r.server = quietServer(t, func(w http.ResponseWriter, request *http.Request) {
		r.arrivals.Add(1)
		handler(w, request)
	})
	r.server.Start()
	r.Client = clientFor(t, r.server.URL, options)
	return r
}

func clientFor(t testing.TB, base string, options Options) *Client {
	options.Origin, _ = url.Parse(base)
	c, err := New(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	c.bounds.outage, c.bounds.poll, c.bounds.backoff = 50*time.Millisecond, 5*time.Millisecond, time.Millisecond
	c.UseSchemes(nil, options.Origin)
	return c
}

func (r *rig) send(method, path string) *Exchange {
	return r.Do(r.t.Context(), &Request{Method: method, Path: path}, admitAll)
}

func (r *rig) get(path string) *Exchange { return r.send(http.MethodGet, path) }

// together sends count requests at once.
func (r *rig) together(count int, method, path string) []*Exchange {
	exchanges := make([]*Exchange, count)
	var group sync.WaitGroup
	for i := range exchanges {
		group.Go(func() { exchanges[i] = r.send(method, path) })
	}
	group.Wait()
	return exchanges
}

func failedWith(failure Failure) OmegaMatcher { return HaveField("Failure", failure) }
func answered(status int) OmegaMatcher        { return And(failedWith(Answered), HaveField("Status", status)) }

func nothing(http.ResponseWriter, *http.Request) {}

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

// raw writes bytes to the connection, and closes it.
func raw(response string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		connection, _, _ := http.NewResponseController(w).Hijack()
		fmt.Fprint(connection, response)
		connection.Close()
	}
}

// forbidden is a server that nothing may reach.
func forbidden(t *testing.T) string {
	server := quietServer(t, func(_ http.ResponseWriter, r *http.Request) { t.Errorf("another origin got %s", r.URL) })
	server.Start()
	return server.URL
}
