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
	v := NewVault()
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
