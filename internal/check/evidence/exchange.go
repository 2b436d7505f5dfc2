// Package evidence turns an exchange into what a report may show: its
// messages without their secrets, and a curl line that repeats it.
package evidence

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/credentials"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

const (
	// shown is how much of a body or a header value a report gets.
	shown = 4 << 10
	// longestSecret is how far past that the masking looks, for a secret that lies across the cut.
	longestSecret = 16 << 10
)

// Exchange returns x with its secrets masked and its bodies cut, or nil for nil.
func Exchange(x *client.Exchange, v *secret.Vault) *reports.Exchange {
	if x == nil || x.Request == nil {
		return nil
	}
	e := &reports.Exchange{
		Method:          x.Request.Method,
		URL:             maskURL(x, v),
		Protocol:        x.Protocol,
		RequestHeaders:  headers(x.SentHeader, x.Credentials, v),
		RequestBody:     body(x.Request.Body, v),
		Status:          x.Status,
		ResponseHeaders: headers(x.Header, nil, v),
		ResponseBody:    body(x.Body, v),
		Started:         x.Started,
		DurationMS:      float64(x.Duration) / float64(time.Millisecond),
	}
	if x.Err != nil {
		e.Failure = excerpt(x.Err.Error(), v)
	}
	return e
}

func maskURL(x *client.Exchange, v *secret.Vault) string {
	if x.URL == nil {
		return ""
	}
	u := *x.URL
	pairs := strings.Split(u.RawQuery, "&")
	for i, pair := range pairs {
		if c, ok := queryCredential(x, pair); ok {
			pairs[i] = url.QueryEscape(c.Name) + "=" + secret.Masked
		}
	}
	u.RawQuery = strings.Join(pairs, "&")
	return v.Mask(u.String())
}

// queryCredential finds the real credential that a name=value of the query is.
func queryCredential(x *client.Exchange, pair string) (credentials.Credential, bool) {
	for _, c := range x.Credentials {
		if c.In == spec.InQuery && c.Variable != "" && pair == url.QueryEscape(c.Name)+"="+url.QueryEscape(c.Value) {
			return c, true
		}
	}
	return credentials.Credential{}, false
}

func headers(header http.Header, sent []credentials.Credential, v *secret.Vault) []reports.Header {
	var lines []reports.Header
	for _, name := range slices.Sorted(maps.Keys(header)) {
		isSecret := v.Hides(name) || slices.ContainsFunc(sent, func(c credentials.Credential) bool { return c.At(spec.InHeader, name) })
		for _, value := range header[name] {
			if isSecret || v.HasHeader(name, value) {
				value = maskValue(name, value)
			}
			lines = append(lines, reports.Header{Name: name, Value: excerpt(value, v)})
		}
	}
	return lines
}

// maskValue keeps what helps the reader: a scheme word, the names of cookies, a cookie's attributes.
func maskValue(name, value string) string {
	switch name = strings.ToLower(name); {
	case value == "":
		return ""
	case name == "cookie" || name == "set-cookie":
		pairs := strings.Split(value, ";")
		for i, pair := range pairs {
			if i == 0 || name == "cookie" {
				pairs[i] = pair[:strings.IndexByte(pair, '=')+1] + secret.Masked
			}
		}
		return strings.Join(pairs, ";")
	}
	if scheme, _ := secret.SplitScheme(value); scheme != "" && strings.HasSuffix(name, "authorization") {
		return scheme + " " + secret.Masked
	}
	return secret.Masked
}

func body(data []byte, v *secret.Vault) string {
	if isBinary(data[:min(len(data), shown)]) {
		return fmt.Sprintf("[%d bytes of binary data]", len(data))
	}
	return excerpt(data, v)
}

// isBinary lets text pass that has a few bad bytes in it, for those are often the finding.
func isBinary(data []byte) bool {
	odd := 0
	for _, r := range string(data) {
		if r == utf8.RuneError || r < ' ' && r != '\t' && r != '\n' && r != '\r' {
			odd++
		}
	}
	return odd > 0 && odd*10 > len(data)*3 || bytes.Count(data, []byte{0}) > 2 && odd*10 > len(data)
}

// excerpt masks, then cuts. Of a long text it masks only enough to be sure of the part that is shown.
func excerpt[T string | []byte](data T, v *secret.Vault) string {
	var text string
	for window := 2 * longestSecret; ; window *= 4 {
		text = v.Mask(string(data[:min(window, len(data))]))
		if window >= len(data) || len(text) >= shown+longestSecret {
			break
		}
	}
	if len(text) > shown {
		end := shown
		for end > shown-utf8.UTFMax && !utf8.RuneStart(text[end]) {
			end--
		}
		text = fmt.Sprintf("%s… [cut; %d bytes in all]", text[:end], len(data))
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
