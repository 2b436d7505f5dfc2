package client

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strings"
)

// unreachableError says why no connection came about, and the way out.
type unreachableError struct {
	message string
	// lasting is set when waiting will not help.
	lasting bool
}

func (e *unreachableError) Error() string { return e.message }

func (c *Client) explainUnreachable(target *url.URL, err error) error {
	cause, lasting := c.network.explainTLS(err), true
	if cause == "" {
		cause, lasting = c.explainNetwork(err), false
	}
	return &unreachableError{fmt.Sprintf("cannot reach %s://%s: %s", target.Scheme, target.Host, cause), lasting}
}

// explainTLS returns "" for an error that is not about TLS.
func (n *network) explainTLS(err error) string {
	if _, ok := errors.AsType[x509.UnknownAuthorityError](err); ok {
		return "its certificate is signed by an unknown authority; name that with --cacert FILE, or skip the check with --insecure"
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return fmt.Sprintf("its certificate has expired or is not valid yet (%s); renew it, or skip the check with --insecure", invalid.Detail)
	}
	if mismatch, ok := errors.AsType[x509.HostnameError](err); ok {
		return fmt.Sprintf("its certificate is for another host (%v); use that name in the URL, or skip the check with --insecure", mismatch)
	}
	if failed, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Sprintf("its certificate is not trusted (%v); name its authority with --cacert FILE, or skip the check with --insecure", failed.Err)
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return "the port does not speak TLS; use http:// in the URL"
	}
	// Neither crypto/tls nor net/http exports values for the rest.
	text := err.Error()
	noAgreement := strings.Contains(text, "handshake failure") || strings.Contains(text, "insufficient security")
	switch {
	case strings.Contains(text, http1Required):
		return "it offers HTTP/2 but demands HTTP/1.1, as servers do that renegotiate TLS; run with the environment variable GODEBUG=http2client=0"
	case strings.Contains(text, "unsupported protocol version"):
		return fmt.Sprintf("its TLS is too old (%s); it must offer TLS 1.2 or later", text)
	case !refusesConnection(err):
		return ""
	case strings.Contains(text, "certificate"), noAgreement && n.certificateAsked.Load():
		return fmt.Sprintf("it wants a client certificate that it trusts (%s); give one with --cert and --key", text)
	case noAgreement:
		return fmt.Sprintf("it has no cipher suite in common with apiconform, or no certificate for this host name (%s); "+
			"check the name, and that it offers AES or ChaCha20 with ECDHE or RSA key exchange", text)
	}
	return fmt.Sprintf("it ended the TLS handshake (%s); check the host name, and that it offers TLS 1.2 or later", text)
}

// http1Required is the error code by which a server turns HTTP/2 away (RFC 9113, 7).
const http1Required = "HTTP_1_1_REQUIRED"

// refusesConnection is true when the peer refused the handshake or the protocol. That may show only after the request is written.
func refusesConnection(err error) bool {
	return strings.Contains(err.Error(), "remote error: tls:") || strings.Contains(err.Error(), http1Required)
}

func (c *Client) explainNetwork(err error) string {
	if c.route.Proxy != nil {
		return fmt.Sprintf("no connection through the proxy %s (%v); check --proxy", c.route.Proxy.Host, err)
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return fmt.Sprintf("the name %s does not resolve; check its spelling%s", lookup.Name, proxyHint())
	}
	if strings.Contains(err.Error(), "refused") { // the errno differs between systems
		return "the connection was refused; check the port and that the service is running (--wait 60s waits for it to start)"
	}
	if failure, ok := errors.AsType[net.Error](err); errors.Is(err, errTimeout) || ok && failure.Timeout() {
		return "no connection came about in time; check the host, the port, the scheme and the firewall" + proxyHint()
	}
	return fmt.Sprintf("%v; check the host, the port and the scheme%s", err, proxyHint())
}

func proxyHint() string {
	if slices.ContainsFunc([]string{"HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"}, func(name string) bool { return os.Getenv(name) != "" }) {
		return " (the proxy in the environment is used only if --proxy names it)"
	}
	return ""
}
