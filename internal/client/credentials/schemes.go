package credentials

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/spec"
)

// For returns the credentials for an operation, which may be nil: the user's
// headers, and the first alternative of its security that the identity can
// meet. Where there is none, as in the many specs that leave security out, it
// returns all that the identity has.
func (k *Keyring) For(op *spec.Operation) Set {
	l, current := k.layout.Load(), k.tokens.current()
	held := k.withCSRF(l, op, current.generation, merge(slices.Clone(l.given), current.placed...))
	added, met := k.meetAny(l, op, held, current)
	if !met {
		added = k.everything(l, current)
	}
	return Set{Header: l.plain, Credentials: merge(held, added...), Generation: current.generation}
}

// None returns the user's headers without any credential.
func (k *Keyring) None() Set { return Set{Header: k.layout.Load().plain} }

// merge adds the credentials whose places are still free.
func merge(held []Credential, more ...Credential) []Credential {
	for _, c := range more {
		if !holds(held, c.In, c.Name) {
			held = append(held, c)
		}
	}
	return held
}

// meetAny tries the alternatives with cookies last: beside a header scheme, a
// cookie is mostly a browser's session, which an API key does not fit.
func (k *Keyring) meetAny(l *layout, op *spec.Operation, held []Credential, current token) ([]Credential, bool) {
	if op == nil {
		return nil, false
	}
	for _, withCookie := range []bool{false, true} {
		for _, alternative := range op.Security {
			if len(alternative) == 0 || slices.ContainsFunc(alternative, isCookie) != withCookie {
				continue
			}
			if added, ok := k.meet(l, alternative, held, current); ok {
				return added, true
			}
		}
	}
	return nil, false
}

func (k *Keyring) meet(l *layout, alternative []*spec.SecurityScheme, held []Credential, current token) (added []Credential, ok bool) {
	for _, s := range alternative {
		if place := placeOf(s); place.Name == "" || holds(held, place.In, place.Name) {
			continue
		}
		c, ok := k.fill(l, s, current)
		if !ok {
			return nil, false
		}
		added = append(added, c)
	}
	return added, len(added) > 0 || slices.ContainsFunc(alternative, func(s *spec.SecurityScheme) bool { return placeOf(s).Name != "" })
}

func (k *Keyring) everything(l *layout, current token) []Credential {
	c := k.options.Config
	var all []Credential
	keyHome := preferred(l.schemes, func(s *spec.SecurityScheme) bool { return isAPIKey(s) && c.Schemes[s.Key] == "" })
	for _, s := range l.schemes {
		if isAPIKey(s) && c.APIKey != "" && c.Schemes[s.Key] == "" && s != keyHome {
			continue
		}
		if filled, ok := k.fill(l, s, current); ok {
			all = merge(all, filled)
		}
	}
	place := Credential{In: spec.InHeader, Name: authorization}
	if value := cmp.Or(current.value, c.Token); value != "" && k.tokenHome(l) == nil {
		place.Value = withScheme("Bearer", value)
	} else if c.Basic != "" {
		place.Value = basic(c.Basic)
	} else {
		return all
	}
	return merge(all, k.hide(place))
}

// fill returns the credential that the settings give for one scheme.
func (k *Keyring) fill(l *layout, s *spec.SecurityScheme, current token) (Credential, bool) {
	c, place := k.options.Config, placeOf(s)
	bearer := cmp.Or(current.value, c.Token)
	switch named := strings.TrimSpace(c.Schemes[s.Key]); {
	case named != "":
		place.Value = spell(s, named)
	case isBasic(s) && c.Basic != "":
		place.Value = basic(c.Basic)
	case isAPIKey(s) && c.APIKey != "":
		place.Value = c.APIKey
	case bearer == "":
	case takesToken(s):
		place.Value = spell(s, bearer)
	case s == k.tokenHome(l) && place.At(spec.InHeader, authorization):
		place.Value = withScheme("Bearer", bearer) // Swagger 2.0 has no other way to say "bearer"
	case s == k.tokenHome(l):
		place.Value = bearer
	}
	if place.Name == "" || place.Value == "" {
		return Credential{}, false
	}
	return k.hide(place), true
}

// tokenHome is the scheme that a token belongs to: one made for tokens, or
// else an API key that nothing else fills. It is nil where there is neither.
func (k *Keyring) tokenHome(l *layout) *spec.SecurityScheme {
	c := k.options.Config
	if i := slices.IndexFunc(l.schemes, takesToken); i >= 0 {
		return l.schemes[i]
	}
	return preferred(l.schemes, func(s *spec.SecurityScheme) bool {
		return isAPIKey(s) && !isCSRFScheme(s) && c.APIKey == "" && c.Schemes[s.Key] == ""
	})
}

// preferred picks among the schemes that fit: Authorization, then another header, the query, a cookie.
func preferred(schemes []*spec.SecurityScheme, fits func(*spec.SecurityScheme) bool) (best *spec.SecurityScheme) {
	rank := func(s *spec.SecurityScheme) int {
		if placeOf(s).At(spec.InHeader, authorization) {
			return -1
		}
		return slices.Index([]spec.Location{spec.InHeader, spec.InQuery, spec.InCookie}, s.In)
	}
	for _, s := range schemes {
		if fits(s) && (best == nil || rank(s) < rank(best)) {
			best = s
		}
	}
	return best
}

// placeOf is where a scheme's credential travels. It has no name for mutual TLS.
func placeOf(s *spec.SecurityScheme) Credential {
	switch {
	case isAPIKey(s):
		return Credential{In: s.In, Name: s.Name}
	case s.Type == "mutualTLS":
		return Credential{}
	default:
		return Credential{In: spec.InHeader, Name: authorization}
	}
}

// spell writes a value as its scheme wants it.
func spell(s *spec.SecurityScheme, value string) string {
	switch {
	case isAPIKey(s):
		return value
	case isBasic(s) && strings.Contains(value, ":"):
		return basic(value)
	case s.Type == "http" && s.Scheme != "":
		return withScheme(strings.ToUpper(s.Scheme[:1])+s.Scheme[1:], value)
	default:
		return withScheme("Bearer", value)
	}
}

// withScheme leaves alone a value that brings its own scheme word.
func withScheme(scheme, value string) string {
	if own, _ := secret.SplitScheme(value); own != "" {
		return value
	}
	return scheme + " " + value
}

func basic(pair string) string { return "Basic " + base64.StdEncoding.EncodeToString([]byte(pair)) }

func isAPIKey(s *spec.SecurityScheme) bool { return s.Type == "apiKey" }
func isCookie(s *spec.SecurityScheme) bool { return isAPIKey(s) && s.In == spec.InCookie }
func isBasic(s *spec.SecurityScheme) bool  { return s.Type == "http" && s.Scheme == "basic" }

func takesToken(s *spec.SecurityScheme) bool {
	return s.Type == "oauth2" || s.Type == "openIdConnect" || s.Type == "http" && !isBasic(s) && s.Scheme != "digest"
}
