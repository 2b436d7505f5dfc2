package secret

import (
	"slices"
	"strings"
	"unicode"
)

// secrecy is what a name says about the value under it.
type secrecy int

const (
	harmless secrecy = iota
	// several is the plural of a secret's name: "tokens".
	several
	// single is a secret's name: "token".
	single
	// chosen is a name that the user or the spec marks. Everything under it is secret, numbers too.
	chosen
)

// Hides reports whether the value under a name is masked. It is true of more names than Sensitive,
// which also decides what a run sends.
func (v *Vault) Hides(name string) bool { return v.secrecyOf(name) >= single }

func (v *Vault) secrecyOf(name string) secrecy {
	switch {
	case name == "":
		return harmless
	case v != nil && len(v.names) > 0 && slices.Contains(v.names, plainName(name)):
		return chosen
	case isSecretName(name):
		return single
	}
	if singular, ok := strings.CutSuffix(strings.TrimRight(name, "[]0123456789"), "s"); ok && isSecretName(singular) {
		return several
	}
	return harmless
}

func isSecretName(name string) bool {
	if Sensitive(name) {
		return true
	}
	var buffer [8]string
	words := splitWords(buffer[:0], name)
	endsIn := func(back int, choices ...string) bool {
		return len(words) > back && slices.ContainsFunc(choices, func(c string) bool { return strings.EqualFold(c, words[len(words)-1-back]) })
	}
	return endsIn(0, "cvc", "cvv", "dsn", "mnemonic", "pin", "pw", "totp") ||
		endsIn(0, "code") && endsIn(1, "access", "auth", "authorization", "backup", "recovery", "reset") ||
		endsIn(0, "string") && endsIn(1, "connection")
}

// plainName is the last part of a path such as "user.tax_id[0]" or "user[taxId]", without case and separators: "taxid".
func plainName(name string) string {
	parts := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(".[]", r) })
	for len(parts) > 1 && strings.Trim(parts[len(parts)-1], "0123456789") == "" {
		parts = parts[:len(parts)-1]
	}
	if len(parts) == 0 {
		return ""
	}
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || r == ' ' {
			return -1
		}
		return unicode.ToLower(r)
	}, parts[len(parts)-1])
}

// looksRandom is true of a generated key, and false of a word, a sentence, a number, a date or a URL.
func looksRandom(text string) bool {
	const shortestKey = 16
	foreign := func(r rune) bool {
		return r > '~' || !isLetter(byte(r)) && !isDigit(byte(r)) && !strings.ContainsRune("-_.~+/=%$", r)
	}
	return len(text) >= shortestKey && mixesLettersAndDigits(text) && !strings.ContainsFunc(text, foreign)
}

func mixesLettersAndDigits(text string) bool {
	return strings.ContainsFunc(text, unicode.IsDigit) && strings.ContainsFunc(text, unicode.IsLetter)
}

// isCommon is true of values that findings use as words. To mask them would hide nothing, and garble the findings.
func isCommon(value string) bool {
	return slices.Contains([]string{"true", "false", "null", "none", "string", "password", "secret", "token", "required", "application/json"}, strings.ToLower(value))
}
