package client

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client/credentials"
	"github.com/apiconform/apiconform/internal/client/signing"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
)

func (c *Client) loadIdentities() (err error) {
	o := c.options
	own := o.Credentials
	own.Basic = cmp.Or(o.Auth, own.Basic, userPassword(o.Origin.User))
	own.Header = Overlay(o.Header, own.Header)
	if o.Signing != nil {
		if c.signer, err = signing.New(*o.Signing); err != nil {
			return err
		}
		o.Secrets.Add("SIGNING_SALT", o.Signing.Salt)
		if o.Signing.Token != "" {
			own.Header = Overlay(own.Header, []string{signing.TokenHeader + ": " + o.Signing.Token})
		}
	}
	load := func(settings config.Credentials, section, prefix string, identity Identity) (*credentials.Keyring, error) {
		return credentials.New(credentials.Options{
			Config: settings, Section: section, Prefix: prefix, SecretHeaders: secretHeaders(o),
			BaseURL: o.Origin, Transport: tokenTransport{c, identity}, Secrets: o.Secrets,
		})
	}
	if c.primary, err = load(own, "credentials", "", Primary); err != nil || o.Second == nil {
		return err
	}
	c.second, err = load(*o.Second, "second-identity", "SECOND_", Second)
	return err
}

// secretHeaders names the headers that the config makes part of an identity, however harmless they look.
func secretHeaders(o Options) (names []string) {
	lines := o.Credentials.Header
	if o.Second != nil {
		lines = slices.Concat(lines, o.Second.Header)
	}
	for _, line := range lines {
		names = append(names, headerName(line))
	}
	if o.Signing != nil {
		names = append(names, signing.TokenHeader)
	}
	// These say what is asked for, never who asks.
	return slices.DeleteFunc(names, func(name string) bool {
		return name == "host" || name == "content-type" || strings.HasPrefix(name, "accept")
	})
}

func headerName(line string) string {
	name, _, _ := strings.Cut(line, ":")
	return strings.ToLower(strings.TrimSpace(name))
}

// Overlay joins two lists of header lines. A name in both keeps its lines in the first.
func Overlay(first, second []string) []string {
	return append(slices.Clone(first), slices.DeleteFunc(slices.Clone(second), func(line string) bool {
		return slices.ContainsFunc(first, func(other string) bool { return headerName(other) == headerName(line) })
	})...)
}

func userPassword(user *url.Userinfo) string {
	if user == nil {
		return ""
	}
	password, _ := user.Password()
	return user.Username() + ":" + password
}

func (c *Client) keyrings() []*credentials.Keyring {
	if c.second == nil {
		return []*credentials.Keyring{c.primary}
	}
	return []*credentials.Keyring{c.primary, c.second}
}

// keyring is nil for an identity without real credentials.
func (c *Client) keyring(identity Identity) *credentials.Keyring {
	switch identity {
	case Primary:
		return c.primary
	case Second:
		return c.second
	default:
		return nil
	}
}

// credentialsFor takes Second only where there is a second identity.
func (c *Client) credentialsFor(identity Identity, op *spec.Operation) credentials.Set {
	switch identity {
	case Primary:
		return c.primary.For(op)
	case Impostor:
		return c.primary.Forged(op)
	case Second:
		set := c.second.For(op)
		header := c.primary.None().Header.Clone()
		maps.Copy(header, set.Header)
		set.Header = header
		return set
	case Browser:
		// Host is no header that a page sets: it says which service is meant.
		if host := c.primary.Header("Host"); host != "" {
			return credentials.Set{Header: http.Header{"Host": {host}}}
		}
		return credentials.Set{}
	default:
		return c.primary.Anonymous(op)
	}
}

func isMutualTLS(s *spec.SecurityScheme) bool { return s.Type == "mutualTLS" }

// withholdsCertificate is true where the client certificate is the credential
// under test. Elsewhere it is just the way to the service.
func withholdsCertificate(r *Request) bool {
	return (r.Identity == Anonymous || r.Identity == Impostor) && r.Operation != nil &&
		slices.ContainsFunc(slices.Concat(r.Operation.Security...), isMutualTLS)
}

// tokenTransport carries an identity's requests for tokens. Those to the
// service's own origin get the user's headers and keep to the rate limit.
type tokenTransport struct {
	client   *Client
	identity Identity
}

func (t tokenTransport) RoundTrip(original *http.Request) (*http.Response, error) {
	c, r := t.client, original.Clone(original.Context())
	if sameOrigin(r.URL, c.options.Origin) {
		if err := c.pace.limiter.Wait(r.Context()); err != nil {
			return nil, err
		}
		addMissing(c.keyring(t.identity).Given(), r.Header)
		addMissing(c.primary.None().Header, r.Header)
		r.Header.Del("Accept-Encoding") // nothing here would decode the answer
		r.Host = cmp.Or(r.Header.Get("Host"), r.Host)
	}
	if r.Header.Get("Accept") == "" {
		r.Header.Set("Accept", "application/json, */*;q=0.5")
	}
	c.introduce(r.Header)
	r.Close = true
	transport := c.network.transport(true)
	response, err := transport.RoundTrip(r)
	if err != nil {
		return nil, c.explainUnreachable(r.URL, err)
	}
	return response, nil
}
