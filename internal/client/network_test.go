package client

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec"
)

// selfSigned writes a certificate and its key to one file.
func selfSigned(t *testing.T, ip string, life time.Duration) (string, tls.Certificate) {
	g := NewWithT(t)
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	g.Expect(err).NotTo(HaveOccurred())
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(life), IPAddresses: []net.IP{net.ParseIP(ip)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	g.Expect(err).NotTo(HaveOccurred())
	private, err := x509.MarshalECPrivateKey(key)
	g.Expect(err).NotTo(HaveOccurred())
	path := filepath.Join(t.TempDir(), "both.pem")
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), pem.EncodeToMemory(&pem.Block{Type: "EC PRIVATE KEY", Bytes: private})...)
	g.Expect(os.WriteFile(path, both, 0o600)).To(Succeed())
	return path, tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}
}

func serveTLS(t *testing.T, certificate tls.Certificate, clients tls.ClientAuthType, handler http.HandlerFunc) string {
	server := quietServer(t, handler)
	server.EnableHTTP2 = clients == tls.NoClientCert
	server.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}, ClientAuth: clients}
	server.StartTLS()
	return server.URL
}

func TestWaitNamesTheCause(t *testing.T) {
	goodFile, good := selfSigned(t, "127.0.0.1", time.Hour)
	oldFile, old := selfSigned(t, "127.0.0.1", -time.Hour)
	otherFile, other := selfSigned(t, "127.0.0.2", time.Hour)
	secure, mutual := serveTLS(t, good, tls.NoClientCert, nothing), serveTLS(t, good, tls.RequireAnyClientCert, nothing)
	plain, closed := newRig(t, Options{}, http.NotFound).server, newRig(t, Options{}, nothing).server
	for _, c := range []struct {
		base    string
		options Options
		want    string
	}{
		{plain.URL, Options{}, ""},
		{secure, Options{CACert: goodFile}, ""},
		{secure, Options{Insecure: true}, ""},
		{mutual, Options{CACert: goodFile, Cert: otherFile}, ""},
		{secure, Options{}, "--cacert"},
		{serveTLS(t, old, tls.NoClientCert, nothing), Options{CACert: oldFile}, "expired"},
		{serveTLS(t, other, tls.NoClientCert, nothing), Options{CACert: otherFile}, "for another host"},
		{mutual, Options{CACert: goodFile}, "--cert and --key"},
		{strings.Replace(plain.URL, "http", "https", 1), Options{}, "use http://"},
		{strings.Replace(secure, "https", "http", 1), Options{}, "use https://"},
		{closed.URL, Options{}, "refused"},
		{plain.URL, Options{Proxy: closed.URL}, "check --proxy"},
	} {
		closed.Close()
		err, want := clientFor(t, c.base, c.options).Wait(t.Context(), 0), Succeed()
		if c.want != "" {
			want = MatchError(ContainSubstring(c.want))
		}
		NewWithT(t).Expect(err).To(want)
	}
	lookup := clientFor(t, plain.URL, Options{}).explainUnreachable(&url.URL{}, &net.DNSError{Name: "api.test"})
	NewWithT(t).Expect(lookup).To(MatchError(ContainSubstring("api.test does not resolve")))
}

func TestWaitOutlastsAGateway(t *testing.T) {
	var left atomic.Int32
	r := newRig(t, Options{}, func(w http.ResponseWriter, _ *http.Request) {
		if left.Add(-1) >= 0 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	left.Store(1000)
	r.Expect(r.Wait(t.Context(), 0)).To(Succeed())
	r.Expect(r.Wait(t.Context(), 20*time.Millisecond)).To(MatchError(ContainSubstring("not up after 20ms")))
	left.Store(3)
	r.Expect(r.Wait(t.Context(), time.Minute)).To(Succeed())
	r.Expect(left.Load()).To(BeEquivalentTo(-1))
}

func TestHTTP2(t *testing.T) {
	g := NewWithT(t)
	file, certificate := selfSigned(t, "127.0.0.1", time.Hour)
	var aborted atomic.Int32
	c := clientFor(t, serveTLS(t, certificate, tls.NoClientCert, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/abort":
			aborted.Add(1)
			panic(http.ErrAbortHandler)
		case "/events":
			endless("text/event-stream", 4096, 0)(w, r)
		}
	}), Options{CACert: file})
	do := func(method, path string) *Exchange {
		return c.Do(t.Context(), &Request{Method: method, Path: path}, admitAll)
	}
	g.Expect(do("GET", "/")).To(And(answered(200), HaveField("Protocol", "HTTP/2.0"), HaveField("TLSVersion", BeEquivalentTo(tls.VersionTLS13))))
	g.Expect(do("HEAD", "/")).To(And(answered(200), HaveField("Reused", true)))
	g.Expect(do("POST", "/abort")).To(failedWith(Dropped))
	g.Expect(aborted.Load()).To(BeEquivalentTo(1))
	g.Expect(do("GET", "/events")).To(failedWith(BodyEndless))
	g.Expect(do("GET", "/")).To(answered(200))
}

func TestTheCertificateIsWithheldOnlyWhereItIsTheCredential(t *testing.T) {
	g := NewWithT(t)
	file, certificate := selfSigned(t, "127.0.0.1", time.Hour)
	c := clientFor(t, serveTLS(t, certificate, tls.RequestClientCert, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, len(r.TLS.PeerCertificates))
	}), Options{CACert: file, Cert: file})
	mutual := &spec.Operation{Security: [][]*spec.SecurityScheme{{{Type: "mutualTLS"}}}}
	for op, want := range map[*spec.Operation]string{nil: "1", mutual: "0"} {
		g.Expect(c.Do(t.Context(), &Request{Method: "GET", Identity: Anonymous, Operation: op}, admitAll).Body).To(BeEquivalentTo(want))
	}
}

func TestOnlyTheNamedProxyIsUsed(t *testing.T) {
	t.Setenv("HTTP_PROXY", forbidden(t))
	proxy, service := newRig(t, Options{}, echo), forbidden(t)
	c := clientFor(t, service, Options{Proxy: "me:pw@" + proxy.server.Listener.Addr().String()})
	proxy.Expect(lines(c.Do(t.Context(), &Request{Method: "GET", Path: "/a"}, admitAll))).To(
		ContainElements(HavePrefix(service+"/a at"), "Proxy-Authorization: Basic bWU6cHc="))
	proxy.Expect(proxy.network.chooseProxy(&http.Request{URL: &url.URL{Scheme: "http", Host: "api.test"}})).To(BeNil())
}
