package credentials

import (
	"encoding/base64"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/spec"
)

const (
	impostor     = "apiconform-impostor"
	impostorPair = impostor + ":wrong-password"
	impostorUUID = "bad0bad0-bad0-4bad-8bad-bad0bad0bad0"
)

// Forged returns wrong credentials for an operation, which may be nil. They
// have the form of the identity's own or, failing those, of the operation's
// scheme. They name no real user, so no account gets locked, and they take
// only their form from the real ones, so they can be shown. CSRF tokens stay as they are.
func (k *Keyring) Forged(op *spec.Operation) Set {
	set := k.For(op)
	for i, c := range set.Credentials {
		if !k.saysNothingOfCaller(c) {
			set.Credentials[i] = Credential{In: c.In, Name: c.Name, Value: forge(c)}
		}
	}
	set.Credentials = merge(set.Credentials, invent(op, set.Credentials)...)
	if !slices.ContainsFunc(set.Credentials, func(c Credential) bool { return !k.saysNothingOfCaller(c) }) {
		set.Credentials = append(set.Credentials, Credential{In: spec.InHeader, Name: authorization, Value: "Bearer " + impostor})
	}
	return set
}

// invent makes up credentials for the first alternative of an operation's
// security, unless those held already try one.
func invent(op *spec.Operation, held []Credential) []Credential {
	if op == nil {
		return nil
	}
	var first []Credential
	for _, alternative := range op.Security {
		var invented []Credential
		for _, s := range alternative {
			c := placeOf(s)
			if c.Value = spell(s, impostor); isBasic(s) {
				c.Value = basic(impostorPair)
			}
			if c.Name != "" {
				invented = append(invented, c)
			}
		}
		if len(invented) > 0 && !slices.ContainsFunc(invented, func(c Credential) bool { return !holds(held, c.In, c.Name) }) {
			return nil
		}
		if first == nil {
			first = invented
		}
	}
	return first
}

// forge keeps a first word only where it is surely a scheme, and no part of the secret.
func forge(c Credential) string {
	scheme, token := secret.SplitScheme(c.Value)
	wellKnown := slices.Contains([]string{"bearer", "token", "jwt", "key", "apikey", "api-key"}, strings.ToLower(scheme))
	switch {
	case strings.EqualFold(scheme, "Basic"):
		return scheme + " " + base64.StdEncoding.EncodeToString([]byte(impostorPair))
	case wellKnown, scheme != "" && c.At(spec.InHeader, authorization):
		return scheme + " " + forgeToken(token)
	default:
		return forgeToken(c.Value)
	}
}

func forgeToken(token string) string {
	if parts, ok := splitJWT(token); ok {
		claims := base64.RawURLEncoding.EncodeToString([]byte(`{"sub":"` + impostor + `","exp":4102444800}`))
		return parts[0] + "." + claims + "." + base64.RawURLEncoding.EncodeToString(make([]byte, len(parts[2])*6/8))
	}
	pattern := "wrong"
	switch {
	case token == "":
		return pattern
	case strings.Trim(token, "0123456789") == "":
		pattern = "90"
	case strings.Trim(token, "0123456789abcdefABCDEF-") == "" && len(token) == len(impostorUUID) && token[8] == '-':
		pattern = impostorUUID
	case strings.Trim(token, "0123456789abcdefABCDEF-") == "":
		pattern = "bad0"
	}
	forged := []byte(token)
	for i, c := range forged {
		if strings.IndexByte(`-_.:=|" ,`, c) < 0 {
			forged[i] = pattern[i%len(pattern)]
		}
	}
	if string(forged) == token {
		return "1" + token[1:]
	}
	return string(forged)
}

// splitJWT returns the header, claims and signature of a JSON Web Token.
func splitJWT(token string) ([]string, bool) {
	parts := strings.Split(token, ".")
	return parts, len(parts) == 3 && strings.HasPrefix(token, "eyJ")
}
