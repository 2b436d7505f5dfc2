package property_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"
)

// server puts a service on loopback, and brings about its outage, its other writer and the kill.
type server struct {
	*service
	t       *testing.T
	address string
	// journal is the run's folder, and copied that folder as it was at the kill.
	journal, copied string
	kill            func()

	mu       sync.Mutex
	http     *http.Server
	requests int
	killed   bool
	// calm is set once the run is over.
	calm bool
	// unrouted is set while a gateway answers 404 to `clean`.
	unrouted bool
	log      []string
}

func serve(t *testing.T, tr traits) *server {
	s := &server{service: newService(tr), t: t, address: "127.0.0.1:0", journal: t.TempDir(), copied: t.TempDir()}
	listener := s.listen()
	// A connection that the HTTP server does not know of keeps others from getting the port while it is closed.
	near, err := net.Dial("tcp", s.address)
	must(t, err)
	far, err := listener.Accept()
	must(t, err)
	s.accept(listener)
	t.Cleanup(func() {
		s.reopen()
		_, _, _ = s.http.Close(), near.Close(), far.Close()
	})
	return s
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (s *server) listen() net.Listener {
	listener, err := net.Listen("tcp", s.address)
	if err != nil {
		panic(err)
	}
	s.address = listener.Addr().String()
	return listener
}

func (s *server) accept(listener net.Listener) {
	server := &http.Server{Handler: s}
	s.http = server
	go func() { _ = server.Serve(listener) }()
}

func (s *server) reopen() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.http == nil {
		s.accept(s.listen())
	}
}

// settle ends all trouble.
func (s *server) settle() {
	s.reopen()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calm, s.log = true, append(s.log, "the run is over")
}

func (s *server) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	body, err := io.ReadAll(req.Body)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil || s.http == nil || s.killed && !s.calm {
		panic(http.ErrAbortHandler)
	}
	if s.kill != nil {
		s.requests++
	}
	note := func(outcome string) {
		s.log = append(s.log, fmt.Sprintf("%d %s %.150s %.150s: %.200s", s.requests, req.Method, req.URL, body, outcome))
	}
	if s.Writer != "" && !s.calm && s.requests%7 == 6 {
		s.otherWriter(s.requests / 7)
	}
	out := !s.calm && s.Outage != "" && s.requests >= s.OutageAt && (s.OutageFor == 0 || s.requests < s.OutageAt+s.OutageFor)
	switch {
	case s.unrouted:
		http.NotFound(w, req)
	case !s.calm && s.KillAt > 0 && s.requests == s.KillAt:
		if s.KillAfter {
			s.answerUnheard(req, body)
		}
		note("killed")
		if err := os.CopyFS(s.copied, os.DirFS(s.journal)); err != nil {
			s.t.Error(err)
		}
		s.killed = true
		s.kill()
		panic(http.ErrAbortHandler)
	case out && s.Outage == "refused":
		note("the port closes")
		_, s.http, s.Outage = s.http.Close(), nil, "over"
		if s.OutageFor > 0 {
			time.AfterFunc(time.Duration(s.OutageFor)*10*time.Millisecond, s.reopen)
		}
	case out && s.Outage != "over":
		status := map[string]int{"503": 503, "404": 404, "lost": 502}[s.Outage]
		if s.Outage == "lost" {
			s.answerUnheard(req, body)
		}
		note(fmt.Sprint("the gateway's ", status))
		http.Error(w, http.StatusText(status), status)
	default:
		r := s.answer(req, body)
		note(fmt.Sprint(r.status, " ", r.payload))
		s.write(w, r)
	}
}

func (s *server) answerUnheard(req *http.Request, body []byte) {
	before := len(s.rows)
	s.answer(req, body)
	for _, r := range s.rows[before:] {
		r.unknowable = true
	}
}

func (s *server) answer(req *http.Request, body []byte) reply {
	segments := strings.Split(req.URL.EscapedPath(), "/")
	for i, segment := range segments {
		segments[i], _ = url.PathUnescape(segment)
	}
	unmatched := refuse(404, "no such route")
	for _, op := range s.ops {
		values, ok := op.match(segments)
		if !ok {
			continue
		}
		if unmatched = refuse(405, "wrong method"); op.method != req.Method {
			continue
		}
		c := &call{line: req.Method + " " + req.URL.Path}
		decoder := json.NewDecoder(bytes.NewReader(body))
		if decoder.UseNumber(); op.body != nil && decoder.Decode(&c.body) != nil {
			return refuse(400, "malformed body")
		}
		c.key = with(c.body, values)
		for name := range op.query {
			name = strings.TrimSuffix(name, "?")
			c.key[name] = req.URL.Query().Get(name)
		}
		return op.handle(c)
	}
	return unmatched
}

func (s *server) write(w http.ResponseWriter, r reply) {
	if r.location != "" {
		w.Header().Set("Location", r.location)
	}
	switch {
	case s.Envelope && r.status < 400:
		r.status, r.payload = 200, object{"code": 0, "msg": "ok", "data": r.payload}
	case s.Envelope:
		r.status, r.payload = 200, object{"code": r.status, "msg": r.payload.(object)["message"], "data": nil}
	}
	if r.payload == nil {
		w.WriteHeader(r.status)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(r.status)
	_ = json.NewEncoder(w).Encode(r.payload)
}
