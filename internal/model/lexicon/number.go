package lexicon

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// Singular returns the plural of a name that surely ends in a countable noun in
// the singular: "book-categories" is not one, and "book-category" gives "categories".
func Singular(name string) (plural string, ok bool) {
	parts := words.Split(name)
	if len(parts) == 0 || slices.ContainsFunc(parts, notNaming) || Verb(name) || Reading(name) || CRUD(name) {
		return "", false
	}
	last := parts[len(parts)-1]
	isVerb := vocabulary.Language.Verb[last] || vocabulary.Language.ReadingVerb[last] || last == "list"
	if !english(last) || vocabulary.Language.Uncountable[last] || isVerb || inflected(last) {
		return "", false
	}
	if _, foreign := Pinyin(name); foreign {
		return "", false
	}
	plural = words.PluralOf(last)
	return plural, plural != last && !words.Plural(last)
}

// notNaming spots what makes a name a phrase, as in by-name and terms-of-use.
func notNaming(word string) bool {
	return vocabulary.Language.Qualifier[word] || Plural(word)
}

// Plural reports whether a name ends in a regular or a well-known irregular plural.
func Plural(name string) bool {
	parts := words.Split(name)
	if len(parts) == 0 {
		return false
	}
	last := parts[len(parts)-1]
	return !hasSuffix(last, "ss", "us", "is") && (strings.HasSuffix(last, "s") || last == "people" || last == "children")
}

// english rules out acronyms, numbered words and other scripts.
func english(word string) bool {
	if len(word) < 3 || strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' }) {
		return false
	}
	if len(word) == 3 {
		return vocabulary.Language.ShortNoun[word]
	}
	return strings.ContainsAny(word, "aeiouy") && !vocabulary.Language.Abbreviation[word]
}

// inflected spots participles, adjectives and adverbs by their endings, and words
// that end as plurals of other languages do.
func inflected(word string) bool {
	if vocabulary.Language.Noun[word] {
		return false
	}
	return hasSuffix(word, "ing", "ed", "al", "ic", "ive", "ous", "able", "ible", "ful", "less", "ly", "est", "ware", "ness", "is", "us", "id", "a", "i", "en")
}

func hasSuffix(word string, suffixes ...string) bool {
	return slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(word, suffix) })
}
