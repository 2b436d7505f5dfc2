package client

import (
	"crypto/md5"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
)

// echo answers with the request's target, host and headers.
func echo(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintf(w, "%s at %s\r\n", r.RequestURI, r.Host)
	_ = r.Header.Write(w)
}

func lines(x *Exchange) []string { return strings.Split(strings.TrimSpace(string(x.Body)), "\r\n") }

func TestWhatArrives(t *testing.T) {
	options := Options{
		UserAgent: "tool/1", RunID: "r1",
		Header:      []string{"Host: api.test", "Authorization: Token abc", "Cookie: sid=s1", "X-Who: me", "X-Tenant: 7", "Accept: text/mine", "Content-Type: text/mine"},
		Credentials: config.Credentials{APIKey: "k y", Header: []string{"X-Role: boss"}},
		Second:      &config.Credentials{Token: "weak"},
	}
	r := newRig(t, options, echo)
	r.UseSchemes([]*spec.SecurityScheme{{Type: "apiKey", In: spec.InQuery, Name: "k"}}, nil)
	users := []string{"X-Who: me", "X-Tenant: 7", "Accept: text/mine"}
	carrying := http.Header{"Authorization": {"generated"}, "X-Api-Key": {"generated"}, "Cookie": {"sid=generated; page=2"}}
	for name, c := range map[string]struct {
		request Request
		want    []string
	}{
		"primary": {Request{}, append(users, "/?k=k+y at api.test", "Authorization: Token abc", "Cookie: sid=s1", "X-Role: boss")},
		"the request beats the user": {
			Request{Query: "k=1", Header: http.Header{"accept": {"application/json"}, "Cookie": {"page=2"}}, Body: []byte("x"), Omit: []string{"x-who", "X-Role", "Authorization"}},
			[]string{"/?k=1 at api.test", "X-Tenant: 7", "Accept: application/json", "Cookie: page=2; sid=s1", "Content-Type: text/mine", "Content-Length: 1"},
		},
		"anonymous": {Request{Identity: Anonymous, Query: "k=1&a=2", Header: carrying}, append(users, "/?a=2 at api.test", "Cookie: page=2")},
		"impostor":  {Request{Identity: Impostor}, append(users, "/?k=w+o at api.test", "Authorization: Token bad", "Cookie: sid=wr", "X-Role: wron")},
		"second":    {Request{Identity: Second, Header: carrying}, append(users, "/?k=weak at api.test", "Cookie: page=2")},
		"browser":   {Request{Identity: Browser, Header: http.Header{"Origin": {"http://app.test"}}}, []string{"/ at api.test", "Origin: http://app.test"}},
		"an edit comes after the credentials": {
			Request{Edit: func(r *http.Request) { r.Header.Del("Cookie"); r.URL.RawQuery = "" }},
			append(users, "/ at api.test", "Authorization: Token abc", "X-Role: boss"),
		},
	} {
		c.request.Method, c.request.Path = http.MethodGet, "/"
		r.Expect(lines(r.Do(t.Context(), &c.request, admitAll))).To(ConsistOf(append(c.want, "User-Agent: tool/1", "X-Apiconform-Run: r1")), name)
	}
	for name, want := range map[string]bool{"x-tenant": true, "authorization": true, "X-Other": false} {
		r.Expect(r.Supplies(&spec.Parameter{In: spec.InHeader, Name: name})).To(Equal(want), name)
	}
	r.Expect(r.UserHeader("accept")).To(Equal("text/mine"))
	r.Expect([]bool{r.Has(Primary), r.Has(Second), r.Signs()}).To(Equal([]bool{true, true, false}))
}

func TestSigningComesLast(t *testing.T) {
	r := newRig(t, Options{Signing: &config.Signing{AppID: "app", Salt: "salt", Token: "user-token"}}, nothing)
	x := r.Do(t.Context(), &Request{Method: "GET", Path: "/a", Edit: func(r *http.Request) { r.URL.RawQuery = "edited" }}, admitAll)
	h := x.SentHeader
	r.Expect(h.Get("c")).To(Equal(fmt.Sprintf("%x", md5.Sum([]byte(h.Get("d")+h.Get("r")+"user-token"+r.server.URL+"/a?editedsalt")))))
	as := func(identity Identity) http.Header {
		return r.Do(t.Context(), &Request{Method: "GET", Identity: identity}, admitAll).SentHeader
	}
	r.Expect(as(Anonymous)).To(And(HaveKey("C"), Not(HaveKey("T"))))
	r.Expect(as(Browser)).NotTo(HaveKey("A"))
	r.Expect(r.Supplies(&spec.Parameter{In: spec.InHeader, Name: "D"})).To(BeTrue())
}

