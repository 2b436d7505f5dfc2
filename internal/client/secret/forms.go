package secret

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"slices"
	"strings"
	"unicode/utf16"
)

// form is one way in which a secret may be written.
type form struct {
	text      string
	variable  string
	kind      kind
	certainty certainty
	// random is set for a generated key, of which even a piece is no chance.
	random bool
}

type kind int

const (
	verbatim kind = iota
	// bare is the token without its scheme word.
	bare
	encoded
)

func (f *form) expansion() string {
	switch f.kind {
	case verbatim:
		return f.variable
	case bare:
		return f.variable + "#* "
	default:
		return f.variable + "_ENCODED"
	}
}

func formsOf(variable, value string, c certainty) []form {
	var forms []form
	add := func(text string, k kind) {
		if len(text) >= shortest && !slices.ContainsFunc(forms, func(f form) bool { return f.text == text }) {
			forms = append(forms, form{text, variable, k, c, k != encoded && looksRandom(text)})
		}
	}
	addAll := func(text string, k kind) {
		if len(text) < shortest {
			return
		}
		add(text, k)
		for _, encoding := range slices.Concat(escapings(text), base64Forms(text)) {
			add(encoding, encoded)
		}
	}
	addAll(value, verbatim)
	if scheme, token := SplitScheme(value); scheme != "" && (c == credential || looksRandom(token)) {
		addAll(token, bare)
	}
	return forms
}

// SplitScheme parts "Bearer abc" into its scheme word and the rest. A value
// without such a word is all token.
func SplitScheme(value string) (scheme, token string) {
	scheme, token, found := strings.Cut(value, " ")
	isWord := !strings.ContainsFunc(scheme, func(r rune) bool {
		return r > '~' || !isLetter(byte(r)) && !isDigit(byte(r)) && r != '-'
	})
	if !found || scheme == "" || !isWord {
		return "", value
	}
	return scheme, strings.TrimSpace(token)
}

var plainEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

// escapings are the spellings that URL, JSON and HTML encoders give to text.
func escapings(text string) []string {
	query := url.QueryEscape(text)
	plainJSON := plainEscapes.Replace(text)
	goJSON, _ := json.Marshal(text) // a string always marshals
	markup := html.EscapeString(text)
	return []string{
		query, lowerEscapes(query), strings.ReplaceAll(query, "+", "%20"), url.PathEscape(text),
		strings.NewReplacer("+", "%20", "%2F", "/").Replace(query), url.QueryEscape(query),
		strings.NewReplacer("+", "%20", "%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*").Replace(query), // JavaScript's
		plainJSON, plainEscapes.Replace(plainJSON), string(goJSON[1 : len(goJSON)-1]), strings.ReplaceAll(plainJSON, "/", `\/`),
		escapeUnicode(plainJSON, "", `\u%04x`), escapeUnicode(plainJSON, "<>&='", `\u%04x`), escapeUnicode(plainJSON, "<>&+'", `\u%04X`),
		markup, strings.NewReplacer("&#34;", "&quot;").Replace(markup),
		strings.NewReplacer("&#34;", "&quot;", "&#39;", "&#x27;").Replace(markup),
	}
}

func lowerEscapes(escaped string) string {
	lowered := []byte(escaped)
	for i, c := range lowered {
		if c == '%' {
			copy(lowered[i+1:], strings.ToLower(escaped[i+1:i+3]))
		}
	}
	return string(lowered)
}

// escapeUnicode writes what is not ASCII, and the characters in also, as JSON escapes.
func escapeUnicode(text, also, format string) string {
	var escaped strings.Builder
	for _, r := range text {
		if r <= '~' && !strings.ContainsRune(also, r) {
			escaped.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&escaped, format, unit)
		}
	}
	return escaped.String()
}

// base64Forms covers text encoded alone, and at each of the three offsets at
// which it can lie inside something longer.
func base64Forms(text string) []string {
	var forms []string
	for _, encoding := range []*base64.Encoding{base64.StdEncoding, base64.URLEncoding} {
		padded := encoding.EncodeToString([]byte(text))
		forms = append(forms, padded, strings.TrimRight(padded, "="))
		for offset := 0; offset < 3 && len(text) > longestWord; offset++ {
			shifted := encoding.EncodeToString(append(make([]byte, offset), text...))
			forms = append(forms, shifted[(offset*8+5)/6:(offset+len(text))*8/6])
		}
	}
	return forms
}
