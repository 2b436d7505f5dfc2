package signing

import (
	"cmp"
	"crypto/md5"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/config"
)

// The headers of a signed request.
const (
	appHeader       = "a"
	versionHeader   = "v"
	platformHeader  = "p"
	deviceHeader    = "u"
	timeHeader      = "d"
	nonceHeader     = "r"
	signatureHeader = "c"
	// TokenHeader is a credential: the signer covers it, but does not set it.
	TokenHeader = "t"
)

const defaultMaxAge = 5 * time.Minute

// RequiredHeaders names the headers without which a service must refuse a request.
func RequiredHeaders() []string {
	return []string{appHeader, versionHeader, platformHeader, deviceHeader, timeHeader}
}

// Sets reports whether a signer fills the header of this name.
func Sets(name string) bool {
	return slices.Contains(append(RequiredHeaders(), nonceHeader, signatureHeader), strings.ToLower(name))
}

// Signer signs requests. It is safe for concurrent use.
type Signer struct {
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
	s := &Signer{settings: settings, now: time.Now}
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
		{"time-unit", &s.TimeUnit, []string{"ms", "s"}},
		{"hex-case", &s.HexCase, []string{"lower", "upper"}},
		{"padding", &s.Padding, []string{"pkcs1", "oaep"}},
	} {
		*choice.value = cmp.Or(strings.ToLower(*choice.value), choice.allowed[0])
		if !slices.Contains(choice.allowed, *choice.value) {
			return fmt.Errorf("signing.%s is %q: use one of %s", choice.key, *choice.value, strings.Join(choice.allowed, ", "))
		}
	}
	if s.AppID == "" || s.Salt == "" {
		return errors.New("signing needs app-id and salt: the owners of the service hand them out")
	}
	s.Version = cmp.Or(s.Version, "1")
	s.Platform = cmp.Or(s.Platform, "1")
	s.DeviceID = cmp.Or(s.DeviceID, "apiconform")
	if s.MaxAge <= 0 {
		s.MaxAge = defaultMaxAge
	}
	return nil
}

// Sign adds the signing headers to a finished request that will carry body.
// A header that flaw omits is left out of the signature too, so that its
// absence is the only thing wrong.
func (s *Signer) Sign(r *http.Request, body []byte, flaw Tamper) error {
	h := r.Header
	h.Set(appHeader, s.settings.AppID)
	h.Set(versionHeader, s.settings.Version)
	h.Set(platformHeader, s.settings.Platform)
	h.Set(deviceHeader, s.settings.DeviceID)
	h.Set(timeHeader, s.timestamp(flaw.Stale))
	h.Set(nonceHeader, cmp.Or(flaw.Nonce, rand.Text()))
	h.Del(flaw.Omit)
	if strings.EqualFold(flaw.Omit, signatureHeader) {
		return nil
	}
	if flaw.SignedBody != nil {
		body = flaw.SignedBody
	}
	signature := s.digest(r, body, flaw.WrongSignature)
	if s.encrypt != nil {
		var err error
		if signature, err = s.encrypt(signature); err != nil {
			return err
		}
	}
	h.Set(signatureHeader, signature)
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

func (s *Signer) digest(r *http.Request, body []byte, wrong bool) string {
	h := r.Header
	text := h.Get(timeHeader) + h.Get(nonceHeader) + cmp.Or(h.Get(TokenHeader), h.Get(deviceHeader)) +
		r.URL.Scheme + "://" + cmp.Or(r.Host, r.URL.Host) + r.URL.RequestURI()
	if s.settings.Mode != "url" {
		text += parameters(h.Get("Content-Type"), body)
	}
	sum := md5.Sum([]byte(text + s.settings.Salt))
	if wrong {
		for i := range sum {
			sum[i] ^= 0xff
		}
	}
	if s.settings.HexCase == "upper" {
		return strings.ToUpper(hex.EncodeToString(sum[:]))
	}
	return hex.EncodeToString(sum[:])
}
