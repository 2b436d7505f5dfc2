package credentials

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/spec"
)

// This file reads a login's credentials from the headers of its answer.

func setCookies(header http.Header) []*http.Cookie {
	return slices.DeleteFunc((&http.Response{Header: header}).Cookies(), func(c *http.Cookie) bool { return c.Value == "" || c.MaxAge < 0 })
}

// cookiesIn returns the cookies that an answer sets. Of two with one name, the later counts.
func cookiesIn(header http.Header) (found []Credential) {
	for _, cookie := range setCookies(header) {
		if cookie.Quoted {
			cookie.Value = `"` + cookie.Value + `"`
		}
		found = merge([]Credential{{In: spec.InCookie, Name: cookie.Name, Value: cookie.Value}}, found...)
	}
	return found
}

// loginAnswer is kept with a token, since a login may come before the spec that says which headers count.
type loginAnswer struct {
	status int
	header http.Header
	// before are the credentials that the login request was sent with.
	before []Credential
}

// session takes the cookies, the headers that security schemes name, and a header that holds a token.
func (k *Keyring) session(answer *loginAnswer) token {
	l := k.layout.Load()
	fresh := token{answer: answer, placed: merge(cookiesIn(answer.header), k.csrfIn(answer.header)...)}
	for _, cookie := range setCookies(answer.header) {
		if expiry := time.Now().Add(time.Duration(cookie.MaxAge) * time.Second); cookie.MaxAge > 0 && (fresh.expiry.IsZero() || expiry.Before(fresh.expiry)) {
			fresh.expiry = expiry
		}
	}
	for _, name := range slices.Sorted(maps.Keys(answer.header)) {
		c := Credential{In: spec.InHeader, Name: name, Value: strings.TrimSpace(answer.header.Get(name))}
		switch {
		case c.Value == "":
		case name == authorization:
			fresh.value = c.Value
		case reserved(l.schemes, c.In, name), spec.NamesToken(name) && len(l.schemes) == 0:
			fresh.placed = merge(fresh.placed, c)
		case spec.NamesToken(name) && fresh.value == "" && !isCookieScheme(k.tokenHome(l)):
			fresh.value = c.Value
		}
	}
	for i, c := range fresh.placed {
		fresh.placed[i] = k.hide(c)
	}
	if k.opens(fresh) {
		fresh.placed = merge(fresh.placed, answer.before...)
	}
	return fresh
}

func isCookieScheme(s *spec.SecurityScheme) bool { return s != nil && isCookie(s) }

// opens reports a token that could let its holder in, as a CSRF token alone does not.
func (k *Keyring) opens(t token) bool {
	return t.value != "" || slices.ContainsFunc(t.placed, func(c Credential) bool { return !k.isCSRF(c) })
}

// empty says that an answer has no credentials. It names the headers, never their values: one of them may be the token.
func (a *loginAnswer) empty() error {
	var names []string
	for _, cookie := range cookiesIn(a.header) {
		names = append(names, cookie.Name)
	}
	cookies := "no cookie"
	if len(names) > 0 {
		cookies = "no cookie but a CSRF token (" + excerpt(strings.Join(names, ", ")) + "), which logs nobody in"
	}
	return fmt.Errorf("it answered %d and set %s; if the token is in the body, set login.token to its gjson path, or else login.token-header to one of [%s]",
		a.status, cookies, headerNames(a.header))
}

func headerNames(header http.Header) string {
	return excerpt(strings.Join(slices.Sorted(maps.Keys(header)), ", "))
}

func tokenInHeader(header http.Header, name string) (token, error) {
	if value := strings.TrimSpace(header.Get(name)); value != "" {
		return token{value: value}, nil
	}
	return token{}, fmt.Errorf("the answer has no header %s; set login.token-header to one of [%s]", name, headerNames(header))
}

// rereadLogin reads the answer of an earlier login again, by the security schemes that are known now.
func (k *Keyring) rereadLogin() error {
	old := k.tokens.current()
	if old.answer == nil {
		return nil
	}
	fresh, err := k.place(k.session(old.answer))
	if err == nil && !k.opens(fresh) {
		err = k.loginFailed(old.answer.empty())
	}
	if err != nil {
		return errors.New(k.options.Secrets.Mask(k.options.Section + "." + err.Error()))
	}
	k.tokens.mu.Lock()
	defer k.tokens.mu.Unlock()
	if fresh.generation = old.generation; k.tokens.latest.generation == old.generation {
		k.tokens.latest = fresh
	}
	return nil
}
