package credentials

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/client/secret"
)

const (
	// obtainTimeout bounds one attempt to get a token.
	obtainTimeout = time.Minute
	// failurePause keeps a failing login from being tried by every request.
	failurePause = 5 * time.Second
	placeholder  = "{token}"
)

// token is what a source hands out.
type token struct {
	// value goes where the security schemes say. placed has its places already.
	value  string
	placed []Credential
	// expiry is zero when it is unknown.
	expiry     time.Time
	generation int
	// answer is set where the credentials were read from the headers of a login's answer.
	answer *loginAnswer
}

// tokenCache holds the latest token of a source, and lets one caller at a time renew it.
type tokenCache struct {
	obtain func(context.Context) (token, error)
	sendAs string
	// renewing is held during obtain.
	renewing chan struct{}

	mu       sync.Mutex
	latest   token
	renewAt  time.Time // zero: not until it is refused
	err      error
	failedAt time.Time
}

func (k *Keyring) newTokenCache() (*tokenCache, error) {
	c, section := k.options.Config, k.options.Section
	var caches []*tokenCache
	var errs []error
	add := func(obtain func(context.Context) (token, error), sendAs string, err error) {
		caches = append(caches, &tokenCache{obtain: obtain, sendAs: sendAs, renewing: make(chan struct{}, 1)})
		errs = append(errs, err, checkSendAs(section, sendAs))
	}
	if c.OAuth2 != nil {
		add(k.grant, "", checkOAuth2(section, c.OAuth2))
	}
	if c.Login != nil {
		add(k.logIn, c.Login.SendAs, checkLogin(section, c.Login))
	}
	if c.Command != nil {
		add(k.runCommand, c.Command.SendAs, checkCommand(section, c.Command))
	}
	switch {
	case len(caches) == 0:
		return nil, nil
	case len(caches) > 1 || c.Token != "":
		return nil, fmt.Errorf("%s: keep only one of token, oauth2, login and command", section)
	}
	return caches[0], errors.Join(errs...)
}

func checkSendAs(section, sendAs string) error {
	if _, err := parseHeaders([]string{sendAs}); sendAs != "" && (err != nil || !strings.Contains(sendAs, placeholder)) {
		return fmt.Errorf(`%s: send-as must be a header with %s in it, such as "Authorization: Token %[2]s"`, section, placeholder)
	}
	return nil
}

func (t *tokenCache) current() token {
	if t == nil {
		return token{}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.latest
}

// Renewable reports whether the identity can obtain another token.
func (k *Keyring) Renewable() bool { return k.tokens != nil }

// Generation is that of the sets which For hands out at present.
func (k *Keyring) Generation() int { return k.tokens.current().generation }

// Expire has the next Prepare replace the token of a generation, unless that has happened already.
func (k *Keyring) Expire(generation int) {
	if t := k.tokens; t != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		if t.latest.generation == generation {
			t.renewAt = time.Now()
		}
	}
}

// RenewalError says why the last attempt to obtain a token failed. It is nil if it did not.
func (k *Keyring) RenewalError() error {
	if k.tokens == nil {
		return nil
	}
	k.tokens.mu.Lock()
	defer k.tokens.mu.Unlock()
	return k.tokens.err
}

// Prepare obtains a token if there is none, or if it is about to expire. It
// fails only when there is no token at all: an old one may still be good.
func (k *Keyring) Prepare(ctx context.Context) error {
	t := k.tokens
	if t == nil {
		return nil
	}
	if t.due() {
		select {
		case t.renewing <- struct{}{}:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		defer func() { <-t.renewing }()
		if t.due() {
			k.renew(ctx)
		}
	}
	if k.Generation() > 0 {
		return nil
	}
	if err := k.RenewalError(); err != nil {
		return err
	}
	return context.Cause(ctx)
}

func (t *tokenCache) due() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.err != nil && time.Since(t.failedAt) < failurePause {
		return false
	}
	return t.latest.generation == 0 || !t.renewAt.IsZero() && !time.Now().Before(t.renewAt)
}

func (k *Keyring) renew(ctx context.Context) {
	t := k.tokens
	bounded, cancel := context.WithTimeoutCause(ctx, obtainTimeout, fmt.Errorf("no token came within %s", obtainTimeout))
	defer cancel()
	fresh, err := t.obtain(bounded)
	if err == nil {
		fresh, err = k.place(fresh)
	}
	if err != nil && ctx.Err() != nil {
		return // the caller gave up, which says nothing about the source
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if err != nil {
		t.err, t.failedAt = errors.New(k.options.Secrets.Mask(k.options.Section+"."+err.Error())), time.Now()
		return
	}
	fresh.generation = t.latest.generation + 1
	t.latest, t.renewAt, t.err = fresh, renewalTime(fresh.expiry), nil
}

// place readies a fresh token for use: the vault learns it, and send-as is applied.
func (k *Keyring) place(fresh token) (token, error) {
	if fresh.value == "" {
		return fresh, nil
	}
	if !fitsHeader(fresh.value) {
		return token{}, errors.New("token: what came has a line break or control character in it")
	}
	if fresh.expiry.IsZero() {
		fresh.expiry = jwtExpiry(fresh.value)
	}
	value := fresh.value
	if name, template, ok := strings.Cut(k.tokens.sendAs, ":"); ok {
		fresh.placed = merge(k.fromHeader(strings.TrimSpace(name), strings.ReplaceAll(strings.TrimSpace(template), placeholder, value)), fresh.placed...)
		fresh.value = ""
	}
	k.hideValue("TOKEN", value)
	return fresh, nil
}

// renewalTime lies a tenth of the remaining life before expiry. A token that
// seems dead on arrival shows that the clocks differ, and is kept until it is refused.
func renewalTime(expiry time.Time) time.Time {
	life := time.Until(expiry)
	if life <= 0 {
		return time.Time{}
	}
	return expiry.Add(-min(life/10, time.Minute))
}

func jwtExpiry(value string) time.Time {
	_, bare := secret.SplitScheme(value)
	parts, ok := splitJWT(bare)
	if !ok {
		return time.Time{}
	}
	claims, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(parts[1], "="))
	if exp := gjson.GetBytes(claims, "exp").Int(); err == nil && exp > 0 {
		return time.Unix(exp, 0)
	}
	return time.Time{}
}
