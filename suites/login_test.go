package suites_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// gate is a login in front of a service whose writes have nothing to clean up.
type gate struct {
	name, security, config string
	// admit answers a request itself, or lets it through.
	admit func(s *gateState, w http.ResponseWriter, r *http.Request) bool
}

type gateState struct{ issued int }

const (
	gateSecret   = "c41e77d0b9a35f62"
	cookieScheme = "{type: apiKey, in: cookie, name: sid}"
	formLogin    = "login: {url: /enter, form: {user: ada, password: analytical}}"
)

// csrf is the token that holds at present.
func (s *gateState) csrf() string { return fmt.Sprintf("e5b8a1f3d6%06d=", s.issued) }

func (s *gateState) issue(w http.ResponseWriter, cookie string) {
	s.issued++
	http.SetCookie(w, &http.Cookie{Name: cookie, Value: url.QueryEscape(s.csrf())})
}

func turnAway(w http.ResponseWriter, status int, why string) bool {
	w.Header().Set("WWW-Authenticate", "Session")
	http.Error(w, why, status)
	return false
}

// doubleSubmit wants a cookie repeated in a header, also by the login if that is guarded. It looks at that first, as frameworks do.
func doubleSubmit(cookie, header string, guardedLogin, singleUse bool) func(*gateState, http.ResponseWriter, *http.Request) bool {
	return func(s *gateState, w http.ResponseWriter, r *http.Request) bool {
		login := r.URL.Path == "/enter"
		sent, err := r.Cookie(cookie)
		session, _ := r.Cookie("sid")
		known := session != nil && session.Value == gateSecret
		switch {
		case r.URL.Path == "/welcome":
			s.issue(w, cookie)
			return false
		case r.Method == http.MethodGet, login && !guardedLogin, singleUse && !known:
		case err != nil && login:
			s.issue(w, cookie)
			return turnAway(w, http.StatusForbidden, "forbidden")
		case err != nil || r.Header.Get(header) == "" || url.QueryEscape(r.Header.Get(header)) != sent.Value || known && r.Header.Get(header) != s.csrf():
			return turnAway(w, http.StatusForbidden, "forbidden")
		case singleUse:
			s.issue(w, cookie)
		}
		if login {
			s.issue(w, cookie)
			http.SetCookie(w, &http.Cookie{Name: "sid", Value: gateSecret})
			return false
		}
		return known || turnAway(w, http.StatusUnauthorized, "who are you?")
	}
}

// headerToken gives a token in one header, and wants it in another.
func headerToken(given, wanted, prefix string) func(*gateState, http.ResponseWriter, *http.Request) bool {
	return func(_ *gateState, w http.ResponseWriter, r *http.Request) bool {
		if r.URL.Path == "/enter" {
			w.Header().Set(given, gateSecret)
			return false
		}
		return r.Header.Get(wanted) == prefix+gateSecret || turnAway(w, http.StatusUnauthorized, "who are you?")
	}
}

func TestLoginsAsServicesWantThem(t *testing.T) {
	t.Parallel()
	const bearer = "{type: http, scheme: bearer}"
	for _, tt := range []gate{
		{"Angular's names", cookieScheme, formLogin, doubleSubmit("XSRF-TOKEN", "X-XSRF-TOKEN", false, false)},
		{"Django's names, and a page before the login", cookieScheme, formLogin + ", csrf: {url: /welcome}", doubleSubmit("csrftoken", "X-CSRFToken", true, false)},
		{"a login whose refusal brings the token", cookieScheme, formLogin, doubleSubmit("__Host-shop_csrf", "X-CSRF-Token", true, false)},
		{"a header that the spec names", cookieScheme + ", other: {type: apiKey, in: header, name: Shop-Csrf}", formLogin, doubleSubmit("_csrf", "Shop-Csrf", false, true)},
		{"names that the config gives", cookieScheme, formLogin + ", csrf: {cookie: jeton, header: X-Jeton}", doubleSubmit("jeton", "X-Jeton", false, false)},
		{"a token that every write uses up", cookieScheme, formLogin, doubleSubmit("XSRF-TOKEN", "X-XSRF-TOKEN", false, true)},
		{"a token in the header of the scheme", "{type: apiKey, in: header, name: Ticket}", formLogin, headerToken("Ticket", "Ticket", "")},
		{"a bearer token in a header", bearer, formLogin, headerToken("X-Access-Token", "Authorization", "Bearer ")},
		{"a token in a header that the config names", bearer, "login: {url: /enter, form: {user: ada}, token-header: X-Pass}", headerToken("X-Pass", "Authorization", "Bearer ")},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			var mu sync.Mutex
			var state gateState
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				mu.Lock()
				defer mu.Unlock()
				if tt.admit(&state, w, r) {
					// The echo is for a finding to quote.
					http.Error(w, fmt.Sprint(r.Header), http.StatusOK)
				}
			})
			document := "openapi: 3.0.3\ninfo: {title: t, version: '1'}\nsecurity: [{main: []}]\ncomponents: {securitySchemes: {main: " + tt.security + "}}\npaths:\n"
			for _, line := range []string{"get /tones", "post /ring", "post /chime", "post /knock", "post /buzz"} {
				method, path, _ := strings.Cut(line, " ")
				document += fmt.Sprintf("  %s: {%s: {responses: {200: {description: '-', content: {application/json: {schema: {type: array}}}}}}}\n", path, method)
			}
			r := testrun.Against(t, service, "credentials: {"+tt.config+"}", testrun.Spec(t, document), testrun.Writes("all"),
				testrun.Checks("contract/content-type", "auth/missing", "auth/invalid"))
			r.Want(t, "fail contract/content-type")
			g.Expect(r.Summary.Reached).To(Equal(5), r.String())
			g.Expect(string(mustJSON(t, r))).NotTo(Or(ContainSubstring(gateSecret), ContainSubstring("e5b8a1f3d6")))
		})
	}
}

func mustJSON(t *testing.T, r testrun.Result) []byte {
	t.Helper()
	text, err := json.Marshal(r.Report)
	if err != nil {
		t.Fatal(err)
	}
	return text
}
