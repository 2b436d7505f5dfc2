package credentials

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
)

// secured reads "bearer | header+query" as a spec's schemes and an operation that asks for them.
func secured(security string) ([]*spec.SecurityScheme, *spec.Operation) {
	known := map[string]spec.SecurityScheme{
		"bearer":   {Type: "http", Scheme: "bearer"},
		"basic":    {Type: "http", Scheme: "basic"},
		"oauth":    {Type: "oauth2"},
		"mutual":   {Type: "mutualTLS"},
		"header":   {Type: "apiKey", In: spec.InHeader, Name: "X-Caller"},
		"prefixed": {Type: "apiKey", In: spec.InHeader, Name: "Authorization"},
		"query":    {Type: "apiKey", In: spec.InQuery, Name: "k"},
		"cookie":   {Type: "apiKey", In: spec.InCookie, Name: "sid"},
	}
	var schemes []*spec.SecurityScheme
	op := &spec.Operation{}
	for alternative := range strings.FieldsSeq(strings.ReplaceAll(security, "|", " ")) {
		from := len(schemes)
		for key := range strings.SplitSeq(alternative, "+") {
			scheme := known[key]
			scheme.Key = key
			schemes = append(schemes, &scheme)
		}
		op.Security = append(op.Security, schemes[from:])
	}
	return schemes, op
}

func options(settings config.Credentials, base string) Options {
	baseURL, _ := url.Parse(base)
	return Options{Config: settings, Section: "credentials", BaseURL: baseURL, Transport: http.DefaultTransport, Secrets: secret.NewVault()}
}

func armed(g Gomega, o Options, security string) (*Keyring, *spec.Operation) {
	k, err := New(o)
	g.Expect(err).NotTo(HaveOccurred())
	schemes, op := secured(security)
	k.Arm(schemes, o.BaseURL)
	return k, op
}

func show(set Set) string {
	var lines []string
	for _, c := range set.Credentials {
		lines = append(lines, fmt.Sprintf("%s %s=%s", c.In, c.Name, c.Value))
	}
	return strings.Join(lines, ", ")
}

func TestSchemesPlaceCredentials(t *testing.T) {
	type given = config.Credentials
	for _, c := range []struct {
		name, security string
		given          given
		want           string
	}{
		{"a token with no scheme", "", given{Token: "t0k\n"}, "header Authorization=Bearer t0k"},
		{"a token with its own word", "oauth", given{Token: "Bearer t0k"}, "header Authorization=Bearer t0k"},
		{"a token for a key on Authorization", "cookie | prefixed", given{Token: "t0k"}, "header Authorization=Bearer t0k"},
		{"a token for a key elsewhere", "header", given{Token: "t0k"}, "header X-Caller=t0k"},
		{"basic", "bearer | basic", given{Basic: "u:p"}, "header Authorization=Basic dTpw"},
		{"basic with no scheme", "", given{Basic: "u:p"}, "header Authorization=Basic dTpw"},
		{"a key goes as given", "cookie | prefixed", given{APIKey: "Token abc"}, "header Authorization=Token abc"},
		{"a key gets no prefix", "prefixed", given{APIKey: "abc"}, "header Authorization=abc"},
		{"a key in a cookie", "cookie", given{APIKey: "abc"}, "cookie sid=abc"},
		{"two at once", "bearer+query", given{Token: "t0k", APIKey: "abc"}, "header Authorization=Bearer t0k, query k=abc"},
		{"one alternative is enough", "query | bearer", given{Token: "t0k", APIKey: "abc"}, "query k=abc"},
		{"by scheme", "header+query", given{Schemes: map[string]string{"header": "a", "query": "b"}}, "header X-Caller=a, query k=b"},
		{"a header beats the rest", "bearer", given{Token: "t0k", Header: []string{"authorization: Mine x"}}, "header Authorization=Mine x"},
		{"a header that a scheme names", "header", given{Header: []string{"X-Caller: me", "X-Tenant: 1"}}, "header X-Caller=me"},
		{"cookies", "", given{Header: []string{"Cookie: a=1; b=2=3", "Cookie: c="}}, "cookie a=1, cookie b=2=3, cookie c="},
		{"mutual TLS hides no token", "mutual", given{Token: "t0k"}, "header Authorization=Bearer t0k"},
		{"nothing", "bearer", given{Header: []string{"X-Tenant: 1"}}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := NewWithT(t)
			k, op := armed(g, options(c.given, "http://api.test"), c.security)
			g.Expect(show(k.For(op))).To(Equal(c.want))
			g.Expect(k.Has()).To(Equal(c.want != ""))
			for _, sent := range k.For(op).Credentials {
				g.Expect(k.Supplies(sent.In, sent.Name)).To(BeTrue(), sent.Name)
				g.Expect(k.None().Header).NotTo(HaveKey(sent.Name))
			}
		})
	}
}

