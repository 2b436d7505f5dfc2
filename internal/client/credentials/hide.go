package credentials

import (
	"encoding/base64"
	"net/url"
	"strings"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/spec"
)

// hide gives a credential the variable of its place, and tells the vault.
func (k *Keyring) hide(c Credential) Credential {
	name := c.Name
	if c.In == spec.InCookie {
		name = "cookie_" + name
	}
	c.Variable = secret.Variable(k.options.Prefix + name)
	k.options.Secrets.Add(c.Variable, c.Value)
	if pair, ok := basicPair(c.Value); ok {
		k.hidePair(pair)
	}
	return c
}

// basicPair returns the "user:password" in "Basic dXNlcjpwYXNzd29yZA==".
func basicPair(value string) (string, bool) {
	scheme, token := secret.SplitScheme(value)
	if !strings.EqualFold(scheme, "Basic") {
		return "", false
	}
	pair, err := base64.StdEncoding.DecodeString(token)
	return string(pair), err == nil
}

func (k *Keyring) hidePair(pair string) {
	user, password, _ := strings.Cut(pair, ":")
	k.hideValue("USER_PASSWORD", pair)
	k.hideValue("PASSWORD", password)
	if password == "" { // the user name is then an API key
		k.hideValue("API_KEY", user)
	}
}

func (k *Keyring) hideValue(name, value string) {
	k.options.Secrets.Add(secret.Variable(k.options.Prefix+name), value)
}

// hideSettings tells the vault the secrets that no request to the service carries as they are.
func (k *Keyring) hideSettings() {
	c := k.options.Config
	k.hideValue("TOKEN", c.Token)
	k.hideValue("API_KEY", c.APIKey)
	k.hidePair(c.Basic)
	for key, value := range c.Schemes {
		k.hideValue(key, strings.TrimSpace(value))
	}
	if o := c.OAuth2; o != nil {
		k.hideValue("CLIENT_SECRET", o.ClientSecret)
		k.hideValue("PASSWORD", o.Password)
		if o.ClientSecret != "" {
			k.hideValue("CLIENT_AUTH", url.QueryEscape(o.ClientID)+":"+url.QueryEscape(o.ClientSecret))
		}
		k.hideFields(o.Params)
	}
	if c.Login != nil {
		k.hideFields(c.Login.Form)
		k.hideMembers("", c.Login.Body)
	}
}

func (k *Keyring) hideFields(fields map[string]string) {
	for name, value := range fields {
		k.hideMembers(name, value)
	}
}

// hideMembers walks a JSON value for strings under sensitive names.
func (k *Keyring) hideMembers(name string, value any) {
	switch value := value.(type) {
	case string:
		if k.options.Secrets.Hides(name) {
			k.hideValue(name, value)
		}
	case map[string]any:
		for key, member := range value {
			k.hideMembers(key, member)
		}
	case []any:
		for _, item := range value {
			k.hideMembers(name, item)
		}
	}
}
