package credentials

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/apiconform/apiconform/internal/spec"
)

// This file is about CSRF tokens: a service hands one out in a cookie or a header, and wants it repeated in a header.

// StatusPageExpired is Laravel's answer to a stale CSRF token.
const StatusPageExpired = 419

// CSRF fits the names of such cookies and headers, and the refusals that speak of them.
var CSRF = regexp.MustCompile(`(?i)[cx]srf|anti-?forgery`)

// csrfHeaders has the headers that frameworks pair with their cookies. Most others take X-CSRF-Token.
var csrfHeaders = map[string]string{
	"xsrf-token": "X-XSRF-TOKEN", // Angular, Laravel, Spring
	"csrftoken":  "X-CSRFToken",  // Django
	"_xsrf":      "X-XSRFToken",  // Tornado
}

// csrfState has the tokens that the service handed out after the login. It starts anew with each login.
type csrfState struct {
	mu         sync.Mutex
	generation int
	// held are sent. offered are newer, and replace them once a request is refused:
	// some frameworks encode the same token anew in every answer, and each value that is sent must be masked.
	held, offered []Credential
	// rotates is set once a token has gone stale. From then on requests go one at a time, since each may use the token up.
	rotates atomic.Bool
	turns   sync.RWMutex
}

// Turn waits until a request may be built and sent. Call end once its answer has been observed.
// A request that renews its CSRF token goes alone, and with the newest one.
func (k *Keyring) Turn(renews bool) (end func()) {
	s := &k.csrf
	if !renews && !s.rotates.Load() {
		s.turns.RLock()
		return s.turns.RUnlock
	}
	s.turns.Lock()
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, c := range s.offered {
		s.offered[i] = k.hide(c)
	}
	s.held, s.offered = merge(s.offered, s.held...), nil
	return s.turns.Unlock
}

// NoteRotation is told that a newer CSRF token has worked where an older one was refused.
func (k *Keyring) NoteRotation() { k.csrf.rotates.Store(true) }

// isCSRF passes over the token that guards only the renewal of a login.
func (k *Keyring) isCSRF(c Credential) bool {
	if named := k.options.Config.CSRF; named != nil && (c.At(spec.InHeader, named.Header) || c.At(spec.InCookie, named.Cookie)) {
		return c.Name != ""
	} else if named != nil && named.Cookie != "" && c.In == spec.InCookie {
		return false
	}
	return c.In != spec.InQuery && CSRF.MatchString(c.Name) && !strings.Contains(strings.ToLower(c.Name), "refresh")
}

// csrfIn returns the tokens that an answer hands out.
func (k *Keyring) csrfIn(header http.Header) []Credential {
	found := cookiesIn(header)
	for name, values := range header {
		if c := (Credential{In: spec.InHeader, Name: name, Value: values[0]}); c.Value != "" && k.isCSRF(c) {
			found = append(found, c)
		}
	}
	return slices.DeleteFunc(found, func(c Credential) bool { return !k.isCSRF(c) })
}

// Observe is told the headers of each answer to the identity, and the generation of the request's token.
func (k *Keyring) Observe(generation int, header http.Header) {
	offered := k.csrfIn(header)
	if len(offered) == 0 || generation != k.Generation() {
		return
	}
	s := &k.csrf
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.generation != generation {
		s.generation, s.held, s.offered = generation, nil, nil
	}
	s.offered = merge(offered, s.offered...)
}

// NewerCSRF reports whether there is a newer CSRF token than those that a request was sent with, and whether it had any.
func (k *Keyring) NewerCSRF(sent []Credential) (newer, hadOne bool) {
	s := &k.csrf
	if hadOne = slices.ContainsFunc(sent, k.isCSRF); hadOne {
		// The answer that brings the next token may still be on its way.
		s.turns.Lock()
		defer s.turns.Unlock()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.generation == k.Generation() && slices.ContainsFunc(merge(slices.Clone(s.offered), s.held...), func(c Credential) bool {
		return !slices.ContainsFunc(sent, func(old Credential) bool { return old.At(c.In, c.Name) && old.Value == c.Value })
	}), hadOne
}

// withCSRF brings the CSRF tokens among some credentials up to date, and repeats one in the header that an operation wants.
func (k *Keyring) withCSRF(l *layout, op *spec.Operation, generation int, held []Credential) []Credential {
	k.csrf.mu.Lock()
	if k.csrf.generation == generation && len(k.csrf.held) > 0 {
		held = merge(slices.Clone(k.csrf.held), held...)
	}
	k.csrf.mu.Unlock()
	return k.echoCSRF(l, op, held)
}

// echoCSRF prefers a token from a header: where a service gives both, the cookie holds the secret that it is checked against.
func (k *Keyring) echoCSRF(l *layout, op *spec.Operation, held []Credential) []Credential {
	var from Credential
	rank := func(c Credential) int {
		if c.In == spec.InHeader {
			return 2
		}
		return min(len(usualCSRFHeader(c.Name)), 1)
	}
	for _, c := range held {
		if k.isCSRF(c) && (from.Name == "" || rank(c) > rank(from)) {
			from = c
		}
	}
	if from.Name == "" {
		return held
	}
	echo := Credential{In: spec.InHeader, Name: from.Name, Value: from.Value}
	if from.In == spec.InCookie {
		echo.Name, echo.Value = cmp.Or(usualCSRFHeader(from.Name), "X-CSRF-Token"), strings.Trim(from.Value, `"`)
		if plain, err := url.PathUnescape(echo.Value); err == nil && fitsHeader(plain) {
			echo.Value = plain
		}
	}
	echo.Name = cmp.Or(k.statedCSRFHeader(l, op), echo.Name)
	return merge(held, k.hide(echo))
}

func usualCSRFHeader(cookie string) string {
	return csrfHeaders[strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(cookie), "__host-"), "__secure-")]
}

// statedCSRFHeader is the header that the config, the operation or a security scheme names, or "".
func (k *Keyring) statedCSRFHeader(l *layout, op *spec.Operation) string {
	if named := k.options.Config.CSRF; named != nil && named.Header != "" {
		return named.Header
	}
	if op != nil {
		if i := slices.IndexFunc(op.Parameters, func(p *spec.Parameter) bool { return p.In == spec.InHeader && CSRF.MatchString(p.Name) }); i >= 0 {
			return op.Parameters[i].Name
		}
	}
	if i := slices.IndexFunc(l.schemes, isCSRFScheme); i >= 0 {
		return l.schemes[i].Name
	}
	return ""
}

func isCSRFScheme(s *spec.SecurityScheme) bool {
	return isAPIKey(s) && s.In == spec.InHeader && CSRF.MatchString(s.Name)
}

// saysNothingOfCaller reports a CSRF token that the spec does not count among the credentials.
func (k *Keyring) saysNothingOfCaller(c Credential) bool {
	return k.isCSRF(c) && !slices.ContainsFunc(k.layout.Load().schemes, isCSRFScheme)
}

// Anonymous returns what a request without credentials carries. A write keeps the CSRF tokens, for their absence would be a second thing wrong.
func (k *Keyring) Anonymous(op *spec.Operation) Set {
	set := k.None()
	if op != nil && op.Method != http.MethodGet && op.Method != http.MethodHead {
		set.Credentials = slices.DeleteFunc(k.For(op).Credentials, func(c Credential) bool { return !k.saysNothingOfCaller(c) })
	}
	return set
}
