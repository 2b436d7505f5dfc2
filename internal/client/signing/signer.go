package signing

import (
	"cmp"
	"crypto/hmac"
	"crypto/md5"
	"crypto/rand"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/config"
)

const defaultMaxAge = 5 * time.Minute

var hashes = map[string]func() hash.Hash{"md5": md5.New, "sha1": sha1.New, "sha256": sha256.New}

// Signer signs requests. It is safe for concurrent use.
type Signer struct {
	Scheme
	settings config.Signing
	// encrypt is nil outside the mode "rsa".
	encrypt func(signature string) (string, error)
	now     func() time.Time
}

// New checks the settings and fills in their defaults.
func New(settings config.Signing) (*Signer, error) {
	if err := complete(&settings); err != nil {
		return nil, err
	}
	s := &Signer{Scheme: SchemeOf(settings), settings: settings, now: time.Now}
	if err := s.check(settings); err != nil {
		return nil, err
	}
	if settings.Mode != "rsa" {
		return s, nil
	}
	var err error
	if s.encrypt, err = newEncrypter(settings.Key, settings.Padding); err != nil {
		return nil, err
	}
	return s, nil
}

func complete(s *config.Signing) error {
	for _, choice := range []struct {
		key     string
		value   *string
		allowed []string // the first is the default
	}{
		{"mode", &s.Mode, []string{"url", "parameters", "rsa"}},
		{"algorithm", &s.Algorithm, []string{"md5", "sha1", "sha256", "hmac-sha1", "hmac-sha256"}},
		{"encoding", &s.Encoding, []string{"hex", "base64"}},
		{"time-unit", &s.TimeUnit, []string{"ms", "s"}},
		{"hex-case", &s.HexCase, []string{"lower", "upper"}},
		{"padding", &s.Padding, []string{"pkcs1", "oaep"}},
	} {
		*choice.value = cmp.Or(strings.ToLower(*choice.value), choice.allowed[0])
		if !slices.Contains(choice.allowed, *choice.value) {
			return fmt.Errorf("signing.%s is %q: use one of %s", choice.key, *choice.value, strings.Join(choice.allowed, ", "))
		}
	}
	s.Version = cmp.Or(s.Version, "1")
	s.Platform = cmp.Or(s.Platform, "1")
	s.DeviceID = cmp.Or(s.DeviceID, "apiconform")
	if s.MaxAge <= 0 {
		s.MaxAge = defaultMaxAge
	}
	return nil
}

// Sign adds the signing fields to a finished request that will carry body.
// A field that flaw omits is left out of the signature too, so that its
// absence is the only thing wrong.
func (s *Signer) Sign(r *http.Request, body []byte, flaw Tamper) error {
	if flaw.SignedBody != nil {
		body = flaw.SignedBody
	}
	m := message{Request: r, body: body, own: map[string]string{
		"app-id": s.settings.AppID, "version": s.settings.Version, "platform": s.settings.Platform, "device-id": s.settings.DeviceID,
		timestampPart: s.timestamp(flaw.Stale), noncePart: cmp.Or(flaw.Nonce, rand.Text()), saltPart: s.settings.Salt,
	}}
	var carriers []Field
	var omitted []string
	for _, f := range s.fields {
		switch f.remove(r); {
		case strings.EqualFold(f.Name, flaw.Omit):
			omitted = f.value.parts()
		case f.value.has(signaturePart):
			carriers = append(carriers, f)
		default:
			f.set(r, f.value.fill(m))
		}
	}
	for _, part := range omitted {
		delete(m.own, part)
	}
	signature := s.digest(s.signed.fill(m), flaw.WrongSignature)
	if s.encrypt != nil {
		var err error
		if signature, err = s.encrypt(signature); err != nil {
			return err
		}
	}
	m.own[signaturePart] = signature
	for _, f := range carriers {
		f.set(r, f.value.fill(m))
	}
	return nil
}

func (s *Signer) timestamp(stale bool) string {
	at := s.now()
	if stale {
		at = at.Add(-2*s.settings.MaxAge - time.Minute)
	}
	if s.settings.TimeUnit == "s" {
		return strconv.FormatInt(at.Unix(), 10)
	}
	return strconv.FormatInt(at.UnixMilli(), 10)
}

func (s *Signer) digest(text string, wrong bool) string {
	name, keyed := strings.CutPrefix(s.settings.Algorithm, "hmac-")
	h := hashes[name]()
	if keyed {
		h = hmac.New(hashes[name], []byte(s.settings.Salt))
	}
	h.Write([]byte(text))
	sum := h.Sum(nil)
	if wrong {
		for i := range sum {
			sum[i] ^= 0xff
		}
	}
	switch {
	case s.settings.Encoding == "base64":
		return base64.StdEncoding.EncodeToString(sum)
	case s.settings.HexCase == "upper":
		return strings.ToUpper(hex.EncodeToString(sum))
	}
	return hex.EncodeToString(sum)
}
