package credentials

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
)

const (
	maxAnswer  = 1 << 20
	maxExcerpt = 200
)

func checkLogin(section string, l *config.Login) error {
	switch {
	case l.Body != nil && len(l.Form) > 0:
		return fmt.Errorf("%s.login: keep only one of body and form", section)
	case l.SendAs != "" && l.Token == "" && l.TokenHeader == "":
		return fmt.Errorf("%s.login.send-as needs login.token: the gjson path to the token; or login.token-header", section)
	case l.Token != "" && l.TokenHeader != "":
		return fmt.Errorf("%s.login: keep only one of token and token-header", section)
	}
	return checkURL(section+".login.url", l.URL)
}

func checkURL(key, raw string) error {
	u, err := url.Parse(raw)
	if raw == "" || err != nil || (u.Scheme != "" || u.Host != "") && (u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
		return fmt.Errorf("%s must be an http or https URL, or a path below the base URL", key)
	}
	return nil
}

// resolve takes a URL that checkURL has passed. A path that has the base path already does not get it twice.
func (k *Keyring) resolve(raw string) *url.URL {
	u, _ := url.Parse(raw)
	if u.IsAbs() {
		return u
	}
	base := k.layout.Load().baseURL
	prefix, path := strings.TrimSuffix(base.Path, "/"), "/"+strings.TrimPrefix(u.Path, "/")
	if !strings.HasPrefix(path, prefix+"/") {
		path = prefix + path
	}
	return &url.URL{Scheme: base.Scheme, Host: base.Host, Path: path, RawQuery: u.RawQuery}
}

func (k *Keyring) logIn(ctx context.Context) (token, error) {
	var before []Credential
	if csrf := k.options.Config.CSRF; csrf != nil && csrf.URL != "" {
		var err error
		if before, err = k.fetchCSRF(ctx, k.resolve(csrf.URL)); err != nil {
			return token{}, fmt.Errorf("csrf: GET %s failed: %w", k.resolve(csrf.URL).Redacted(), err)
		}
	}
	fresh, err := k.post(ctx, before)
	if err != nil {
		return token{}, k.loginFailed(err)
	}
	return fresh, nil
}

func (k *Keyring) loginFailed(err error) error {
	return fmt.Errorf("login: POST %s failed: %w", k.resolve(k.options.Config.Login.URL).Redacted(), err)
}

// fetchCSRF gets the token that the login itself needs.
func (k *Keyring) fetchCSRF(ctx context.Context, target *url.URL) ([]Credential, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target.String(), nil)
	if err != nil {
		return nil, err
	}
	answer, _, err := k.browse(request, nil)
	if err != nil {
		return nil, err
	}
	if len(k.csrfIn(answer.header)) == 0 {
		return nil, fmt.Errorf("it answered %d and gave no CSRF token; check csrf.url, or name the token's cookie as csrf.cookie", answer.status)
	}
	return k.session(answer).placed, nil
}