func TestPathsTravelAsGivenToTheOrigin(t *testing.T) {
	r := newRig(t, Options{}, echo)
	other := strings.TrimPrefix(forbidden(t), "http://")
	for path, want := range map[string]string{
		"/a%2Fb/../c//d": "/a%2Fb/../c//d",
		"/a%2Fb c/书?#%":  "/a%2Fb%20c/%E4%B9%A6%3F%23%25",
		"//" + other:     "//" + other,
		"@" + other:      "/@" + other,
	} {
		r.Expect(lines(r.get(path))[0]).To(HavePrefix(want + " at "))
	}
}

func TestHeldRequestsDoNotGoOut(t *testing.T) {
	r := newRig(t, Options{}, nothing)
	other, _ := url.Parse(forbidden(t))
	for name, request := range map[string]*Request{
		"an edited method":   {Method: "GET", Edit: func(r *http.Request) { r.Method = "DELETE" }},
		"an edited path":     {Method: "GET", Edit: func(r *http.Request) { r.URL.Path = "/other" }},
		"an edited origin":   {Method: "GET", Edit: func(r *http.Request) { r.URL.Host = other.Host }},
		"a line break":       {Method: "GET", Header: http.Header{"A": {"b\r\nC: d"}}},
		"no method":          {},
		"no second identity": {Method: "GET", Identity: Second},
	} {
		r.Expect(r.Do(t.Context(), request, admitAll)).To(failedWith(Held), name)
	}
	refusal := errors.New("not ours")
	refuse := func() (func(*Exchange), error) { return nil, refusal }
	r.Expect(r.Do(t.Context(), &Request{Method: "GET"}, refuse)).To(And(failedWith(Held), HaveField("Err", refusal)))

	r.Expect(r.Do(t.Context(), &Request{Method: "POST"}, nil)).To(failedWith(Held))
	r.Expect(r.Do(t.Context(), &Request{Method: "GET", Writes: true}, nil)).To(failedWith(Held))
	r.Expect(r.arrivals.Load()).To(BeZero())
	r.Expect(r.Requests()).To(BeZero())
}

func TestBadOptions(t *testing.T) {
	origin := &url.URL{Scheme: "http", Host: "api.test"}
	for want, options := range map[string]Options{
		"--base-url":         {},
		"--workers":          {Origin: origin, Workers: -1},
		"--rate-limit":       {Origin: origin, RateLimit: "fast"},
		"--proxy":            {Origin: origin, Proxy: "ftp://me:s3cr3t@proxy.test"},
		"no certificate":     {Origin: origin, CACert: "client.go"},
		"--key needs --cert": {Origin: origin, Key: "k.pem"},
		"client certificate": {Origin: origin, Cert: "absent.pem"},
		"Name: value":        {Origin: origin, Header: []string{"s3cr3t"}},
		"second-identity":    {Origin: origin, Second: &config.Credentials{Basic: "s3cr3t"}},
	} {
		_, err := New(options)
		NewWithT(t).Expect(err).To(MatchError(And(ContainSubstring(want), Not(ContainSubstring("s3cr3t")))))
	}
}

func FuzzAddress(f *testing.F) {
	f.Add("//other.test/%2F%", "a=#b c")
	f.Fuzz(func(t *testing.T, path, query string) {
		built := address(&url.URL{Scheme: "http", Host: "api.test"}, &Request{Path: path, Query: query})
		parsed, err := url.Parse(built.String())
		if err != nil || parsed.Host != "api.test" || parsed.EscapedPath() != built.RawPath || parsed.RawQuery != built.RawQuery {
			t.Errorf("%#v reads back as %#v, %v", built, parsed, err)
		}
	})
}
