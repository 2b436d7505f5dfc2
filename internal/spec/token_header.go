package spec

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// tokenHeader fits the names of headers that say who calls. A CSRF, captcha or page token does not.
	tokenHeader = regexp.MustCompile(`(?i)^(x[-_]?)?(authorization|authentication|([a-z]+-)?auth|jwt|api[-_]?key|` +
		`(access|admin|api|auth|jwt|login|sa|session|user)?[-_]?token)$`)
	// beforeLogin fits the paths that are called without a token, though a generator gives every operation the header.
	beforeLogin = regexp.MustCompile(`(?i)(log-?[io]n|sign-?(in|up)|register|captcha\w*|token|health\w*|\bping)/?$|/(public|open|anon)/`)
)

// NamesToken reports whether a header of this name says who calls.
func NamesToken(header string) bool { return tokenHeader.MatchString(header) }

// secureByHeader takes a token that is declared as a header parameter for the operation's security, unless that is
// stated. Where the spec has security schemes, the header must be one of them.
func (b *builder) secureByHeader(o *Operation, declared []declaration) {
	i := slices.IndexFunc(declared, func(d declaration) bool { return d.in == string(InHeader) && tokenHeader.MatchString(d.name) })
	if i < 0 || len(o.Security) > 0 {
		return
	}
	scheme := b.schemeOfHeader(declared[i])
	if scheme == nil {
		return
	}
	o.Security = [][]*SecurityScheme{{scheme}}
	if !declared[i].node.Get("required").True() || beforeLogin.MatchString(o.Path) {
		o.Security = append(o.Security, nil)
	}
}

func (b *builder) schemeOfHeader(d declaration) *SecurityScheme {
	for _, s := range b.usable {
		if s.In == InHeader && strings.EqualFold(s.Name, d.name) || s.Type == "http" && strings.EqualFold(d.name, "Authorization") {
			return s
		}
	}
	if len(b.schemes) > 0 {
		return nil
	}
	s := &SecurityScheme{Key: d.name, Type: "apiKey", In: InHeader, Name: d.name, Position: b.files.position(d.node)}
	b.usable = append(b.usable, s)
	b.files.notices = append(b.files.notices, fmt.Sprintf("The spec has no security scheme, so its header parameter %s is taken for the credentials.", d.name))
	return s
}
