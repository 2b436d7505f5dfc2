// Package credentials knows what an identity proves itself with, where the
// spec's security schemes put that, and how to renew it.
package credentials

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
)

const authorization = "Authorization"

// Credential is one secret in its place in a request.
type Credential struct {
	In    spec.Location
	Name  string
	Value string
	// Variable stands for Value in a curl line. It is empty for a made-up value.
	Variable string
}

// Set is what one request is given.
type Set struct {
	// Header holds the user's headers that are no credentials. It is shared: do not change it.
	Header      http.Header
	Credentials []Credential
	// Generation counts the tokens obtained up to the one in this set.
	Generation int
}

// Options describe one identity.
type Options struct {
	Config config.Credentials
	// Section is the key in the config file, for messages.
	Section string
	// Prefix goes before the names of variables.
	Prefix string
	// SecretHeaders are credentials whatever the spec says.
	SecretHeaders []string
	// BaseURL resolves a relative login URL until Arm is called.
	BaseURL *url.URL
	// Transport carries the requests for tokens.
	Transport http.RoundTripper
	Secrets   *secret.Vault
}

// Keyring holds one identity's credentials. It is safe for concurrent use.
type Keyring struct {
	options Options
	header  http.Header
	// tokens is nil unless tokens are obtained during the run.
	tokens *tokenCache
	layout atomic.Pointer[layout]
	csrf   csrfState
}

// layout is what follows from the spec.
type layout struct {
	schemes []*spec.SecurityScheme
	baseURL *url.URL
	// plain and given are the user's headers, parted into the harmless and the secret.
	plain http.Header
	given []Credential
}

// New checks an identity's settings, and tells the vault its secrets. It contacts nothing.
func New(options Options) (*Keyring, error) {
	header, err := parseHeaders(options.Config.Header)
	if err != nil {
		return nil, err
	}
	k := &Keyring{options: options, header: header}
	if err := k.checkValues(); err != nil {
		return nil, err
	}
	if k.tokens, err = k.newTokenCache(); err != nil {
		return nil, err
	}
	k.Arm(nil, options.BaseURL)
	k.hideSettings()
	return k, nil
}

func (k *Keyring) checkValues() error {
	c := &k.options.Config
	c.Token, c.APIKey = strings.TrimSpace(c.Token), strings.TrimSpace(c.APIKey)
	if c.Basic != "" && !strings.Contains(c.Basic, ":") {
		return fmt.Errorf("--auth and %s.basic read USER:PASSWORD, but there is no colon", k.options.Section)
	}
	if c.CSRF != nil && c.CSRF.URL != "" {
		if err := checkURL(k.options.Section+".csrf.url", c.CSRF.URL); err != nil {
			return err
		}
	}
	for _, value := range append(slices.Collect(maps.Values(c.Schemes)), c.Token, c.APIKey) {
		if !fitsHeader(strings.TrimSpace(value)) {
			return fmt.Errorf("%s: a token or key has a line break or control character in it", k.options.Section)
		}
	}
	return nil
}

// Arm tells the keyring the spec's security schemes and the resolved base URL.
func (k *Keyring) Arm(schemes []*spec.SecurityScheme, baseURL *url.URL) {
	l := &layout{schemes: schemes, baseURL: baseURL, plain: http.Header{}}
	for _, name := range slices.Sorted(maps.Keys(k.header)) {
		if !k.isSecretHeader(schemes, name) {
			l.plain[name] = slices.Clip(k.header[name])
			continue
		}
		l.given = append(l.given, k.fromHeader(name, strings.Join(k.header[name], separator(name)))...)
	}
	k.layout.Store(l)
	k.For(nil) // so that the vault knows each secret as it will be sent
}

// Login obtains the first token, if there is one to obtain, and reports
// settings that do not fit the spec.
func (k *Keyring) Login(ctx context.Context) error {
	if err := k.checkAgainstSchemes(); err != nil {
		return err
	}
	if err := k.Prepare(ctx); err != nil {
		return err
	}
	return k.rereadLogin()
}

func (k *Keyring) checkAgainstSchemes() error {
	schemes := k.layout.Load().schemes
	var keys []string
	for _, s := range schemes {
		keys = append(keys, s.Key)
	}
	var errs []error
	for _, key := range slices.Sorted(maps.Keys(k.options.Config.Schemes)) {
		if !slices.Contains(keys, key) {
			errs = append(errs, fmt.Errorf("%s.schemes names %q, but the spec's security schemes are [%s]", k.options.Section, key, strings.Join(keys, ", ")))
		}
	}
	if k.options.Config.APIKey != "" && !slices.ContainsFunc(schemes, isAPIKey) {
		errs = append(errs, fmt.Errorf(`%s.api-key has no place to go, for the spec has no apiKey scheme: give it as a header, "Name: value"`, k.options.Section))
	}
	return errors.Join(errs...)
}

// Has reports whether the identity has any credentials.
func (k *Keyring) Has() bool {
	c := k.options.Config
	return len(k.layout.Load().given) > 0 || k.tokens != nil || c.Token != "" || c.Basic != "" || c.APIKey != "" || len(c.Schemes) > 0
}

// Header returns the user's value for a header, or "".
func (k *Keyring) Header(name string) string {
	return strings.Join(k.header.Values(name), separator(name))
}

// Given returns all the user's headers, the secret ones too. It is shared: do not change it.
func (k *Keyring) Given() http.Header { return k.header }

// Supplies reports whether the identity fills a parameter.
func (k *Keyring) Supplies(in spec.Location, name string) bool {
	if in == spec.InHeader && len(k.header.Values(name)) > 0 {
		return true
	}
	l, current := k.layout.Load(), k.tokens.current()
	supplied := k.For(nil).Credentials
	for _, s := range l.schemes {
		if c, ok := k.fill(l, s, current); ok {
			supplied = append(supplied, c)
		}
	}
	return holds(supplied, in, name) || in == spec.InHeader && CSRF.MatchString(name) && slices.ContainsFunc(supplied, k.isCSRF)
}

// Reserves reports whether a place in a request is one for credentials,
// whether or not this identity has one for it.
func (k *Keyring) Reserves(in spec.Location, name string) bool {
	l := k.layout.Load()
	return holds(l.given, in, name) || holds(k.tokens.current().placed, in, name) || reserved(l.schemes, in, name)
}

func (k *Keyring) isSecretHeader(schemes []*spec.SecurityScheme, name string) bool {
	return secret.Sensitive(name) || reserved(schemes, spec.InHeader, name) ||
		slices.ContainsFunc(k.options.SecretHeaders, func(s string) bool { return strings.EqualFold(s, name) })
}

func reserved(schemes []*spec.SecurityScheme, in spec.Location, name string) bool {
	return Credential{In: spec.InHeader, Name: authorization}.At(in, name) ||
		slices.ContainsFunc(schemes, func(s *spec.SecurityScheme) bool { return placeOf(s).At(in, name) })
}

// At reports whether the credential travels in this place.
func (c Credential) At(in spec.Location, name string) bool {
	return c.In == in && (c.Name == name || in == spec.InHeader && strings.EqualFold(c.Name, name))
}

func holds(credentials []Credential, in spec.Location, name string) bool {
	return slices.ContainsFunc(credentials, func(c Credential) bool { return c.At(in, name) })
}
