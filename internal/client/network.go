package client

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

const (
	// idleTimeout is below the two to five seconds after which common servers
	// close an idle connection, so that no request runs into that.
	idleTimeout    = 1500 * time.Millisecond
	maxHeaderBytes = 256 << 10
)

// network makes transports that go the user's route.
type network struct {
	proxy       *url.URL
	tls         *tls.Config
	certificate *tls.Certificate
	dialTimeout time.Duration
	// h2cOrigin is set once the service is found to speak only cleartext HTTP/2.
	h2cOrigin atomic.Pointer[url.URL]
	// certificateAsked is set once a server has asked for a client certificate.
	certificateAsked atomic.Bool
}

func newRoute(o Options) (*Route, error) {
	route := &Route{CACert: o.CACert, Cert: o.Cert, Key: o.Key, Insecure: o.Insecure, UserAgent: o.UserAgent}
	if o.Proxy == "" {
		return route, nil
	}
	raw := o.Proxy
	if !strings.Contains(raw, "://") {
		raw = "http://" + raw
	}
	proxy, err := url.Parse(raw)
	if err != nil || proxy.Hostname() == "" || !slices.Contains([]string{"http", "https", "socks5", "socks5h"}, proxy.Scheme) {
		return nil, errors.New("--proxy must be an http, https or socks5 URL, such as http://proxy.example:3128")
	}
	password, _ := proxy.User.Password()
	o.Secrets.Add("PROXY_USER_PASSWORD", userPassword(proxy.User))
	o.Secrets.Add("PROXY_PASSWORD", password)
	route.Proxy = proxy
	return route, nil
}

func newNetwork(route *Route, dialTimeout time.Duration) (*network, error) {
	n := &network{proxy: route.Proxy, dialTimeout: dialTimeout, tls: &tls.Config{
		InsecureSkipVerify: route.Insecure,
		CipherSuites:       cipherSuites(),
		// IIS and Apache renegotiate to ask for a client certificate on some paths. The server's own may not change then.
		Renegotiation: tls.RenegotiateFreelyAsClient,
	}}
	if route.CACert != "" {
		var err error
		if n.tls.RootCAs, err = trust(route.CACert); err != nil {
			return nil, err
		}
	}
	if route.Cert == "" {
		if route.Key != "" {
			return nil, errors.New("--key needs --cert: the certificate that belongs to the key")
		}
		return n, nil
	}
	certificate, err := tls.LoadX509KeyPair(route.Cert, cmp.Or(route.Key, route.Cert))
	if err != nil {
		return nil, fmt.Errorf("cannot use the client certificate: %w; --cert and --key take PEM files, the key without a passphrase", err)
	}
	n.certificate = &certificate
	return n, nil
}

// cipherSuites are Go's own and then, as in browsers, AES with RSA key exchange, which is all that some gateways have.
func cipherSuites() []uint16 {
	suites := []uint16{
		tls.TLS_RSA_WITH_AES_128_GCM_SHA256, tls.TLS_RSA_WITH_AES_256_GCM_SHA384,
		tls.TLS_RSA_WITH_AES_128_CBC_SHA, tls.TLS_RSA_WITH_AES_256_CBC_SHA,
	}
	for _, suite := range tls.CipherSuites() {
		suites = append(suites, suite.ID) // crypto/tls chooses the order
	}
	return suites
}

// trust adds to the system's authorities, which a token URL or a spec URL may need.
func trust(path string) (*x509.CertPool, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("--cacert: %w", err)
	}
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}
	if !pool.AppendCertsFromPEM(data) {
		return nil, fmt.Errorf("--cacert: %s holds no certificate in PEM form (from DER: openssl x509 -inform der -in FILE)", path)
	}
	return pool, nil
}

func (n *network) transport(withCertificate bool) *http.Transport {
	t := n.baseTransport()
	t.TLSClientConfig.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		n.certificateAsked.Store(true)
		if withCertificate && n.certificate != nil {
			return n.certificate, nil
		}
		return &tls.Certificate{}, nil
	}
	t.RegisterProtocol("http", newH2CDetour(n))
	return t
}

func (n *network) baseTransport() *http.Transport {
	return &http.Transport{
		Proxy:                  n.chooseProxy,
		DialContext:            (&net.Dialer{Timeout: n.dialTimeout}).DialContext,
		TLSClientConfig:        n.tls.Clone(),
		TLSHandshakeTimeout:    n.dialTimeout,
		ForceAttemptHTTP2:      true,
		DisableCompression:     true,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: maxHeaderBytes,
		HTTP2:                  &http.HTTP2Config{MaxReceiveBufferPerStream: smallBody},
	}
}

// errReplay ends a request that net/http was about to send a second time.
var errReplay = errors.New("the connection was closed before an answer came")

// chooseProxy is the one hook that net/http calls before each of its own
// attempts, and so the place to forbid a replay. It would replay a POST that
// has an Idempotency-Key, unseen by the guard.
func (n *network) chooseProxy(r *http.Request) (*url.URL, error) {
	if p, ok := r.Context().Value(progressKey{}).(*progress); ok && p.written.Load() {
		return nil, errReplay
	}
	return n.proxy, nil
}

func isWebURL(u *url.URL) bool {
	return (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
}

func sameOrigin(a, b *url.URL) bool {
	return a.Scheme == b.Scheme && strings.EqualFold(a.Hostname(), b.Hostname()) && port(a) == port(b)
}

func port(u *url.URL) string {
	if u.Scheme == "https" {
		return cmp.Or(u.Port(), "443")
	}
	return cmp.Or(u.Port(), "80")
}
