package evidence

import (
	"cmp"
	"encoding/pem"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
)

func admitAll() (func(*client.Exchange), error) { return nil, nil }

// arrival is a request as the server saw it, less what any client adds by itself.
type arrival struct {
	Method, Host, Target, Body string
	Header                     http.Header
}

func witness(arrivals chan<- arrival) http.HandlerFunc {
	return func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		for _, name := range []string{"User-Agent", client.RunHeader, "Content-Length", "Connection", "Proxy-Connection"} {
			r.Header.Del(name)
		}
		if r.Header.Get("Accept") == "*/*" {
			r.Header.Del("Accept")
		}
		// curl writes the escapes that it makes in lower case.
		arrivals <- arrival{r.Method, r.Host, strings.ReplaceAll(r.RequestURI, "%2b", "%2B"), string(body), r.Header}
	}
}

func send(g Gomega, t *testing.T, base string, o client.Options, schemes []*spec.SecurityScheme, r client.Request) *client.Exchange {
	o.Origin, _ = url.Parse(base)
	o.RunID = "run-1"
	c, err := client.New(o)
	g.Expect(err).NotTo(HaveOccurred())
	defer c.Close()
	c.UseSchemes(schemes, o.Origin)
	x := c.Do(t.Context(), &r, admitAll)
	g.Expect(x.Err).NotTo(HaveOccurred())
	return x
}

func TestCurlRepeatsTheRequest(t *testing.T) {
	for _, tool := range []string{"sh", "curl"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(tool + " is not installed")
		}
	}
	arrivals := make(chan arrival, 2)
	plain, secure := httptest.NewServer(witness(arrivals)), httptest.NewTLSServer(witness(arrivals))
	defer plain.Close()
	defer secure.Close()
	authority := filepath.Join(t.TempDir(), "my ca.pem")
	NewWithT(t).Expect(os.WriteFile(authority, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw}), 0o600)).To(Succeed())
	var everyByte []byte
	for b := range 256 {
		everyByte = append(everyByte, byte(b), '7')
	}
	const hostile = "it's \"$(exit 1)\" `id` \\n !! %s ::error::x :::##[group] ###vso[x] 书"
	post := func(body string) client.Request {
		return client.Request{Method: "POST", Path: "/", Body: []byte(body), Header: http.Header{"Content-Type": {"application/json"}}}
	}
	get := client.Request{Method: "GET", Path: "/"}
	bearer := client.Options{Header: []string{"Authorization: Bearer s3cr3t-token"}}
	key := func(value string) client.Options {
		return client.Options{Credentials: config.Credentials{APIKey: value}}
	}
	inQuery := []*spec.SecurityScheme{{Type: "apiKey", In: spec.InQuery, Name: "k"}}
	environment := []string{
		"PATH=" + os.Getenv("PATH"), "AUTHORIZATION=Bearer s3cr3t-token", "SECOND_AUTHORIZATION=Bearer s3cr3t-other",
		"COOKIE_SID=s3cr3t", "K=s3cr3t+key", "X_KEY=1", "PROXY_USER_PASSWORD=me:s3cr3t",
	}

	for _, c := range []struct {
		name, base string
		options    client.Options
		schemes    []*spec.SecurityScheme
		request    client.Request
	}{
		{name: "HEAD", request: client.Request{Method: "HEAD", Path: "/a"}},
		{name: "brackets and dots", request: client.Request{Method: "DELETE", Path: "/a/../b/./%2F", Query: "f[a]={1,2}&&x=a::b"}},
		{name: "hostile text", request: post(hostile)},
		{name: "a leading at sign", request: post("@/etc/hostname")},
		{name: "multipart", request: post("--b\r\n\r\n" + hostile + "\r\n--b--\r\n\n")},
		{name: "every byte", request: post(string(everyByte))},
		{name: "a long body", request: post(strings.Repeat("x", 200<<10))},
		{name: "a type without a body", request: post("")},
		{name: "a body without a type", request: client.Request{Method: "GET", Path: "/", Body: []byte("x")}},
		{name: "odd headers", request: client.Request{Method: "GET", Path: "/", Header: http.Header{
			"A": {hostile, "two"}, "Empty": {""}, "Tab": {"a\tb\xff\u202e"}, "Host": {"other.test"}, "X-Upload-Token": {"made-up"},
		}}},
		{name: "a secret in hostile text", options: bearer, request: post(hostile + "s3cr3t-token" + `{"password":"made-up"}`)},
		{name: "a secret in binary", options: bearer, request: post("\x00Bearer s3cr3t-token\n")},
		{name: "an impostor", options: bearer, request: client.Request{Method: "GET", Path: "/", Identity: client.Impostor}},
		{
			name: "the second identity", options: client.Options{Second: &config.Credentials{Token: "s3cr3t-other"}},
			request: client.Request{Method: "GET", Path: "/", Identity: client.Second},
		},
		{
			name: "cookies and a short key", options: client.Options{Header: []string{"Cookie: sid=s3cr3t", "X-Key: 1"}},
			request: client.Request{Method: "GET", Path: "/1", Header: http.Header{"Cookie": {"page=1"}}},
		},
		{name: "a key in the query", options: key("s3cr3t+key"), schemes: inQuery, request: client.Request{Method: "GET", Path: "/", Query: "a=1"}},
		{name: "insecure", base: secure.URL, options: client.Options{Insecure: true}, request: get},
		{name: "a private authority", base: secure.URL, options: client.Options{CACert: authority}, request: get},
		{name: "a proxy", base: strings.Replace(secure.URL, "https", "http", 1), options: client.Options{Proxy: strings.Replace(plain.URL, "//", "//me:s3cr3t@", 1)}, request: get},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := NewWithT(t)
			c.options.Secrets = secret.NewVault()
			line := Curl(send(g, t, cmp.Or(c.base, plain.URL), c.options, c.schemes, c.request), c.options.Secrets)
			want := <-arrivals
			g.Expect(line).NotTo(MatchRegexp(`s3cr3t|::|##|run-1|User-Agent|[\pC]`))
			shell := exec.Command("sh")
			shell.Stdin, shell.Env = strings.NewReader(line), environment
			output, err := shell.CombinedOutput()
			g.Expect(err).NotTo(HaveOccurred(), "%s\n%s", line, output)
			g.Expect(<-arrivals).To(Equal(want), line)
		})
	}
}

