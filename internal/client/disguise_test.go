package client

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

func TestABlanketAnswerThatLooksLikeASuccess(t *testing.T) {
	for name, service := range map[string]*covering{
		"an object":    {status: 200, media: "application/json", body: `{"fehler": "Sitzung abgelaufen", "pfad": "%s", "zeit": %d}`},
		"a list in it": {status: 200, media: "application/json", body: `{"errors": [{"at": "%s", "n": %d}]}`},
		"a page":       {status: 200, media: "text/html", body: "<html><form action=%s id=%d>"},
		"plain text":   {status: 202, media: "text/plain", body: "back soon: %s %d"},
		"nothing":      {status: 200, media: "application/json", body: "{}%.0s%.0[1]s"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, Options{}, service.serve)
			r.bounds.outage = time.Minute
			r.get("/books")
			r.get("/authors")
			service.left.Store(8)
			var booked []Outcome
			x := r.Do(t.Context(), &Request{Method: "POST", Path: "/shelves"}, func() (func(*Exchange), error) {
				return func(x *Exchange) { booked = append(booked, x.Outcome()) }, nil
			})
			r.Expect(x).To(answered(400))
			r.Expect(booked).To(Equal([]Outcome{Refused, Invalid}), "the guard never hears of a success")
			r.Expect(r.Notices()).To(ConsistOf(ContainSubstring("1 outage")))

			r.bounds.outage = 10 * time.Millisecond
			service.left.Store(1e6)
			r.Expect(r.get("/books")).To(failedWith(Stopped))
			r.Expect(r.Stopped()).To(MatchError(ContainSubstring("one answer to every request")))
			x = r.Do(t.Context(), &Request{Method: "DELETE", Path: "/books/7", CleanUp: true}, admitAll)
			r.Expect(x.OK()).To(BeFalse())
			r.Expect(x.Describe()).To(ContainSubstring("as every request does"))
		})
	}
}

func TestListsThatChangeAreNoBlanketAnswer(t *testing.T) {
	for name, bodies := range map[string][2]string{
		"emptied into what a DELETE says": {`{"note": "done", "rows": [1]}`, `{"note": "done"}`},
		"emptied into null":               {`[1]`, `null`},
		"filled":                          {`{"rows": null}`, `{"rows": [1]}`},
		"always alike":                    {`{"note": "done"}`, `{"note": "done"}`},
	} {
		t.Run(name, func(t *testing.T) {
			var now atomic.Int32
			r := newRig(t, Options{}, func(w http.ResponseWriter, request *http.Request) {
				if request.URL.Path == "/" {
					w.WriteHeader(http.StatusNotFound)
				}
				fmt.Fprint(w, bodies[now.Load()])
			})
			r.get("/books")
			r.get("/authors")
			now.Store(1)
			r.Expect(r.send("DELETE", "/books/1").OK()).To(BeTrue())
			r.Expect(r.get("/books").OK()).To(BeTrue())
			before := r.arrivals.Load()
			r.get("/books")
			r.Expect(r.arrivals.Load()).To(Equal(before+1), "an outline that is known costs no witness")
		})
	}
}

func TestAWriteThatIsRedirectedWithTheWitnesses(t *testing.T) {
	var away atomic.Int32
	r := newRig(t, Options{}, func(w http.ResponseWriter, request *http.Request) {
		switch {
		case away.Add(-1) >= 0:
			w.Header().Set("Location", "/door?back="+request.URL.Path)
			w.WriteHeader(http.StatusSeeOther)
		case request.URL.Path == "/forms":
			w.Header().Set("Location", "/thanks")
			w.WriteHeader(http.StatusSeeOther)
		default:
			fmt.Fprint(w, `[]`)
		}
	})
	r.bounds.outage = time.Minute
	r.get("/books")
	away.Store(3)
	r.Expect(r.send("POST", "/shelves")).To(answered(200))
	r.Expect(r.send("POST", "/forms").Outcome()).To(Equal(Redirected), "a redirect of its own stands")
}
