package suites_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/suites"
)

func TestTheGreetingExplainsAWrongScheme(t *testing.T) {
	server := httptest.NewTLSServer(http.NotFoundHandler())
	defer server.Close()
	_, err := suites.NewPlan(t.Context(), suites.Config{BaseURL: strings.Replace(server.URL, "https", "http", 1)})
	NewWithT(t).Expect(err).To(MatchError(ContainSubstring("the port speaks TLS")))
}

func TestNoCredentialsGoToARemotePortThatWantsTLS(t *testing.T) {
	var requests, exposed atomic.Int32
	// A proxy on loopback answers for the remote host.
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1); r.Header.Get("Authorization") != "" {
			exposed.Add(1)
		}
		http.Error(w, "The plain HTTP request was sent to HTTPS port", http.StatusBadRequest)
	}))
	defer proxy.Close()
	g := NewWithT(t)
	for range 20 {
		_, err := suites.NewPlan(t.Context(), suites.Config{BaseURL: "http://shop.test:8443", Proxy: proxy.URL, Headers: []string{"Authorization: Bearer 5f1c9e7a"}})
		g.Expect(err).To(MatchError(ContainSubstring("the port speaks TLS")))
	}
	g.Expect([]int32{requests.Load(), exposed.Load()}).To(Equal([]int32{20, 0}))
}
