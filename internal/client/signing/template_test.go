package signing

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config"
)

func TestTemplates(t *testing.T) {
	sign := func(g Gomega, settings config.Signing, flaw Tamper) *http.Request {
		settings.Salt, settings.TimeUnit = "k", "s"
		signer, err := New(settings)
		g.Expect(err).NotTo(HaveOccurred())
		signer.now = func() time.Time { return time.Unix(17, 0) }
		r := httptest.NewRequest(http.MethodPost, "http://api.test/a?z=%E4%B9%A6&sign=old", nil)
		g.Expect(signer.Sign(r, []byte(`{"b":1}`), flaw)).To(Succeed())
		return r
	}
	g := NewWithT(t)
	inQuery := config.Signing{Template: "{parameters}&key={salt}", Query: map[string]string{"sign": "{signature}", "ts": "{timestamp}"}}
	// printf %s 'b=1&ts=17&z=书&key=k' | md5sum
	g.Expect(sign(g, inQuery, Tamper{}).URL.RawQuery).To(Equal("z=%E4%B9%A6&ts=17&sign=d3d895220c6ee57e73c00b0162627612"))
	// printf %s 'b=1&z=书&key=k' | md5sum
	g.Expect(sign(g, inQuery, Tamper{Omit: "ts"}).URL.RawQuery).To(Equal("z=%E4%B9%A6&sign=5bc489d17157b5c36d676034f08b3857"))

	inHeader := config.Signing{
		Template: "{method}\n{path}\n{timestamp}\n{body}", Algorithm: "hmac-sha256", Encoding: "base64",
		Headers: map[string]string{"X-Sign": "v1 {signature}", "X-Time": "{timestamp}"},
	}
	// printf 'POST\n/a\n17\n{"b":1}' | openssl dgst -sha256 -hmac k -binary | base64
	g.Expect(sign(g, inHeader, Tamper{}).Header).To(Equal(http.Header{"X-Sign": {"v1 NFQDQdQ/s9SIPLX14XFc7+tC16IrnLqDD5iTxOC7YcI="}, "X-Time": {"17"}}))
}

func TestMistakesInTemplates(t *testing.T) {
	sent := map[string]string{"X-Sign": "{signature}"}
	for want, settings := range map[string]config.Signing{
		`did you mean "timestamp"`: {Template: "{timestmp}{salt}", Headers: sent},
		"has no {salt}":            {Template: "{path}", Headers: sent},
		"sends no signature":       {Query: map[string]string{"ts": "{timestamp}"}},
		"cannot have {salt}":       {Query: map[string]string{"sign": "{signature}{salt}"}},
		"needs app-id":             {Template: "{app-id}{salt}", Headers: sent},
		"signing.algorithm is":     {Algorithm: "crc32", Headers: sent},
	} {
		settings.Salt = "k"
		_, err := New(settings)
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
	}
}
