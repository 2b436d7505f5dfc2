// Package locate works out where a service, its paths and its spec are, from what the user typed.
package locate

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
)

// Base reads a base URL. Without a scheme, it is plain HTTP for a local or
// single-label host, an address or a port other than 443, and HTTPS for the rest.
// Where the URL is that of a spec file, the second result is that URL.
func Base(typed string) (base *url.URL, specURL string, err error) {
	typed = strings.Trim(strings.TrimSpace(typed), `"'`)
	if typed == "" {
		return nil, "", errors.New("no base URL: give --base-url, such as --base-url http://localhost:8080")
	}
	if strings.HasPrefix(typed, ":") && !strings.HasPrefix(typed, "://") {
		typed = "localhost" + typed
	}
	if !strings.Contains(typed, "://") {
		typed = guessScheme(strings.TrimPrefix(typed, "//")) + "://" + strings.TrimPrefix(typed, "//")
	}
	base, err = url.Parse(typed)
	var cause *url.Error
	switch {
	case err != nil && strings.Contains(typed, "@"): // The cause would quote a piece of the password.
		return nil, "", errors.New("--base-url is no URL: percent-encode the user and the password in it, or give them with --auth")
	case errors.As(err, &cause):
		return nil, "", fmt.Errorf("--base-url is no URL (%w): give one such as http://localhost:8080", cause.Err)
	case base.Scheme != "http" && base.Scheme != "https", base.Hostname() == "":
		return nil, "", fmt.Errorf("--base-url %s is no http or https URL: give one such as http://localhost:8080", base.Redacted())
	}
	base.Fragment = ""
	if slices.Contains([]string{".json", ".yaml", ".yml"}, path.Ext(base.Path)) {
		specURL = Plain(base).String()
		base.Path, base.RawPath, base.RawQuery = "", "", ""
	}
	if base.RawQuery != "" {
		return nil, "", errors.New("--base-url has a query: put an API key under `credentials`, and other parameters under `values`, in apiconform.yaml")
	}
	return base, specURL, nil
}

func guessScheme(rest string) string {
	u, err := url.Parse("//" + rest)
	if err != nil {
		return "http"
	}
	host, port := u.Hostname(), u.Port()
	local := !strings.Contains(host, ".") || strings.HasSuffix(host, ".localhost") || net.ParseIP(host) != nil
	if port == "443" || port == "8443" || port == "" && !local {
		return "https"
	}
	return "http"
}

// Plain returns a URL without its user and password.
func Plain(u *url.URL) *url.URL {
	plain := *u
	plain.User = nil
	return &plain
}

// At returns the origin of a URL with an escaped path.
func At(u *url.URL, escapedPath string) *url.URL {
	unescaped, _ := url.PathUnescape(escapedPath)
	return &url.URL{Scheme: u.Scheme, Host: u.Host, Path: unescaped, RawPath: escapedPath}
}

// Prefix returns what gives the base path of an operation, or with nil of the
// document: --base-path, else the base URL's path, else the spec's. A prefix
// that the spec's paths repeat is not doubled. base may be nil.
func Prefix(doc *spec.Document, base *url.URL, basePath string) func(*spec.Operation) string {
	chosen, overridden := doc.BasePath, true
	switch {
	case basePath != "":
		chosen = basePath
	case base != nil && strings.Trim(base.Path, "/") != "":
		chosen = base.EscapedPath()
	default:
		overridden = false
	}
	prefix := undoubled(doc, tidy(chosen))
	return func(op *spec.Operation) string {
		if op == nil || !op.HasBasePath || op.BasePath == doc.BasePath {
			return prefix
		}
		// What the user put before the spec's base path goes before the operation's own too.
		if mount, ok := strings.CutSuffix(prefix, doc.BasePath); ok && overridden && doc.BasePath != "" {
			return mount + op.BasePath
		}
		return op.BasePath
	}
}

func tidy(prefix string) string {
	return strings.TrimSuffix(path.Clean("/"+prefix), "/")
}

// undoubled drops the longest end of a prefix that most of the spec's paths begin with.
func undoubled(doc *spec.Document, prefix string) string {
	for i, r := range prefix {
		if r != '/' {
			continue
		}
		count := 0
		for _, op := range doc.Operations {
			if strings.HasPrefix(op.Path+"/", prefix[i:]+"/") {
				count++
			}
		}
		if 2*count > len(doc.Operations) {
			return prefix[:i]
		}
	}
	return prefix
}

// Loopback reports a host whose traffic stays on this machine. It resolves no names.
func Loopback(host string) bool {
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	address, _ := netip.ParseAddr(host)
	return address.IsLoopback() || address.IsUnspecified() || host == "localhost" || strings.HasSuffix(host, ".localhost")
}