// browse follows no redirect: a form login answers with one, and its cookies are on it.
func (k *Keyring) browse(request *http.Request, with []Credential) (*loginAnswer, []byte, error) {
	for _, c := range k.echoCSRF(k.layout.Load(), nil, slices.Clone(with)) {
		if c.In == spec.InCookie {
			request.Header.Set("Cookie", strings.TrimPrefix(request.Header.Get("Cookie")+"; "+c.Name+"="+c.Value, "; "))
		} else {
			request.Header.Set(c.Name, c.Value)
		}
	}
	browser := http.Client{Transport: k.options.Transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := browser.Do(request)
	if err != nil {
		return nil, nil, unwrapURL(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	return &loginAnswer{response.StatusCode, response.Header, with}, body, err
}

// post tries once more where a login without a CSRF token was forbidden, and the refusal brought one.
func (k *Keyring) post(ctx context.Context, before []Credential) (token, error) {
	login := k.options.Config.Login
	request, err := loginRequest(ctx, k.resolve(login.URL), login)
	if err != nil {
		return token{}, err
	}
	answer, body, err := k.browse(request, before)
	var fresh token
	switch {
	case err != nil:
		return token{}, err
	case before == nil && (answer.status == http.StatusForbidden || answer.status == StatusPageExpired) && len(k.csrfIn(answer.header)) > 0:
		return k.post(ctx, k.session(answer).placed)
	case answer.status >= 400 && before == nil && CSRF.Match(body):
		return token{}, fmt.Errorf("%s; set csrf.url to a page that hands out the CSRF token", k.describeAnswer(answer.status, answer.header, body))
	case answer.status >= 400, answer.status >= 300 && login.Token != "":
		return token{}, fmt.Errorf("%s; check the URL, the user and the password", k.describeAnswer(answer.status, answer.header, body))
	case login.Token != "":
		fresh, err = tokenAt(body, login.Token)
	case login.TokenHeader != "":
		fresh, err = tokenInHeader(answer.header, login.TokenHeader)
	default:
		// The first answer is judged by Login, when the security schemes are known.
		if fresh = k.session(answer); !k.opens(fresh) && k.Generation() > 0 {
			err = answer.empty()
		}
		return fresh, err
	}
	for _, c := range merge(k.csrfIn(answer.header), before...) {
		fresh.placed = append(fresh.placed, k.hide(c))
	}
	return fresh, err
}

func loginRequest(ctx context.Context, target *url.URL, login *config.Login) (*http.Request, error) {
	body, contentType := []byte(form(login.Form).Encode()), "application/x-www-form-urlencoded"
	if login.Body != nil {
		var err error
		if body, err = json.Marshal(login.Body); err != nil {
			return nil, fmt.Errorf("the body is no JSON value: %w", err)
		}
		contentType = "application/json"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target.String(), bytes.NewReader(body))
	if err == nil && len(body) > 0 {
		request.Header.Set("Content-Type", contentType)
	}
	return request, err
}

// tokenAt names the keys of an answer without a token, never its values: one of them may be the token.
func tokenAt(body []byte, path string) (token, error) {
	found := gjson.GetBytes(body, path)
	if found.Type != gjson.String && found.Type != gjson.Number || strings.TrimSpace(found.String()) == "" {
		if !json.Valid(body) {
			return token{}, errors.New("the answer is not JSON; if it sets a session cookie or has the token in a header, leave login.token out")
		}
		return token{}, fmt.Errorf("the answer has no token at %q; set login.token to one of [%s]", path, strings.Join(stringPaths(gjson.ParseBytes(body), "", 3), ", "))
	}
	fresh := token{value: strings.TrimSpace(found.String())}
	parent := path[:strings.LastIndexByte(path, '.')+1]
	for _, key := range []string{"expires_in", "expiresIn"} {
		if seconds := gjson.GetBytes(body, parent+key).Int(); seconds > 0 && seconds < 1<<31 {
			fresh.expiry = time.Now().Add(time.Duration(seconds) * time.Second)
		}
	}
	return fresh, nil
}

// stringPaths lists the gjson paths of the first strings in an object.
func stringPaths(object gjson.Result, prefix string, depth int) (paths []string) {
	object.ForEach(func(key, value gjson.Result) bool {
		path := prefix + gjson.Escape(key.String())
		if value.Type == gjson.String {
			paths = append(paths, excerpt(path))
		} else if value.IsObject() && depth > 1 {
			paths = append(paths, stringPaths(value, path+".", depth-1)...)
		}
		return len(paths) < 10
	})
	return paths
}

func (k *Keyring) describeAnswer(status int, header http.Header, body []byte) string {
	description := fmt.Sprintf("it answered %d", status)
	if location := header.Get("Location"); location != "" {
		return description + ", a redirect to " + excerpt(k.options.Secrets.Mask(location)) + " that is not followed"
	}
	if text := excerpt(k.options.Secrets.Mask(string(body))); text != "" {
		return description + ": " + text
	}
	return description
}

// excerpt makes foreign text fit into a message. Mask it first.
func excerpt(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return r <= ' ' || 0x7f <= r && r <= 0x9f })
	line := []rune(strings.Join(words, " "))
	if len(line) > maxExcerpt {
		return string(line[:maxExcerpt]) + "…"
	}
	return string(line)
}

// unwrapURL drops the URL that net/http puts before its errors.
func unwrapURL(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		return wrapped.Err
	}
	return err
}
