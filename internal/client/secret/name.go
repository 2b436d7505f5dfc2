package secret

import (
	"slices"
	"strings"
)

// Sensitive reports whether a header, parameter or JSON key of this name holds
// a secret. The end of a name decides: accessToken does, tokenType does not.
func Sensitive(name string) bool {
	var buffer [8]string
	words := splitWords(buffer[:0], name)
	for len(words) > 1 && isQualifier(words[len(words)-1]) {
		words = words[:len(words)-1]
	}
	if len(words) == 0 {
		return false
	}
	last, before := strings.ToLower(words[len(words)-1]), ""
	if len(words) > 1 {
		before = words[len(words)-2]
	}
	switch last {
	case "auth", "authentication", "authorization", "bearer", "cookie", "jwt", "otp", "pass", "pwd",
		"session", "sid", "sig", "signature", "credential":
		return true
	case "credentials":
		return !strings.EqualFold(before, "allow") // Access-Control-Allow-Credentials
	case "id":
		return strings.EqualFold(before, "session")
	case "token":
		return !isBookkeeping(before)
	case "key":
		return isKindOfKey(before) || strings.EqualFold(words[0], "x") && !isBookkeeping(before)
	}
	return endsInSecret(last)
}

// endsInSecret judges a word in which several may have run together: "authtoken".
func endsInSecret(word string) bool {
	if stem, ok := strings.CutSuffix(word, "token"); ok {
		return !isBookkeeping(stem) && !strings.HasSuffix(stem, "page")
	}
	if stem, ok := strings.CutSuffix(word, "key"); ok {
		return isKindOfKey(stem) || strings.HasSuffix(stem, "api")
	}
	return slices.ContainsFunc([]string{"password", "passwd", "passphrase", "passcode", "secret", "sessionid", "sessid"},
		func(end string) bool { return strings.HasSuffix(word, end) })
}

// isQualifier is true of words that leave a secret a secret: password_confirmation.
func isQualifier(word string) bool {
	switch strings.ToLower(word) {
	case "again", "base", "confirm", "confirmation", "hash", "plain", "string", "v", "value":
		return true
	}
	return false
}

// isBookkeeping is true of words that make a token or a key a mere marker: pageToken.
func isBookkeeping(word string) bool {
	switch strings.ToLower(word) {
	case "cache", "continuation", "continue", "cursor", "delta", "idempotency", "next", "page", "pagination",
		"paging", "partition", "prev", "previous", "public", "request", "resume", "routing", "scroll", "skip", "sort", "sync":
		return true
	}
	return false
}

func isKindOfKey(word string) bool {
	switch strings.ToLower(word) {
	case "access", "account", "admin", "api", "app", "application", "auth", "client", "consumer", "encryption",
		"license", "master", "private", "secret", "service", "session", "signing", "subscription":
		return true
	}
	return false
}

// splitWords appends the runs of ASCII letters in name, split at camel-case humps.
func splitWords(words []string, name string) []string {
	start := 0
	for i := 0; i <= len(name); i++ {
		letter := i < len(name) && isLetter(name[i])
		if letter && !startsHump(name, i) {
			continue
		}
		if i > start {
			words = append(words, name[start:i])
		}
		if start = i; !letter {
			start++
		}
	}
	return words
}

func startsHump(name string, i int) bool {
	return i > 0 && isUpper(name[i]) && (isLower(name[i-1]) || i+1 < len(name) && isLower(name[i+1]))
}

func isUpper(c byte) bool  { return 'A' <= c && c <= 'Z' }
func isLower(c byte) bool  { return 'a' <= c && c <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return isUpper(c) || isLower(c) }

// Variable turns a name into that of an environment variable: X-Api-Key into X_API_KEY.
func Variable(name string) string {
	variable := []byte(strings.ToUpper(name))
	for i, c := range variable {
		if !isUpper(c) && !isDigit(c) {
			variable[i] = '_'
		}
	}
	if len(variable) == 0 || isDigit(variable[0]) {
		return "SECRET_" + string(variable)
	}
	return string(variable)
}
