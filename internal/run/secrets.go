package run

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check/evidence"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/spec"
)

// newVault knows the secrets among the user's settings. The client adds the credentials.
func newVault(o *Options) *secret.Vault {
	f := o.File
	v := secret.NewVault(f.Mask...)
	for _, variable := range slices.Sorted(maps.Keys(f.Expanded)) {
		if secret.Sensitive(variable) {
			v.Add(variable, f.Expanded[variable])
		}
	}
	v.Add("ADMIN_KEY", f.AdminKey)
	addConfigured(v, f, v.Hides)
	for _, line := range o.Client.Header {
		name, value, _ := strings.Cut(line, ":")
		v.AddHeader(strings.TrimSpace(name), strings.TrimSpace(value))
	}
	v.AddURL("SPEC", o.Spec)
	v.AddURL("AGAINST", o.Against)
	v.AddURL("BASE_URL", o.BaseURL)
	v.AddURL("PLAIN_URL", f.PlainURL)
	for _, c := range []*config.Credentials{&f.Credentials, f.SecondIdentity} {
		if c != nil && c.OAuth2 != nil {
			v.AddURL("TOKEN_URL", c.OAuth2.TokenURL)
		}
		if c != nil && c.Login != nil {
			v.AddURL("LOGIN_URL", c.Login.URL)
		}
	}
	return v
}

// addPasswords tells the vault the configured values that only the spec marks as secret.
func (s *setup) addPasswords(doc *spec.Document) {
	if f := s.options.File; len(f.Values)+len(f.Operations) > 0 {
		addConfigured(s.service.Secrets, f, s.service.Secrets.With(evidence.PasswordNames(doc.Operations...)...).Hides)
	}
}

// addConfigured tells the vault what `values` and `body` take from the environment, or hold under a secret's name.
func addConfigured(v *secret.Vault, f *config.File, isSecret func(name string) bool) {
	variables := slices.Sorted(maps.Keys(f.Expanded))
	var walk func(name string, value any, withinSecret bool)
	walk = func(name string, value any, withinSecret bool) {
		switch value := value.(type) {
		case nil, bool:
		case map[string]any:
			for _, key := range slices.Sorted(maps.Keys(value)) {
				walk(key, value[key], withinSecret || isSecret(name))
			}
		case []any:
			for _, item := range value {
				walk(name, item, withinSecret || isSecret(strings.TrimSuffix(name, "s")))
			}
		default:
			text := fmt.Sprint(value)
			for _, variable := range variables {
				if expanded := f.Expanded[variable]; strings.Contains(text, expanded) {
					v.AddValue(variable, expanded, v.Hides(variable) || isSecret(name) && text == expanded)
				}
			}
			if withinSecret || isSecret(name) {
				v.AddValue("VALUE_"+secret.Variable(name), text, isSecret(name))
			}
		}
	}
	walk("", f.Values, false)
	for _, key := range slices.Sorted(maps.Keys(f.Operations)) {
		walk("", []any{f.Operations[key].Values, f.Operations[key].Body}, false)
	}
}

// masked is the one exit of a run: every report, plan, draft and error passes it on its way out. Text is
// masked earlier only where it is cut, as bodies and the entries of the archive are, since a piece of a secret is hard to recognise.
func masked[T any](s *setup, value T) T {
	secret.MaskFields(s.service.Secrets, &value)
	return value
}

// maskedError keeps secrets out of an error, whichever library worded it.
func (s *setup) maskedError(err error) error {
	if err == nil {
		return nil
	}
	if text := masked(s, err.Error()); text != err.Error() {
		return errors.New(strings.TrimSpace(text))
	}
	return err
}
