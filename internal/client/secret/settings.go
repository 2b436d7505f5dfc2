package secret

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// AddValue records a value that the user configured. One that a name marks as secret is masked like a credential.
// Another may as well be an id or a tenant, so it is masked only if it is too distinctive to be met by chance.
func (v *Vault) AddValue(variable, value string, marked bool) {
	distinctive := len(value) >= longestWord || len(value) >= 6 && mixesLettersAndDigits(value)
	switch {
	case isCommon(value):
		v.add(variable, value, unsought)
	case marked || looksRandom(value):
		v.add(variable, value, configured)
	case distinctive:
		v.add(variable, value, doubtful)
	default:
		v.add(variable, value, unsought)
	}
}

// AddHeader records a header that the user gave, unless it is plainly no secret. Call it before the vault is shared.
func (v *Vault) AddHeader(name, value string) {
	if Sensitive(name) || !v.Hides(name) && (isPlainHeader(name) || len(value) < shortest || isCommon(value)) {
		return // The client adds the first kind itself, as a credential.
	}
	v.headers = append(v.headers, [2]string{http.CanonicalHeaderKey(name), value})
	v.AddValue(Variable(name), value, v.Hides(name))
}

// HasHeader reports whether AddHeader took this header for a secret.
func (v *Vault) HasHeader(name, value string) bool {
	return v != nil && slices.Contains(v.headers, [2]string{http.CanonicalHeaderKey(name), value})
}

// isPlainHeader is true of headers that say what is asked for, never who asks.
func isPlainHeader(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "accept") || strings.HasPrefix(name, "content-") ||
		slices.Contains([]string{"cache-control", "connection", "host", "origin", "pragma", "prefer", "user-agent", "x-requested-with"}, name) ||
		slices.Contains([]string{"version", "language", "locale", "timezone", "proto", "host"}, name[strings.LastIndexByte(name, '-')+1:])
}

// AddURL records the secrets in a URL that the user gave, under variables that start with prefix.
// It does not parse the URL, since the error about a malformed one must be masked too.
func (v *Vault) AddURL(prefix, address string) {
	add := func(name, written string) {
		v.add(Variable(prefix+"_"+name), written, configured)
		if plain, err := url.PathUnescape(written); err == nil {
			v.add(Variable(prefix+"_"+name+"_PLAIN"), plain, configured)
		}
	}
	address, query, _ := strings.Cut(address, "?")
	if _, rest, isURL := strings.Cut(address, "://"); isURL {
		authority, _, _ := strings.Cut(rest, "/")
		user, password, _ := strings.Cut(authority[:max(strings.LastIndexByte(authority, '@'), 0)], ":")
		if password == "" || looksRandom(user) {
			add("USER", user)
		}
		add("PASSWORD", password)
		for segment := range strings.SplitSeq(rest[len(authority):], "/") {
			// A commit or a UUID has letters of one case, and a file's name has a dot.
			if looksRandom(segment) && segment != strings.ToLower(segment) && segment != strings.ToUpper(segment) && !strings.Contains(segment, ".") {
				add("PATH_KEY", segment)
			}
		}
	}
	query, _, _ = strings.Cut(query, "#")
	for pair := range strings.SplitSeq(query, "&") {
		name, value, named := strings.Cut(pair, "=")
		if !named {
			name, value = "KEY", pair
		}
		if v.Hides(name) || looksRandom(value) || len(value) >= longestWord && slices.Contains([]string{"key", "code"}, name) {
			add(name, value)
		}
	}
}
