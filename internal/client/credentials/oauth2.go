package credentials

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/apiconform/apiconform/internal/config"
)

func checkOAuth2(section string, o *config.OAuth2) error {
	if o.ClientID == "" && o.Username == "" {
		return fmt.Errorf("%s.oauth2 needs a client-id, or a username and a password", section)
	}
	return checkURL(section+".oauth2.token-url", o.TokenURL)
}

// grant asks for a token with the client credentials grant or the password grant.
func (k *Keyring) grant(ctx context.Context) (token, error) {
	o := k.options.Config.OAuth2
	target := k.resolve(o.TokenURL)
	settings := clientcredentials.Config{
		ClientID: o.ClientID, ClientSecret: o.ClientSecret, TokenURL: target.String(), Scopes: o.Scopes,
		EndpointParams: form(o.Params),
	}
	if o.ClientSecret == "" {
		settings.AuthStyle = oauth2.AuthStyleInParams // a public client: RFC 6749, 2.3.1
	}
	if o.Username != "" {
		// Unlike oauth2.Config, this route lets the password grant carry parameters.
		settings.EndpointParams.Set("grant_type", "password")
		settings.EndpointParams.Set("username", o.Username)
		settings.EndpointParams.Set("password", o.Password)
	}
	granted, err := settings.Token(context.WithValue(ctx, oauth2.HTTPClient, &http.Client{Transport: k.options.Transport, CheckRedirect: withinOrigin}))
	if err != nil {
		return token{}, fmt.Errorf("oauth2: %s gave no token: %s", target.Redacted(), k.describeGrantError(err))
	}
	k.hideValue("REFRESH_TOKEN", granted.RefreshToken)
	return token{value: granted.AccessToken, expiry: granted.Expiry}, nil
}

func (k *Keyring) describeGrantError(err error) string {
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		return k.describeAnswer(refusal.Response.StatusCode, refusal.Response.Header, refusal.Body) + "; check token-url, the client and the scopes"
	}
	return strings.TrimPrefix(unwrapURL(err).Error(), "oauth2: ")
}

// withinOrigin follows a few redirects, and none that would take a secret to another origin.
func withinOrigin(next *http.Request, via []*http.Request) error {
	first := via[0].URL
	if len(via) > 3 || next.URL.Scheme != first.Scheme || !strings.EqualFold(next.URL.Host, first.Host) {
		return http.ErrUseLastResponse
	}
	return nil
}

func form(fields map[string]string) url.Values {
	values := url.Values{}
	for name, value := range fields {
		values.Set(name, value)
	}
	return values
}
