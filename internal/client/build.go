package client

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/apiconform/apiconform/internal/client/credentials"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/spec"
)

// build makes the request as it will travel, and notes it in x.
func (c *Client) build(j job, x *Exchange) (*http.Request, error) {
	r := j.request
	out := &http.Request{Method: r.Method, URL: x.URL, Header: make(http.Header, len(r.Header)+6)}
	for name, values := range r.Header {
		name = http.CanonicalHeaderKey(name)
		out.Header[name] = append(out.Header[name], values...)
	}
	if len(r.Body) > 0 {
		out.Body, out.ContentLength = io.NopCloser(bytes.NewReader(r.Body)), int64(len(r.Body))
	}
	x.SentHeader, x.Route = out.Header, c.route
	if j.foreign == nil {
		c.identify(r, out, x)
	}
	c.introduce(out.Header)
	for _, name := range r.Omit {
		out.Header.Del(name)
	}
	out.Host = out.Header.Get("Host")
	if err := edit(r, out); err != nil {
		return nil, err
	}
	x.URL, x.SentHeader = out.URL, out.Header
	if c.signer != nil && j.foreign == nil && r.Identity != Browser {
		if err := c.signer.Sign(out, r.Body, r.Tamper); err != nil {
			return nil, err
		}
	}
	if _, ok := out.Header["User-Agent"]; !ok {
		out.Header["User-Agent"] = nil // or net/http would send its own
	}
	return out, checkSendable(out)
}

// identify adds the user's headers and the identity's credentials, where the request has not set them itself.
func (c *Client) identify(r *Request, out *http.Request, x *Exchange) {
	if r.Identity != Primary {
		c.strip(r, out)
	}
	set := c.credentialsFor(r.Identity, r.Operation)
	_, typed := out.Header["Content-Type"]
	addMissing(set.Header, out.Header)
	if !typed && len(r.Body) == 0 {
		delete(out.Header, "Content-Type")
	}
	x.generation = set.Generation
	for _, credential := range set.Credentials {
		if place(credential, out) {
			x.Credentials = append(x.Credentials, credential)
		}
	}
}

// strip removes the credentials that came in with the request, as a parameter
// that doubles a security scheme does. A header that only looks secret stays if
// the operation documents it, for its absence would be a second thing wrong.
func (c *Client) strip(r *Request, out *http.Request) {
	for name := range out.Header {
		if name != "Cookie" && (c.primary.Reserves(spec.InHeader, name) || secret.Sensitive(name) && !documents(r.Operation, name)) {
			delete(out.Header, name)
		}
	}
	out.URL.RawQuery = withoutPairs(out.URL.RawQuery, "&", func(name string) bool { return c.primary.Reserves(spec.InQuery, name) })
	kept := withoutPairs(cookies(out), ";", func(name string) bool { return c.primary.Reserves(spec.InCookie, name) })
	if out.Header.Del("Cookie"); kept != "" {
		out.Header.Set("Cookie", strings.TrimSpace(kept))
	}
}

func documents(op *spec.Operation, header string) bool {
	return op != nil && slices.ContainsFunc(op.Parameters, func(p *spec.Parameter) bool {
		return p.In == spec.InHeader && strings.EqualFold(p.Name, header)
	})
}

// place puts a credential into a request, unless its place is taken.
func place(c credentials.Credential, out *http.Request) bool {
	isOwn := func(name string) bool { return name == c.Name }
	switch c.In {
	case spec.InQuery:
		query := out.URL.RawQuery
		if withoutPairs(query, "&", isOwn) != query {
			return false
		}
		out.URL.RawQuery = join(query, "&", url.QueryEscape(c.Name)+"="+url.QueryEscape(c.Value))
	case spec.InCookie:
		jar := cookies(out)
		if withoutPairs(jar, ";", isOwn) != jar {
			return false
		}
		out.Header.Set("Cookie", join(jar, "; ", strings.TrimPrefix(c.Name+"="+c.Value, "=")))
	default:
		if len(out.Header.Values(c.Name)) > 0 {
			return false
		}
		out.Header.Set(c.Name, c.Value)
	}
	return true
}

func cookies(out *http.Request) string { return strings.Join(out.Header["Cookie"], "; ") }

func join(list, separator, item string) string {
	if list == "" {
		return item
	}
	return list + separator + item
}

// withoutPairs drops name=value pairs from a query or a cookie header, and leaves the rest as written.
func withoutPairs(list, separator string, drop func(name string) bool) string {
	return strings.Join(slices.DeleteFunc(strings.Split(list, separator), func(pair string) bool {
		name, _, _ := strings.Cut(strings.TrimSpace(pair), "=")
		unescaped, _ := url.QueryUnescape(name)
		return name != "" && drop(cmp.Or(unescaped, name))
	}), separator)
}

func addMissing(from, to http.Header) {
	for name, values := range from {
		if _, ok := to[name]; !ok {
			to[name] = slices.Clone(values)
		}
	}
}

// introduce says who is asking.
func (c *Client) introduce(header http.Header) {
	if _, ok := header["User-Agent"]; !ok {
		header["User-Agent"] = []string{c.options.UserAgent}
	}
	if c.options.RunID != "" {
		header[RunHeader] = []string{c.options.RunID}
	}
}

func edit(r *Request, out *http.Request) error {
	if r.Edit == nil {
		return nil
	}
	before := *out.URL
	r.Edit(out)
	if out.Method != r.Method || !sameOrigin(out.URL, &before) || out.URL.EscapedPath() != before.EscapedPath() || out.URL.Opaque != "" {
		return errors.New("an edit changed the method, the origin or the path, which only the guard may judge")
	}
	return nil
}

// checkSendable finds what net/http would refuse, so that it is not taken for a failure of the service.
func checkSendable(out *http.Request) error {
	if !httpguts.ValidHeaderFieldName(out.Method) {
		return fmt.Errorf("%q is no HTTP method", out.Method)
	}
	for name, values := range out.Header {
		if !httpguts.ValidHeaderFieldName(name) || slices.ContainsFunc(values, func(v string) bool { return !httpguts.ValidHeaderFieldValue(v) }) {
			return fmt.Errorf("the header %q cannot be sent: HTTP forbids a character in it", name)
		}
	}
	return nil
}

// address joins an origin with a request's path and query. Whatever they hold, the origin stays.
func address(origin *url.URL, r *Request) *url.URL {
	escaped := escapeStray("/"+strings.TrimPrefix(r.Path, "/"), `"#<>?\^`+"`{|}", true)
	path, _ := url.PathUnescape(escaped) // escapeStray leaves no malformed escape
	return &url.URL{Scheme: origin.Scheme, Host: origin.Host, Path: path, RawPath: escaped, RawQuery: escapeStray(r.Query, "#", false)}
}

// escapeStray escapes the bytes that cannot travel, and keeps existing escapes.
// One such byte in a path would make net/url escape it anew, turning %2F into a slash.
func escapeStray(text, also string, lonePercent bool) string {
	var escaped []byte
	for i := range len(text) {
		c := text[i]
		stray := c <= ' ' || c > '~' || strings.IndexByte(also, c) >= 0
		if c == '%' && lonePercent {
			_, err := url.PathUnescape(text[i:min(i+3, len(text))])
			stray = err != nil
		}
		if stray && escaped == nil {
			escaped = append(make([]byte, 0, 2*len(text)+2), text[:i]...)
		}
		if stray {
			escaped = fmt.Appendf(escaped, "%%%02X", c)
		} else if escaped != nil {
			escaped = append(escaped, c)
		}
	}
	if escaped == nil {
		return text
	}
	return string(escaped)
}
