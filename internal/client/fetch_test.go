package client

import (
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config"
)

func TestFetch(t *testing.T) {
	mux := http.NewServeMux()
	mux.HandleFunc("/spec", echo)
	mux.Handle("/moved", http.RedirectHandler("/spec", http.StatusMovedPermanently))
	mux.Handle("/loop", http.RedirectHandler("/loop", http.StatusFound))
	mux.Handle("/away", http.RedirectHandler(forbidden(t), http.StatusFound))
	r := newRig(t, Options{
		Header: []string{"Authorization: Bearer s3cr3t", "X-Tenant: s3cr3t"}, Signing: &config.Signing{AppID: "s3cr3t", Salt: "salt"}, MaxResponseSize: 10,
	}, mux.ServeHTTP)
	own, other := r.server.URL, newRig(t, Options{}, mux.ServeHTTP).server.URL

	r.Expect(r.Fetch(t.Context(), own+"/moved", 0)).To(ContainSubstring("Bearer s3cr3t"))
	r.Expect(r.Fetch(t.Context(), other+"/moved", 1<<20)).To(And(HavePrefix("/spec"), Not(ContainSubstring("s3cr3t"))))
	r.Expect(r.Fetch(t.Context(), strings.Replace(other, "//", "//u:p@", 1)+"/moved", 0)).To(ContainSubstring("Basic dTpw"))
	r.Expect(r.Fetch(t.Context(), own+"/absent", 0)).Error().To(MatchError(&StatusError{Status: 404}))
	for target, want := range map[string]string{
		own + "/loop": "leads to no document", own + "/away": "another origin", own + "/spec": "larger than 20 bytes", "file:///spec": "http://",
	} {
		r.Expect(r.Fetch(t.Context(), target, 20)).Error().To(MatchError(ContainSubstring(want)))
	}
}

func TestFetchLogsInOnlyWhenRefused(t *testing.T) {
	s := &issuer{refusal: 401}
	r := newRig(t, Options{Credentials: byLogin()}, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/public" {
			s.serve(w, r)
		}
	})
	for logins, path := range []string{"/public", "/private"} {
		r.Expect(r.Fetch(t.Context(), r.server.URL+path, 0)).Error().NotTo(HaveOccurred())
		r.Expect(s.logins.Load()).To(BeEquivalentTo(logins))
	}
}

func TestPlain(t *testing.T) {
	twin := newRig(t, Options{}, echo)
	c := clientFor(t, forbidden(t), Options{Header: []string{"Authorization: Bearer s3cr3t", "X-Tenant: 1"}})
	twin.Expect(lines(c.Plain(t.Context(), twin.server.URL+"/a?b"))).To(ConsistOf(HavePrefix("/a?b at"), "User-Agent: apiconform"))
	twin.server.Close()
	twin.Expect(c.Plain(t.Context(), twin.server.URL)).To(failedWith(Unreachable))
	twin.Expect(c.Plain(t.Context(), "nonsense")).To(failedWith(Held))
	twin.Expect(c.Stopped()).To(Succeed())
}
