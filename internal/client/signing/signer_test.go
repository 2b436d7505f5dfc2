package signing

import (
	"cmp"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/config"
)

// The digests in this file come from md5sum. The first one:
//
//	printf %s '1700000000123n1devhttps://api.test:8443/api/v1/a%20b?x=1salt' | md5sum
const (
	ofURL = "7aa0bf356d08700e65cd1a3933048cdf"
	// Before the salt: B=书&a=9007199254740993&list=[1,"x",{"k":2}]&no=false&obj={}
	ofObject = "defd59430eec97d3851b5bbe2926fe1f"
	object   = `{"obj": {"x": 1}, "a": 9007199254740993, "nil": null, "empty": "", "B": "\u4e66", "no": false, "list": [1, "x", {"k": 2}]}`
)

func signed(g Gomega, settings config.Signing, header http.Header, body string, flaw Tamper) http.Header {
	settings.AppID, settings.DeviceID, settings.Salt = "app", "dev", "salt"
	signer, err := New(settings)
	g.Expect(err).NotTo(HaveOccurred())
	signer.now = func() time.Time { return time.UnixMilli(1700000000123) }
	r := httptest.NewRequest(http.MethodPost, "https://api.test:8443/api/v1/a%20b?x=1", nil)
	if header != nil {
		r.Header = header
	}
	g.Expect(signer.Sign(r, []byte(body), flaw)).To(Succeed())
	return r.Header
}

func TestSignature(t *testing.T) {
	parameters := config.Signing{Mode: "parameters"}
	for _, c := range []struct {
		name       string
		settings   config.Signing
		header     http.Header
		body, want string
		flaw       Tamper
	}{
		{name: "the URL mode ignores the body", body: object, want: ofURL},
		{name: "a token replaces the device", header: http.Header{"T": {"tok"}}, want: "22c4ecd54b1633bfa04e3613cf74cb66"},
		{name: "seconds in upper case", settings: config.Signing{TimeUnit: "s", HexCase: "upper"}, want: "41361E19B0E50C0988A643A84A6AED61"},
		{name: "a JSON object", settings: parameters, body: object, want: ofObject},
		{name: "a JSON array", settings: parameters, body: "[1]", want: ofURL},
		{name: "malformed JSON", settings: parameters, body: `{"a":`, want: ofURL},
		{
			name: "a form", settings: parameters, header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
			body: "b=2&c=&a=1+2", want: "7c6963ffa03f034806936acfb82d9561",
		},
		{name: "another body", settings: parameters, body: `{"a":1}`, flaw: Tamper{SignedBody: []byte(object)}, want: ofObject},
		{name: "eleven minutes old", flaw: Tamper{Stale: true}, want: "ae0f9c5481022fcaea1d13fd0e870ea6"},
		{name: "no timestamp", flaw: Tamper{Omit: "d"}, want: "bb1041c67bb4b0d5a05a8a4a3fc13f63"},
		{name: "no signature", flaw: Tamper{Omit: "c"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := NewWithT(t)
			c.flaw.Nonce = "n1"
			header := signed(g, c.settings, c.header, c.body, c.flaw)
			g.Expect(header.Get("c")).To(Equal(c.want))
			for _, name := range []string{"a", "v", "p", "u", "d"} {
				if sent := header.Get(name) != ""; sent == (name == c.flaw.Omit) {
					t.Errorf("header %s sent: %t", name, sent)
				}
			}
		})
	}
}

func TestWrongSignatureAndFreshNonce(t *testing.T) {
	g := NewWithT(t)
	sign := func(flaw Tamper) http.Header { return signed(g, config.Signing{}, nil, "", flaw) }
	g.Expect(sign(Tamper{Nonce: "n1", WrongSignature: true}).Get("c")).To(And(MatchRegexp("^[0-9a-f]{32}$"), Not(Equal(ofURL))))
	g.Expect(sign(Tamper{}).Get("r")).NotTo(Equal(sign(Tamper{}).Get("r")))
}

func TestOpenSSLDecryptsTheRSASignature(t *testing.T) {
	if _, err := exec.LookPath("openssl"); err != nil {
		t.Skip("openssl is not installed")
	}
	g := NewWithT(t)
	key, err := rsa.GenerateKey(rand.Reader, 1024)
	g.Expect(err).NotTo(HaveOccurred())
	pkix, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	g.Expect(err).NotTo(HaveOccurred())
	write := func(kind string, der []byte) string {
		path := filepath.Join(t.TempDir(), "key.pem")
		g.Expect(os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600)).To(Succeed())
		return path
	}
	private := write("RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(key))
	for padding, public := range map[string]string{
		"":     write("PUBLIC KEY", pkix),
		"oaep": write("RSA PUBLIC KEY", x509.MarshalPKCS1PublicKey(&key.PublicKey)),
	} {
		header := signed(g, config.Signing{Mode: "rsa", Key: public, Padding: padding}, nil, object, Tamper{Nonce: "n1"})
		openssl := exec.Command("openssl", "pkeyutl", "-decrypt", "-inkey", private, "-pkeyopt", "rsa_padding_mode:"+cmp.Or(padding, "pkcs1"))
		openssl.Stdin = base64.NewDecoder(base64.StdEncoding, strings.NewReader(header.Get("c")))
		g.Expect(openssl.Output()).To(BeEquivalentTo(ofObject), padding)
	}
	_, err = New(config.Signing{Mode: "rsa", AppID: "app", Salt: "salt", Key: private})
	g.Expect(err).To(MatchError(ContainSubstring("-pubout")))
}

func TestBadSettings(t *testing.T) {
	for want, settings := range map[string]config.Signing{
		"url, parameters, rsa": {Mode: "hmac"},
		"ms, s":                {TimeUnit: "ns"},
		"app-id and salt":      {},
		"needs signing.key":    {Mode: "rsa", AppID: "a", Salt: "s"},
		"absent.pem":           {Mode: "rsa", AppID: "a", Salt: "s", Key: "absent.pem"},
	} {
		_, err := New(settings)
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
	}
}

func FuzzParameters(f *testing.F) {
	f.Add(object)
	f.Fuzz(func(t *testing.T, body string) {
		if got, padded := sorted(bodyFields("", []byte(body))), sorted(bodyFields("", []byte(" "+body+"\n"))); got != padded {
			t.Errorf("white space turned %q into %q", got, padded)
		}
	})
}