func TestCurlSpeaksCleartextHTTP2WhereTheRunDid(t *testing.T) {
	for scheme, want := range map[string]string{"http": "curl -i --http2-prior-knowledge http://h.test/", "https": "curl -i https://h.test/"} {
		x := &client.Exchange{Request: &client.Request{Method: "GET"}, URL: &url.URL{Scheme: scheme, Host: "h.test", Path: "/"}, Protocol: "HTTP/2.0"}
		if got := Curl(x, secret.NewVault()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCurlIsMinimal(t *testing.T) {
	v := secret.NewVault()
	v.Add("API_KEY", "0123456789")
	for want, c := range map[string]struct {
		method, target string
		sent, received http.Header
		route          *client.Route
	}{
		`curl -i -X POST -H "Authorization: $AUTHORIZATION" -H 'Content-Length: 0' http://h.test/v1/books/7`: {
			"POST", "http://h.test/v1/books/7", http.Header{"Authorization": {"Bearer unknown"}, "Accept": {"*/*"}}, nil, nil,
		},
		`curl -i --compressed -H 'Accept-Encoding: gzip' "http://h.test/?k=$API_KEY&a=1"`: {
			"GET", "http://h.test/?k=0123456789&a=1", http.Header{"Accept-Encoding": {"gzip"}}, http.Header{"Content-Encoding": {"gzip"}}, nil,
		},
		`curl --head --cert c.pem --key k.pem -H 'User-Agent: mine' https://h.test/`: {
			"HEAD", "https://h.test/", http.Header{"User-Agent": {"mine"}}, nil, &client.Route{Cert: "c.pem", Key: "k.pem", UserAgent: "apiconform"},
		},
	} {
		target, _ := url.Parse(c.target)
		x := &client.Exchange{Request: &client.Request{Method: c.method}, URL: target, SentHeader: c.sent, Header: c.received, Route: c.route}
		NewWithT(t).Expect(Curl(x, v)).To(Equal(want))
	}
}
