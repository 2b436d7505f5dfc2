// Package words takes identifiers apart, so that bookId, book_id and BookID
// can be recognised as one name.
package words

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/gobuffalo/flect"
)

// Split returns the words of an identifier or a sentence, in lower case.
func Split(name string) []string {
	var out []string
	runes := []rune(name)
	start := -1
	flush := func(end int) {
		if start >= 0 {
			out = append(out, strings.ToLower(string(runes[start:end])))
		}
		start = -1
	}
	for i, r := range runes {
		if !alphanumeric(r) {
			flush(i)
			continue
		}
		if start >= 0 && startsWord(runes, i) {
			flush(i)
		}
		if start < 0 {
			start = i
		}
	}
	flush(len(runes))
	return out
}

// startsWord finds the humps of bookId and HTTPServer, but none in IDs.
func startsWord(runes []rune, i int) bool {
	if !unicode.IsUpper(runes[i]) {
		return false
	}
	if !unicode.IsUpper(runes[i-1]) {
		return true
	}
	if i+1 == len(runes) || !unicode.IsLower(runes[i+1]) {
		return false
	}
	plural := runes[i+1] == 's' && (i+2 == len(runes) || !unicode.IsLower(runes[i+2]))
	return !plural
}

func alphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// Fold drops case and punctuation.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if !alphanumeric(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// Noun folds a name and makes it singular: "user-mails" gives "usermail".
func Noun(name string) string {
	known, ok := nouns.Load(name)
	if !ok {
		known, _ = nouns.LoadOrStore(name, nounOf(name))
	}
	return known.(string)
}

// nouns remembers Noun's answers: flect tries some hundred rules on each word, and a spec has few names.
var nouns sync.Map

func nounOf(name string) string {
	parts := Split(name)
	if len(parts) == 0 {
		return ""
	}
	last := parts[len(parts)-1]
	singular := flect.Singularize(last)
	// flect garbles the words that it takes for acronyms, such as "ids".
	if singular != strings.ToLower(singular) {
		singular = strings.TrimSuffix(last, "s")
	}
	parts[len(parts)-1] = singular
	return strings.Join(parts, "")
}

// Plural reports whether a name ends in a plural.
func Plural(name string) bool { return Noun(name) != Fold(name) }

// Set is a vocabulary of folded words.
type Set map[string]bool

// NewSet makes a vocabulary of the words in a text.
func NewSet(text string) Set {
	set := Set{}
	for word := range strings.FieldsSeq(text) {
		set[word] = true
	}
	return set
}

// Has reports whether the whole name, folded, is in the set.
func (s Set) Has(name string) bool { return s[Fold(name)] }

// In reports whether one word of the name, or two that follow each other, is in the set.
func (s Set) In(name string) bool {
	parts := Split(name)
	for i := 1; i < len(parts); i++ {
		if s[parts[i-1]+parts[i]] {
			return true
		}
	}
	return slices.ContainsFunc(parts, func(word string) bool { return s[word] })
}

// Starts reports whether the name's first word is in the set.
func (s Set) Starts(name string) bool {
	parts := Split(name)
	return len(parts) > 0 && s[parts[0]]
}

// Ends reports whether the name's last word is in the set.
func (s Set) Ends(name string) bool {
	parts := Split(name)
	return len(parts) > 0 && s[parts[len(parts)-1]]
}
