package signing

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/apiconform/apiconform/internal/config"
)

// TokenHeader is the credential of the presets: their signature covers it, but the signer does not set it.
const TokenHeader = "t"

// presets are the templates that `mode` chooses from.
var presets = map[string]template{
	"url":        "{timestamp}{nonce}{header:t|header:u}{url}{salt}",
	"parameters": "{timestamp}{nonce}{header:t|header:u}{url}{body-parameters}{salt}",
	"rsa":        "{timestamp}{nonce}{header:t|header:u}{url}{body-parameters}{salt}",
}

// presetFields are sent where the settings name no others.
var presetFields = []Field{
	{Name: "a", value: "{app-id}"}, {Name: "v", value: "{version}"}, {Name: "p", value: "{platform}"}, {Name: "u", value: "{device-id}"},
	{Name: "d", value: "{timestamp}"}, {Name: "r", value: "{nonce}", optional: true}, {Name: "c", value: "{signature}", optional: true},
}

// Field is a header or a query parameter that the signer sets.
type Field struct {
	Name     string
	InQuery  bool
	value    template
	optional bool
}

func (f Field) String() string {
	if f.InQuery {
		return "parameter " + f.Name
	}
	return "header " + f.Name
}

func (f Field) set(r *http.Request, value string) {
	if !f.InQuery {
		r.Header.Set(f.Name, value)
		return
	}
	r.URL.RawQuery = strings.TrimPrefix(r.URL.RawQuery+"&"+url.QueryEscape(f.Name)+"="+url.QueryEscape(value), "&")
}

// remove leaves the rest of the query as it is written, since that may be a probe.
func (f Field) remove(r *http.Request) {
	if !f.InQuery {
		r.Header.Del(f.Name)
		return
	}
	pairs := slices.DeleteFunc(strings.Split(r.URL.RawQuery, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return name == url.QueryEscape(f.Name)
	})
	r.URL.RawQuery = strings.Join(pairs, "&")
}

// Scheme is what is signed, and what is sent.
type Scheme struct {
	signed template
	fields []Field
}

// SchemeOf returns the scheme of some settings. New says whether they are sound.
func SchemeOf(settings config.Signing) Scheme {
	s := Scheme{signed: cmp.Or(template(settings.Template), presets[strings.ToLower(settings.Mode)], presets["url"])}
	for i, given := range []map[string]string{settings.Headers, settings.Query} {
		for _, name := range slices.Sorted(maps.Keys(given)) {
			value := template(given[name])
			s.fields = append(s.fields, Field{Name: name, InQuery: i == 1, value: value, optional: value.has(noncePart)})
		}
	}
	if len(s.fields) == 0 {
		s.fields = presetFields
	}
	return s
}

func (s Scheme) check(settings config.Signing) error {
	errs := []error{s.signed.check("template", saltPart)}
	for _, f := range s.fields {
		key := map[bool]string{false: "headers.", true: "query."}[f.InQuery] + f.Name
		errs = append(errs, f.value.check(key, signaturePart))
		if f.value == "" || !f.InQuery && !httpguts.ValidHeaderFieldName(f.Name) {
			errs = append(errs, fmt.Errorf(`signing.%s needs a name without spaces and a value in quotes, as in X-Sign: "{signature}"`, key))
		}
	}
	switch {
	case !s.sends(signaturePart):
		errs = append(errs, errors.New(`signing sends no signature: give one of its headers, or of its query, the value "{signature}"`))
	case !s.signed.has(saltPart) && !strings.HasPrefix(settings.Algorithm, "hmac-"):
		errs = append(errs, errors.New("signing.template has no {salt}: add it, or choose the algorithm hmac-sha256, whose key it is"))
	case settings.Salt == "", settings.AppID == "" && (s.sends("app-id") || s.signed.has("app-id")):
		errs = append(errs, errors.New("signing needs app-id and salt: the owners of the service hand them out"))
	}
	return errors.Join(errs...)
}

func (s Scheme) sends(part string) bool {
	return slices.ContainsFunc(s.fields, func(f Field) bool { return f.value.has(part) })
}

// SendsTime reports whether requests have a timestamp.
func (s Scheme) SendsTime() bool { return s.sends(timestampPart) }

// SendsNonce reports whether requests have a nonce.
func (s Scheme) SendsNonce() bool { return s.sends(noncePart) }

// SignsBody reports whether the signature covers the body.
func (s Scheme) SignsBody() bool {
	return s.signed.has("body", "body-md5", "body-sha256", "body-parameters", "parameters")
}

// Required returns the fields without which a service must refuse a request.
func (s Scheme) Required() []Field {
	return slices.DeleteFunc(slices.Clone(s.fields), func(f Field) bool { return f.optional })
}

// Sets reports whether a signer fills this header or query parameter.
func (s Scheme) Sets(name string, inQuery bool) bool {
	return slices.ContainsFunc(s.fields, func(f Field) bool {
		return f.InQuery == inQuery && (f.Name == name || !inQuery && strings.EqualFold(f.Name, name))
	})
}
