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
	cause, lasting := explainTLS(err), true
	if cause == "" {
		cause, lasting = c.explainNetwork(err), false
	}
	return &unreachableError{fmt.Sprintf("cannot reach %s://%s: %s", target.Scheme, target.Host, cause), lasting}
}

// explainTLS returns "" for an error that is not about TLS.
func explainTLS(err error) string {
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
	if text := err.Error(); isTLSAlert(err) {
		if strings.Contains(text, "certificate") || strings.Contains(text, "handshake failure") {
			return fmt.Sprintf("it wants a client certificate that it trusts (%s); give one with --cert and --key", text)
		}
		return fmt.Sprintf("it ended the TLS handshake (%s); check the host name, and that it offers TLS 1.2 or later", text)
	}
	return ""
}

// isTLSAlert is true when the peer refused the handshake. Under TLS 1.3 that shows only after the request is written.
func isTLSAlert(err error) bool { return strings.Contains(err.Error(), "remote error: tls:") }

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
