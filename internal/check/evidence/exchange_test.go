package evidence

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"unicode/utf8"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

func TestExchangeMasksEveryPart(t *testing.T) {
	g := NewWithT(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Set-Cookie", "id=unknown; Path=/")
		http.Error(w, "bad "+r.Header.Get("Authorization")[len("Bearer "):], http.StatusBadRequest)
	}))
	defer server.Close()
	v := secret.NewVault()
	x := send(g, t, server.URL,
		client.Options{Secrets: v, Header: []string{"Authorization: Bearer s3cr3t-token", "X-Who: me"}, Credentials: config.Credentials{APIKey: "ab"}},
		[]*spec.SecurityScheme{{Type: "apiKey", In: spec.InQuery, Name: "k"}, {Type: "apiKey", In: spec.InHeader, Name: "x-who"}},
		client.Request{Method: "POST", Path: "/ab", Body: []byte(`{"password":"x"}`)})
	e := Exchange(x, v)
	g.Expect(e.RequestHeaders).To(ContainElements(
		reports.Header{Name: "Authorization", Value: "Bearer [masked]"}, reports.Header{Name: "X-Who", Value: "[masked]"}))
	g.Expect(e.ResponseHeaders).To(ContainElement(reports.Header{Name: "Set-Cookie", Value: "id=[masked]; Path=/"}))
	g.Expect([]string{e.RequestBody, e.ResponseBody}).To(Equal([]string{`{"password":"[masked]"}`, "bad [masked]\n"}))

	x = send(g, t, server.URL, client.Options{Secrets: v, Credentials: config.Credentials{APIKey: "ab", Token: "s3cr3t-token"}},
		[]*spec.SecurityScheme{{Type: "apiKey", In: spec.InQuery, Name: "k"}}, client.Request{Method: "GET", Path: "/ab"})
	g.Expect(Exchange(x, v).URL).To(Equal(server.URL + "/ab?k=[masked]"))
}

func TestBodies(t *testing.T) {
	const token = "s3cr3t-0123456789"
	v := secret.NewVault()
	v.Add("TOKEN", token)
	for name, c := range map[string]struct{ body, want string }{
		"a secret across the cut":     {strings.Repeat("x", shown-8) + token + strings.Repeat("y", 1<<20), `^x+\[masked\]… \[cut; 1052681 bytes in all\]$`},
		"masking draws a secret near": {`{"token":"` + strings.Repeat("x", 2*longestSecret-20) + `","a":"` + token + `"}`, `"a":"\[masked\]"}$`},
		"a character across the cut":  {strings.Repeat("书", 2000), `^书+… \[cut`},
		"a bad byte in text":          {"caf\xe9 au lait", "^caf\uFFFD au lait$"},
		"binary":                      {"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00", `^\[18 bytes of binary data\]$`},
	} {
		got := Exchange(&client.Exchange{Request: &client.Request{}, Body: []byte(c.body)}, v).ResponseBody
		g := NewWithT(t)
		g.Expect(got).To(MatchRegexp(c.want), name)
		g.Expect(utf8.ValidString(got)).To(BeTrue(), name)
	}
}
