package signing

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source/suggest"
)

// The parts that more than a template asks for.
const (
	timestampPart = "timestamp"
	noncePart     = "nonce"
	signaturePart = "signature"
	saltPart      = "salt"
	headerPart    = "header:"
)

// ownParts are those that the signer knows without a request.
var ownParts = []string{"app-id", "version", "platform", "device-id", timestampPart, noncePart}

// message is a request while it is signed.
type message struct {
	*http.Request
	body []byte
	// own holds the values of ownParts, the salt and, at last, the signature.
	own map[string]string
}

var requestParts = map[string]func(message) string{
	"method": func(m message) string { return m.Method },
	"url": func(m message) string {
		if m.Host != "" {
			return m.URL.Scheme + "://" + m.Host + m.URL.RequestURI()
		}
		return m.URL.Scheme + "://" + m.URL.Host + m.URL.RequestURI()
	},
	"path":             func(m message) string { return m.URL.EscapedPath() },
	"query":            func(m message) string { return m.URL.RawQuery },
	"body":             func(m message) string { return string(m.body) },
	"body-md5":         func(m message) string { return fmt.Sprintf("%x", md5.Sum(m.body)) },
	"body-sha256":      func(m message) string { return fmt.Sprintf("%x", sha256.Sum256(m.body)) },
	"query-parameters": func(m message) string { return sorted(m.URL.Query()) },
	"body-parameters":  func(m message) string { return sorted(bodyFields(m.Header.Get("Content-Type"), m.body)) },
	"parameters":       func(m message) string { return sorted(m.URL.Query(), bodyFields(m.Header.Get("Content-Type"), m.body)) },
}

// template is a text with parts in braces. Of {a|b}, the first that is not empty counts.
type template string

var placeholder = regexp.MustCompile(`\{[^{}"]+\}`)

func partsIn(braces string) []string {
	parts := strings.Split(strings.Trim(braces, "{}"), "|")
	for i, part := range parts {
		parts[i] = strings.TrimSpace(part)
	}
	return parts
}

func (t template) parts() (parts []string) {
	for _, braces := range placeholder.FindAllString(string(t), -1) {
		parts = append(parts, partsIn(braces)...)
	}
	return parts
}

func (t template) has(parts ...string) bool {
	return slices.ContainsFunc(t.parts(), func(part string) bool { return slices.Contains(parts, part) })
}

// check refuses a part that is unknown. key names the setting, and extra is the one more part that it may have.
func (t template) check(key, extra string) error {
	known := slices.Concat(ownParts, []string{extra}, slices.Sorted(maps.Keys(requestParts)))
	for _, part := range t.parts() {
		if !slices.Contains(known, part) && (!strings.HasPrefix(part, headerPart) || part == headerPart) {
			return fmt.Errorf("signing.%s cannot have {%s}: its parts are %s and header:NAME%s", key, part, strings.Join(known, ", "), suggest.Hint(part, known))
		}
	}
	return nil
}

func (t template) fill(m message) string {
	return placeholder.ReplaceAllStringFunc(string(t), func(braces string) string {
		for _, part := range partsIn(braces) {
			if value := m.value(part); value != "" {
				return value
			}
		}
		return ""
	})
}

func (m message) value(part string) string {
	if name, isHeader := strings.CutPrefix(part, headerPart); isHeader {
		return m.Header.Get(strings.TrimSpace(name))
	}
	if read := requestParts[part]; read != nil {
		return read(m)
	}
	return m.own[part]
}
