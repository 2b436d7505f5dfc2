package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config"
)

// issuer is a service that takes only its latest token, and none at /admin.
type issuer struct {
	logins, valid   atomic.Int32
	locked, noLogin atomic.Bool
	refusal         int
}

func (s *issuer) serve(w http.ResponseWriter, r *http.Request) {
	switch {
	case r.URL.Path == "/login" && s.noLogin.Load():
		w.WriteHeader(http.StatusUnauthorized)
	case r.URL.Path == "/login":
		token := s.logins.Add(1)
		s.valid.Store(token)
		fmt.Fprintf(w, `{"token":"token-%d"}`, token)
	case r.URL.Path == "/admin" || s.locked.Load() || r.Header.Get("Authorization") != fmt.Sprint("Bearer token-", s.valid.Load()):
		w.WriteHeader(s.refusal)
	}
}

func byLogin() config.Credentials {
	return config.Credentials{Login: &config.Login{URL: "/login", Token: "token"}}
}

func TestAnExpiredTokenIsRenewedOnce(t *testing.T) {
	for _, refusal := range []int{401, 403} {
		s := &issuer{refusal: refusal}
		r := newRig(t, Options{Credentials: byLogin()}, s.serve)
		r.Expect(r.Login(t.Context())).To(Succeed())
		r.Expect(r.get("/books")).To(answered(200))
		s.valid.Store(-1)
		r.Expect(r.together(20, "POST", "/books")).To(HaveEach(answered(200)))
		r.Expect(s.logins.Load()).To(BeEquivalentTo(2))
	}
}

func TestTheSecondIdentityIsRenewedToo(t *testing.T) {
	s, second := &issuer{refusal: 401}, byLogin()
	r := newRig(t, Options{Second: &second}, s.serve)
	r.Expect(r.Login(t.Context())).To(Succeed())
	s.valid.Store(-1)
	r.Expect(r.Do(t.Context(), &Request{Method: "GET", Identity: Second, ExpectRefusal: true}, admitAll)).To(answered(200))
}

func TestOneRefusingOperationStopsNothing(t *testing.T) {
	for _, refusal := range []int{401, 403} {
		s := &issuer{refusal: refusal}
		r := newRig(t, Options{Credentials: byLogin()}, s.serve)
		r.get("/books")
		for range 10 {
			r.Expect(r.get("/admin")).To(answered(refusal))
		}
		r.Expect(r.Stopped()).To(Succeed())
		r.Expect(s.logins.Load()).To(BeEquivalentTo(2))
		r.Expect(r.Requests()).To(Equal(1+10+2), "one retry and one witness")
	}
}

func TestDeadCredentialsStopTheRun(t *testing.T) {
	for _, c := range []struct {
		want    string
		given   config.Credentials
		refusal int
		noLogin bool
	}{
		{"a token that outlasts the run", config.Credentials{Token: "token-0"}, 401, false},
		{"GET /books answered 403, though it worked earlier", config.Credentials{Token: "token-0"}, 403, false},
		{"a fresh token did not help", byLogin(), 401, false},
		{"renewing them failed: credentials.login", byLogin(), 401, true},
	} {
		s := &issuer{refusal: c.refusal}
		r := newRig(t, Options{Credentials: c.given}, s.serve)
		r.Expect(r.get("/books")).To(answered(200))
		s.locked.Store(true)
		s.noLogin.Store(c.noLogin)
		r.Expect(r.Do(t.Context(), &Request{Method: "GET", ExpectRefusal: true}, admitAll)).To(answered(c.refusal))
		r.Expect(r.Stopped()).To(Succeed())
		r.Expect(r.together(20, "POST", "/books")).To(HaveEach(And(failedWith(Stopped), HaveField("Status", 0))), c.want)
		r.Expect(r.Stopped()).To(MatchError(ContainSubstring(c.want)))
	}
}

func TestCredentialsThatNeverWorkedAreForTheCallerToJudge(t *testing.T) {
	r := newRig(t, Options{Credentials: config.Credentials{Token: "wrong"}}, (&issuer{refusal: 401}).serve)
	r.Expect(r.together(5, "GET", "/books")).To(HaveEach(answered(401)))
	r.Expect(r.Requests()).To(Equal(5))
}

func TestTheRequestThatKillsTheServiceStaysDropped(t *testing.T) {
	for _, method := range []string{"GET", "POST"} {
		var service atomic.Pointer[http.Server]
		r := newRig(t, Options{}, func(_ http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/fatal" {
				service.Load().Close()
			}
		})
		service.Store(r.server.Config)
		r.get("/books")
		r.Expect(r.send(method, "/fatal")).To(failedWith(Dropped), method)
		r.Expect(r.Stopped()).To(MatchError(ContainSubstring("went down after " + method + " /fatal")))
		r.Expect(r.get("/books")).To(failedWith(Stopped))
	}
}

func TestAServiceThatStaysAwayStopsTheRun(t *testing.T) {
	for name, away := range map[string]http.HandlerFunc{
		"answered 502":          raw("HTTP/1.0 502 Bad\r\n\r\n"),
		"gave no answer within": hang,
		"could not be reached":  nil,
	} {
		var gone atomic.Bool
		r := newRig(t, Options{}, func(w http.ResponseWriter, r *http.Request) {
			if gone.Load() {
				away(w, r)
			}
		})
		r.get("/books")
		r.Do(t.Context(), &Request{Method: "POST", Path: "/last"}, admitAll)
		if name == "gave no answer within" {
			r.options.Timeout = 300 * time.Millisecond
		}
		if gone.Store(true); away == nil {
			r.Close()
			r.server.Close()
		}
		r.Expect(r.together(2, "PUT", "/more")).To(HaveEach(failedWith(Stopped)), name)
		r.Expect(r.Stopped()).To(MatchError(And(ContainSubstring("POST /last"), ContainSubstring("even GET /books "+name))))
	}
}

func TestAShortOutageIsWaitedOut(t *testing.T) {
	var left atomic.Int32
	r := newRig(t, Options{}, func(w http.ResponseWriter, _ *http.Request) {
		if left.Add(-1) >= 0 {
			w.WriteHeader(http.StatusBadGateway)
		}
	})
	r.bounds.outage = time.Minute
	r.get("/books")
	left.Store(4)
	r.Expect(r.get("/authors")).To(answered(200))
	left.Store(4)
	r.Expect(r.send("POST", "/authors")).To(failedWith(Outage), "a write is not repeated")
	r.Expect(r.Stopped()).To(Succeed())
}

func TestWaitingEndsWithItsOwnContextOrWithTheRun(t *testing.T) {
	r := newRig(t, Options{}, nothing)
	brief, cancel := context.WithCancel(t.Context())
	cancelled, lasting, endless := r.whileRunning(brief), r.whileRunning(t.Context()), r.whileRunning(context.Background())
	cancel()
	r.Expect([]error{cancelled.Err(), r.whileRunning(brief).Err(), lasting.Err(), endless.Err()}).To(Equal([]error{context.Canceled, context.Canceled, nil, nil}))

	why := errors.New("stopped")
	r.Stop(why)
	for _, ctx := range []context.Context{lasting, endless, r.whileRunning(t.Context())} {
		<-ctx.Done()
		r.Expect(context.Cause(ctx)).To(MatchError(why))
	}
}
