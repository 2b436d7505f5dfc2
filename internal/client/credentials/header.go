package credentials

import (
	"fmt"
	"net/http"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/apiconform/apiconform/internal/spec"
)

// parseHeaders reads "Name: value" lines. Its errors count lines rather than
// quote them, for a malformed line may be all secret.
func parseHeaders(lines []string) (http.Header, error) {
	header := http.Header{}
	for i, line := range lines {
		name, value, found := strings.Cut(line, ":")
		name, value = http.CanonicalHeaderKey(strings.TrimSpace(name)), strings.TrimSpace(value)
		switch {
		case !found || !httpguts.ValidHeaderFieldName(name):
			return nil, fmt.Errorf(`header %d of %d does not read "Name: value": check its colon and its quotes`, i+1, len(lines))
		case !fitsHeader(value):
			return nil, fmt.Errorf("the value of the header %s has a line break or control character in it", name)
		case name == "Content-Length" || name == "Transfer-Encoding":
			return nil, fmt.Errorf("the header %s follows from each request's body: leave it out", name)
		case name == "Host" && !httpguts.ValidHostHeader(value):
			return nil, fmt.Errorf("the header Host takes a host name and an optional port, not %q", value)
		}
		header.Add(name, value)
	}
	return header, nil
}

func fitsHeader(value string) bool { return httpguts.ValidHeaderFieldValue(value) }

// separator joins the values of a header that was given twice.
func separator(name string) string {
	if strings.EqualFold(name, "Cookie") {
		return "; "
	}
	return ", "
}

// fromHeader turns a secret header into credentials: one for each cookie, or else one.
func (k *Keyring) fromHeader(name, value string) []Credential {
	if !strings.EqualFold(name, "Cookie") {
		return []Credential{k.hide(Credential{In: spec.InHeader, Name: name, Value: value})}
	}
	var cookies []Credential
	for pair := range strings.SplitSeq(value, ";") {
		name, value, named := strings.Cut(strings.TrimSpace(pair), "=")
		if !named {
			name, value = "", name
		}
		if name != "" || value != "" {
			cookies = append(cookies, k.hide(Credential{In: spec.InCookie, Name: name, Value: value}))
		}
	}
	return cookies
}
