package credentials

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config"
)

func tokenServer(t *testing.T) string {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("another origin was contacted") }))
	t.Cleanup(elsewhere.Close)
	mux := http.NewServeMux()
	mux.HandleFunc("POST /v1/token", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if id, clientSecret, _ := r.BasicAuth(); id != "" && clientSecret != "right" || r.FormValue("client_secret") != "" {
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprintf(w, `{"error":"invalid_client","error_description":"not %s"}`, r.FormValue("client_secret"))
			return
		}
		fmt.Fprintf(w, `{"access_token":"%s.%s.%s.%s"}`, r.FormValue("grant_type"), r.FormValue("username"), r.FormValue("scope"), r.FormValue("audience"))
	})
	mux.HandleFunc("POST /v1/login", func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); string(body) != `{"password":"right"}` {
			http.Error(w, "no such user: "+string(body), http.StatusUnauthorized)
			return
		}
		fmt.Fprint(w, `{"data":{"jwt":"s3cr3t-token"}}`)
	})
	mux.HandleFunc("POST /v1/session", func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "old", Value: "x", MaxAge: -1})
		http.SetCookie(w, &http.Cookie{Name: "sid", Value: "of-" + r.FormValue("user")})
		http.Redirect(w, r, elsewhere.URL, http.StatusFound)
	})
	mux.HandleFunc("POST /v1/guest", func(w http.ResponseWriter, _ *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "csrftoken", Value: "s3cr3t"})
	})
	mux.Handle("/v1/away", http.RedirectHandler(elsewhere.URL, http.StatusTemporaryRedirect))
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL + "/v1"
}

func TestTokenSources(t *testing.T) {
	base := tokenServer(t)
	grant := func(o config.OAuth2) config.Credentials { return config.Credentials{OAuth2: &o} }
	login := func(url, password, path, sendAs string) config.Credentials {
		return config.Credentials{Login: &config.Login{URL: url, Body: map[string]any{"password": password}, Token: path, SendAs: sendAs}}
	}
	command := func(run ...string) config.Credentials { return config.Credentials{Command: &config.Command{Run: run}} }
	for _, c := range []struct {
		name        string
		given       config.Credentials
		want, fails string
	}{
		{
			name:  "client credentials",
			given: grant(config.OAuth2{TokenURL: base + "/token", ClientID: "c", ClientSecret: "right", Scopes: []string{"read"}}),
			want:  "header Authorization=Bearer client_credentials..read.",
		},
		{
			name:  "password grant",
			given: grant(config.OAuth2{TokenURL: "/token", Username: "alice", Password: "pw", Params: map[string]string{"audience": "api"}}),
			want:  "header Authorization=Bearer password.alice..api",
		},
		{name: "wrong client secret", given: grant(config.OAuth2{TokenURL: "/token", ClientID: "c", ClientSecret: "s3cr3t"}), fails: "invalid_client"},
		{name: "a grant is not redirected", given: grant(config.OAuth2{TokenURL: "/away", ClientID: "c"}), fails: "not followed"},
		{name: "login", given: login("login", "right", "data.jwt", ""), want: "header Authorization=Bearer s3cr3t-token"},
		{name: "send-as, and no doubled prefix", given: login("/v1/login", "right", "data.jwt", "X-Who: my {token}"), want: "header X-Who=my s3cr3t-token"},
		{name: "send-as a cookie", given: login("/login", "right", "data.jwt", "Cookie: t={token}"), want: "cookie t=s3cr3t-token"},
		{name: "wrong password", given: login("/login", "s3cr3t", "data.jwt", ""), fails: "answered 401: no such user"},
		{name: "wrong path", given: login("/login", "right", "token", ""), fails: "one of [data.jwt]"},
		{name: "no path and no cookie", given: login("/login", "right", "", ""), fails: "set no cookie"},
		{name: "only a CSRF cookie", given: login("/guest", "right", "", ""), fails: "no cookie but a CSRF token (csrftoken)"},
		{name: "a login is not redirected", given: login("/away", "right", "token", ""), fails: "not followed"},
		{name: "session", given: config.Credentials{Login: &config.Login{URL: "/session", Form: map[string]string{"user": "bob"}}}, want: "cookie sid=of-bob"},
		{name: "command", given: command("echo", "a-$HOME"), want: "header Authorization=Bearer a-$HOME"},
		{name: "failing command", given: command("sh", "-c", "echo s3cr3t; echo log in first >&2; exit 3"), fails: "exit status 3 log in first"},
		{name: "talkative command", given: command("printf", `note\ns3cr3t`), fails: "more than a token"},
		{name: "silent command", given: command("true"), fails: "printed no token"},
		{name: "a shell line as the program", given: command("no-such-program --key s3cr3t"), fails: "no shell reads it"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.given.Command != nil && runtime.GOOS == "windows" {
				t.Skip("needs POSIX tools")
			}
			g := NewWithT(t)
			o := options(c.given, base)
			k, op := armed(g, o, "")
			err := k.Login(t.Context())
			if c.fails != "" {
				g.Expect(err).To(MatchError(And(ContainSubstring(c.fails), Not(ContainSubstring("s3cr3t")))))
				return
			}
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(show(k.For(op))).To(Equal(c.want))
			value := k.For(op).Credentials[0].Value
			g.Expect(o.Secrets.Mask(value)).NotTo(ContainSubstring(value))
		})
	}
}

// inMemory answers without a network, so that a test can run on a fake clock.
type inMemory func() string

func (answer inMemory) RoundTrip(*http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	fmt.Fprint(recorder, answer())
	return recorder.Result(), nil
}

func TestRenewalBeforeExpiry(t *testing.T) {
	for name, answer := range map[string]inMemory{
		"expires_in": func() string { return `{"data":{"token":"abc","expires_in":100}}` },
		"exp": func() string {
			return `{"data":{"token":"` + jwt(fmt.Sprintf(`{"exp":%d}`, time.Now().Unix()+100)) + `"}}`
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			g := NewWithT(t)
			o := options(config.Credentials{Login: &config.Login{URL: "/login", Token: "data.token"}}, "http://api.test")
			o.Transport = answer
			k, _ := armed(g, o, "")
			for _, step := range [][2]int{{0, 1}, {85, 1}, {10, 2}, {10, 2}} {
				time.Sleep(time.Duration(step[0]) * time.Second)
				g.Expect(k.Prepare(t.Context())).To(Succeed())
				g.Expect(k.Generation()).To(Equal(step[1]), name)
			}
		})
	}
}

func TestOneRenewalServesAllAndAFailedOneKeepsTheToken(t *testing.T) {
	g := NewWithT(t)
	var logins atomic.Int32
	o := options(config.Credentials{Login: &config.Login{URL: "/login", Token: "token"}}, "http://api.test")
	o.Transport = inMemory(func() string { return []string{`{"token":"one"}`, `{"token":"two"}`, `{}`}[min(logins.Add(1), 3)-1] })
	k, _ := armed(g, o, "")
	for generation := range 3 {
		var group sync.WaitGroup
		for range 8 {
			group.Go(func() {
				k.Expire(generation)
				g.Expect(k.Prepare(t.Context())).To(Succeed())
			})
		}
		group.Wait()
		g.Expect(logins.Load()).To(BeEquivalentTo(generation + 1))
	}
	g.Expect(show(k.For(nil))).To(HaveSuffix("two"))
	g.Expect(k.RenewalError()).To(MatchError(ContainSubstring("no token")))
}
