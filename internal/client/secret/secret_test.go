package secret

import (
	"encoding/base64"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestSensitive(t *testing.T) {
	for want, names := range map[bool]string{
		true: "Authorization authentication Proxy-Authorization Cookie Set-Cookie X-API-Key apikey APIKey api_key x-admin-key " +
			"X-Functions-Key accessToken authtoken PRIVATE-TOKEN password password2 password_confirmation user[password] " +
			"client_secret JSESSIONID session_id X-Auth X-Amz-Signature privateKey",
		false: "pageToken next_page_token nextpagetoken continuationToken Idempotency-Key X-Idempotency-Key author authority key " +
			"monkey sortKey publicKey token_type tokenUrl max_tokens passenger client_id WWW-Authenticate X-Request-Id " +
			"Access-Control-Allow-Credentials secretName 用户 123",
	} {
		for name := range strings.FieldsSeq(names) {
			if Sensitive(name) != want {
				t.Errorf("Sensitive(%q) = %t", name, !want)
			}
		}
	}
}

func TestMask(t *testing.T) {
	const odd = `p@ss/w+rd "é"&<x>`
	v := NewVault("tax_id", "密码")
	v.AddValue("LONG", "made0up0Tq7Lm4Xz9Wb2Kd", false)
	v.AddValue("BOOK", "1234", false)
	v.AddValue("WEAK", "password", true)
	v.AddHeader("X-Team", "payments")
	v.AddHeader("X-Shop", "acme")
	v.AddHeader("X-Tenant", "1")
	v.Add("AUTHORIZATION", "Bearer abc123def456")
	v.Add("ODD", odd)
	v.Add("WORD", "admin")
	v.Add("PIN", "4711")
	v.Add("TINY", "a")
	v.Add("OVERLAP", "def456ghi789")
	v.Add("EMPTY", "")
	for _, c := range []struct{ name, text, want string }{
		{"whole", "sent Bearer abc123def456.", "sent *."},
		{"bare token", "bad:abc123def456", "bad:*"},
		{"overlapping secrets", "abc123def456ghi789!", "*!"},
		{"query-escaped", "x=p%40ss%2Fw%2Brd+%22%C3%A9%22%26%3Cx%3E", "x=*"},
		{"escaped in lower case", "p%40ss%2fw%2brd+%22%c3%a9%22%26%3cx%3e", "*"},
		{"JSON", `"p@ss/w+rd \"é\"&<x>"`, `"*"`},
		{"Python's JSON", `"p@ss/w+rd \"\u00e9\"&<x>"`, `"*"`},
		{"Go's JSON", `"p@ss/w+rd \"é\"\u0026\u003cx\u003e"`, `"*"`},
		{"HTML", "p@ss/w+rd &quot;é&quot;&amp;&lt;x&gt;", "*"},
		{"base64", base64.StdEncoding.EncodeToString([]byte(odd)), "*"},
		{"a short word alone", `wrong password admin, "admin"`, `wrong password *, "*"`},
		{"a short word in other text", `administrator /admin/users {"admin": true} a cat`, `administrator /admin/users {"admin": true} a cat`},
		{"short digits", "4711 147110 %204711", "* 147110 %20*"},
		{"JSON keys", `{"password" : "a\"b", "author":"x","pageToken":"y","pass":12}`, `{"password" : "*", "author":"x","pageToken":"y","pass":12}`},
		{"JSON in JSON", `{"body":"{\"token\":\"xyz\",\"n\":1}"}`, `{"body":"{\"token\":\"*\",\"n\":1}"}`},
		{"cut-off JSON", `{"access_token":"xyz`, `{"access_token":"*`},
		{"query", "GET /x?api_key=zz&page_token=2&sig=q#f", "GET /x?api_key=*&page_token=2&sig=*#f"},
		{"userinfo", "at https://me:p@w@h.test/a@b", "at https://*@h.test/a@b"},
		{"cut short", "key made0up0Tq7Lm4... or ...Lm4Xz9Wb2Kd, not made0up0Tq7Zzz", "key *... or ...*, not made0up0Tq7Zzz"},
		{"a message", `$.rows[2].api_key is "zz", not a valid uuid; $.tokens[0] is "y"; $.title is "x"`, `$.rows[2].api_key is "*", not a valid uuid; $.tokens[0] is "*"; $.title is "x"`},
		{"a list of tokens", `{"tokens":["a1","b2"],"tags":["c"],"max_tokens":"9"}`, `{"tokens":["*","*"],"tags":["c"],"max_tokens":"9"}`},
		{"records of tokens", `{"apiKeys":[{"id":"0a1b2c3d4e5f6a7b8c","sha":"0a1b2c3d4e5f6a7b8d","scopes":["read"]}]}`, `{"apiKeys":[{"id":"0a1b2c3d4e5f6a7b8c","sha":"*","scopes":["read"]}]}`},
		{"a validation error", `{"password":["is too short"]}`, `{"password":["is too short"]}`},
		{"a chosen name", `{"taxId":123,"TAX_ID":{"a":"b c","n":[4]},"tax":5,"密码":"x"} tax-id=6`, `{"taxId":*,"TAX_ID":{"a":"*","n":[*]},"tax":5,"密码":"*"} tax-id=*`},
		{"XML", "<u><password>x</password><name>y</name></u>", "<u><password>*</password><name>y</name></u>"},
		{"PEM", `"-----BEGIN EC PRIVATE KEY-----\nAb+/\n-----END EC PRIVATE KEY-----"`, `"-----BEGIN EC PRIVATE KEY-----*-----END EC PRIVATE KEY-----"`},
		{"JWT", "got eyJhbGciOiJub25lIn0.eyJhIjoxfQ.c2ln here", "got * here"},
		{"settings that are ids or words", "tenant acme has 1 row in /books/1234 with a password", "tenant acme has 1 row in /books/1234 with a password"},
		{"a setting within a name", "payments.yaml: no team payments.", "payments.yaml: no team *."},
		{"no userinfo", "https://h.test/me@h.test", "https://h.test/me@h.test"},
	} {
		want := strings.ReplaceAll(c.want, "*", Masked)
		if got := v.Mask(c.text); got != want || v.Mask(got) != got {
			t.Errorf("%s: got %q, then %q; want %q", c.name, got, v.Mask(got), want)
		}
	}
}

func TestMaskFindsASecretInsideLongerBase64(t *testing.T) {
	v := NewVault()
	v.Add("KEY", "0123456789abcdef")
	for _, before := range []string{"u:", "us:", "use:"} {
		encoded := base64.StdEncoding.EncodeToString([]byte(before + "0123456789abcdef;x"))
		if left := strings.Replace(v.Mask(encoded), Masked, "", 1); len(left) > len(encoded)-20 {
			t.Errorf("%s became %s", encoded, v.Mask(encoded))
		}
	}
}

func TestSettingsLeaveCausesAlone(t *testing.T) {
	v := NewVault("title")
	v.AddValue("KIND", "publisher", true)
	v.AddValue("KEY", "made0up0Tq7Lm4Xz9Wb2Kd", false)
	for cause, want := range map[string]string{
		`accepted: title is "x", pin=1`:     `accepted: title is "x", pin=1`,
		"returned publisher":                "returned publisher",
		"refused: token=1":                  "refused: token=" + Masked,
		"200 $.made0up0Tq7Lm4Xz9Wb2Kd type": "200 $." + Masked + " type",
	} {
		if got := v.MaskCause(cause); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTwoSettingsGetTwoVariables(t *testing.T) {
	v := NewVault()
	v.AddValue("PW", "first", true)
	v.AddValue("PW", "second", true)
	if diff := cmp.Diff([]Piece{{Expansion: "PW"}, {Text: " "}, {Expansion: "PW_2"}}, v.Split("first second")); diff != "" {
		t.Error(diff)
	}
}

func TestSplit(t *testing.T) {
	v := NewVault()
	v.Add("x-key", "Token a/b+c/d+e/f")
	want := []Piece{{Expansion: "X_KEY"}, {Text: " "}, {Expansion: "X_KEY#* "}, {Text: " "}, {Expansion: "X_KEY_ENCODED"}, {Text: " token=1"}}
	if diff := cmp.Diff(want, v.Split("Token a/b+c/d+e/f a/b+c/d+e/f a%2Fb%2Bc%2Fd%2Be%2Ff token=1")); diff != "" {
		t.Error(diff)
	}
}

func TestVaultIsConcurrent(t *testing.T) {
	v := NewVault()
	var group sync.WaitGroup
	for i := range 16 {
		group.Go(func() {
			value := fmt.Sprintf("value-%04d", i)
			if v.Add("V", value); v.Mask(value) != Masked {
				t.Errorf("%s shows", value)
			}
		})
	}
	group.Wait()
}

func FuzzMask(f *testing.F) {
	f.Add(`{"token":"a\`, "100%", `://u@h?key=1`)
	f.Add(`\"secret\": \"`, "Bearer \xff é", `"`)
	f.Fuzz(func(t *testing.T, before, value, after string) {
		value = "S3CRET" + value + "END"
		v := NewVault()
		v.Add("V", value)
		if masked := v.Mask(before + value + after); strings.Contains(masked, value) {
			t.Errorf("%q shows in %q", value, masked)
		}
	})
}

func BenchmarkMask(b *testing.B) {
	v := NewVault()
	v.Add("AUTHORIZATION", "Bearer 0123456789abcdef0123456789abcdef")
	text := strings.Repeat(`{"id":17,"title":"A book","authorId":"3","url":"http://h.test/?a=1"},`, 60)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		v.Mask(text)
	}
}
