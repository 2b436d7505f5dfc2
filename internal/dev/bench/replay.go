//go:build unix

package main

import (
	"bytes"
	"encoding/gob"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/apiconform/apiconform/fixtures/bookshop"
)

// recorded is a request as the service got it.
type recorded struct {
	Method, URI string
	Header      http.Header
	Body        []byte
}

// record returns the requests of a run.
func (b bench) record(copies int) []recorded {
	var mu sync.Mutex
	var log []recorded
	b.run(bookshop.Options{Copies: copies}, func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			r.Body = io.NopCloser(bytes.NewReader(body))
			mu.Lock()
			log = append(log, recorded{r.Method, r.RequestURI, r.Header.Clone(), body})
			mu.Unlock()
			next.ServeHTTP(w, r)
		})
	})
	return log
}

// replay times a bare client, in a process of its own like the command, against a new service.
func (b bench) replay(options bookshop.Options, wrap wrapper, log []recorded, workers int) cost {
	server, _ := b.serve(options, wrap)
	defer server.Close()
	var encoded bytes.Buffer
	check(gob.NewEncoder(&encoded).Encode(log))
	path := filepath.Join(b.folder, "requests")
	check(os.WriteFile(path, encoded.Bytes(), 0o600))
	return b.measure(self(), replayMode, path, server.URL, strconv.Itoa(workers))
}

// sendAll sends the requests in a file, and reads the answers without looking at them.
func sendAll(path, origin string, workers int) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var log []recorded
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&log); err != nil {
		return err
	}
	transport := &http.Transport{MaxIdleConnsPerHost: workers, DisableCompression: true}
	var next atomic.Int64
	var group errgroup.Group
	for range workers {
		group.Go(func() error {
			for i := next.Add(1) - 1; i < int64(len(log)); i = next.Add(1) - 1 {
				if err := send(transport, origin, log[i]); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func send(transport *http.Transport, origin string, r recorded) error {
	req, err := http.NewRequest(r.Method, origin+r.URI, bytes.NewReader(r.Body))
	if err != nil {
		return err
	}
	req.Header = r.Header
	response, err := transport.RoundTrip(req)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	return err
}