func jwt(claims string) string {
	encode := base64.RawURLEncoding.EncodeToString
	return encode([]byte(`{"alg":"HS256"}`)) + "." + encode([]byte(claims)) + "." + encode([]byte("signature"))
}

func TestForged(t *testing.T) {
	header := func(line string) config.Credentials { return config.Credentials{Header: []string{line}} }
	madeUpBasic := "header Authorization=" + basic("apiconform-impostor:wrong-password")
	for _, c := range []struct {
		security string
		given    config.Credentials
		want     string
	}{
		{"prefixed", header("Authorization: Token 9f86d081"), "header Authorization=Token bad0bad0"},
		{"header", header("X-Caller: 123e4567-e89b-12d3-a456-426614174000"), "header X-Caller=bad0bad0-bad0-4bad-8bad-bad0bad0bad0"},
		{"header", header("X-Caller: wrong"), "header X-Caller=1rong"},
		{"query", config.Credentials{APIKey: "123456"}, "query k=909090"},
		{"basic", config.Credentials{Basic: "alice:secret"}, madeUpBasic},
		{"", config.Credentials{Token: jwt(`{"sub":"alice"}`)}, "header Authorization=Bearer " +
			strings.TrimSuffix(jwt(`{"sub":"apiconform-impostor","exp":4102444800}`), "c2lnbmF0dXJl") + "AAAAAAAAAAAA"},
		{"basic", config.Credentials{}, madeUpBasic},
		{"cookie+query", config.Credentials{}, "cookie sid=apiconform-impostor, query k=apiconform-impostor"},
		{"", config.Credentials{}, "header Authorization=Bearer apiconform-impostor"},
	} {
		g := NewWithT(t)
		k, op := armed(g, options(c.given, "http://api.test"), c.security)
		before := show(k.For(op))
		g.Expect(show(k.Forged(op))).To(Equal(c.want))
		g.Expect(show(k.For(op))).To(Equal(before))
	}
}

func TestBadSettingsEchoNoSecret(t *testing.T) {
	for want, settings := range map[string]config.Credentials{
		"header 2 of 2":          {Header: []string{"A: b", "Bearer s3cr3t"}},
		"header 1 of 1":          {Header: []string{"Authorization Basic s3cr3t:x"}},
		"X-Key has a line break": {Header: []string{"X-Key: s3cr3t\r\nHost: x"}},
		"leave it out":           {Header: []string{"Content-Length: 1"}},
		"no colon":               {Basic: "s3cr3t"},
		"control character":      {Token: "s3cr3t\x00"},
		"only one of token":      {Token: "s3cr3t", Command: &config.Command{Run: []string{"x"}}},
		"must list a program":    {Command: &config.Command{}},
		"{token}":                {Command: &config.Command{Run: []string{"x"}, SendAs: "X: s3cr3t"}},
		"token-url must be":      {OAuth2: &config.OAuth2{ClientID: "c", TokenURL: "ftp://u:s3cr3t@h"}},
		"login.url must be":      {Login: &config.Login{URL: "//other.test/login"}},
		"body and form":          {Login: &config.Login{URL: "/l", Body: 1, Form: map[string]string{"a": "b"}}},
		"has no apiKey scheme":   {APIKey: "s3cr3t"},
		`names "typo"`:           {Schemes: map[string]string{"typo": "s3cr3t"}},
	} {
		k, err := New(options(settings, "http://api.test"))
		if err == nil {
			err = k.Login(t.Context())
		}
		NewWithT(t).Expect(err).To(MatchError(And(ContainSubstring(want), Not(ContainSubstring("s3cr3t")))))
	}
}

func TestTheVaultLearnsEverySecret(t *testing.T) {
	g := NewWithT(t)
	o := options(config.Credentials{
		Basic: "alice:leak-one", APIKey: "leak-two", Header: []string{"X-Caller: leak-three", "Cookie: s=leak-four", "X-Tenant: harmless"},
		Login: &config.Login{URL: "/login", Body: map[string]any{"user": map[string]any{"password": "leak-five"}}},
	}, "http://api.test")
	armed(g, o, "header")
	g.Expect(o.Secrets.Mask("leak-one leak-two leak-three leak-four leak-five harmless " + basic("alice:leak-one"))).To(
		Equal(strings.Repeat(secret.Masked+" ", 5) + "harmless " + secret.Masked))
}

func FuzzHeaderLine(f *testing.F) {
	f.Add("Authorization: Basic dTpw")
	f.Add("Cookie: a=1;; b")
	f.Add("X-Token: eyJ.b.c")
	f.Fuzz(func(t *testing.T, line string) {
		k, err := New(options(config.Credentials{Header: []string{line}}, "http://api.test"))
		if err != nil {
			return
		}
		for _, c := range k.Forged(nil).Credentials {
			if !fitsHeader(c.Value) || c.Value == "" {
				t.Errorf("forged %q", c.Value)
			}
		}
	})
}
