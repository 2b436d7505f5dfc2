package client

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

// failing crashes on the paths in its text, which may change.
type failing struct{ paths atomic.Value }

func (f *failing) serve(w http.ResponseWriter, r *http.Request) {
	if paths, _ := f.paths.Load().(string); strings.Contains(paths, r.URL.Path+" ") {
		w.WriteHeader(http.StatusInternalServerError)
	}
}

func TestWitnessesThatDisagree(t *testing.T) {
	for _, tt := range []struct {
		name, witnesses, crashing string
		stops                     bool
		reported                  []string
	}{
		{"all work", "/a /b /c", "/x ", false, []string{"GET /x"}},
		{"one of three has its own fault", "/a /b /c", "/x /a ", false, []string{"GET /a", "GET /x"}},
		{"one of two has", "/a /b", "/x /a ", false, []string{"GET /a", "GET /x"}},
		{"the only one has, and the base URL works", "/a", "/x /a ", false, []string{"GET /a", "GET /x"}},
		{"only the health check works", "/a /b /health", "/x /a /b ", true, nil},
		{"not even the base URL works", "/a", "/x /a / ", true, nil},
	} {
		t.Run(tt.name, func(t *testing.T) {
			var service failing
			r := newRig(t, Options{}, service.serve)
			r.Expect(r.Wait(t.Context(), 0)).To(Succeed())
			for path := range strings.FieldsSeq(tt.witnesses) {
				r.get(path)
			}
			service.paths.Store(tt.crashing)
			r.Expect(r.get("/x").Crashed()).To(Equal(!tt.stops))
			r.Expect(r.Stopped() != nil).To(Equal(tt.stops))
			var reported []string
			for _, crash := range r.Crashes() {
				reported = append(reported, crash.CrashKind().Request)
			}
			r.Expect(reported).To(Equal(tt.reported))
		})
	}
}

func TestACrashThatOnlyComesInCompanyIsPassing(t *testing.T) {
	var first atomic.Bool
	arrived, over := make(chan struct{}), make(chan struct{})
	r := newRig(t, Options{Workers: 4}, func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/slow":
			close(arrived)
			<-over
		case r.URL.Path == "/racy" && !first.Swap(true):
			close(over)
			w.WriteHeader(http.StatusInternalServerError)
		}
	})
	r.get("/books")
	go r.get("/slow")
	<-arrived
	r.Expect(r.get("/racy")).To(answered(200))
	r.Expect(r.Crashes()).To(ConsistOf(HaveField("Passing", true)))
	r.Expect(r.Notices()).To(ContainElement(ContainSubstring("--workers 2")))
}

func TestLanesBackOffAndRecover(t *testing.T) {
	g, l := NewWithT(t), clientFor(t, forbidden(t), Options{Workers: 8}).lanes
	sent := time.Now().Add(-time.Second)
	l.backOff(sent)
	l.backOff(sent)
	g.Expect(l.limit).To(Equal(4), "requests that failed together are one sign")
	for range 2 * calmAnswers {
		lane, _ := l.acquire(t.Context(), ordinary)
		l.release(lane)
	}
	g.Expect([]int{l.limit, l.fewest()}).To(Equal([]int{8, 4}))
}

func TestATokenThatExpiresIntoRedirectsIsRenewed(t *testing.T) {
	s := &issuer{refusal: http.StatusFound}
	r := newRig(t, Options{Credentials: byLogin()}, s.serve)
	r.Expect(r.get("/books")).To(answered(200))
	r.Expect(r.get("/admin")).To(answered(302), "one operation's redirect is its own")
	r.Expect(s.logins.Load()).To(BeEquivalentTo(1))
	s.valid.Store(-1)
	r.Expect(r.get("/authors")).To(answered(200))
	s.valid.Store(-1)
	r.Expect(r.send("POST", "/authors")).To(failedWith(Outage), "a write may have been carried out")
	r.Expect(r.Stopped()).To(Succeed())
}
