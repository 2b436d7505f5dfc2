package lexicon

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

var (
	// uncountable nouns name many things without a plural.
	uncountable = words.NewSet(`
		access admin advice aircraft analytics api audio audit auth baggage cache cargo cash catalog catalogue cattle
		chassis compliance config content crew data documentation equipment evidence feedback firmware food freight
		furniture hardware health help history home homework info information infrastructure insurance intelligence inventory
		knowledge library luggage maintenance malware management media merchandise metadata middleware money music news oauth people
		personnel police portfolio progress proxy queue registry research scim series software staff stats status stock
		storage support telemetry traffic transport trash usage video weather wishlist work`)
	// qualifiers narrow a collection or pick from it; they do not name one.
	qualifiers = words.NewSet(`
		active after all any async at available batch before beta between bulk by current custom default detail details
		external first for from full global id in inbound internal last latest live local long me meta mine my near new next of old on
		open outbound own per popular previous private public random raw recent related rest self short similar simple since single static
		sync test to top until via web with without`)
)

// Singular returns the plural of a name that surely ends in a countable noun in
// the singular: "book-categories" is not one, and "book-category" gives "categories".
func Singular(name string) (plural string, ok bool) {
	parts := words.Split(name)
	if len(parts) == 0 || slices.ContainsFunc(parts, notNaming) || Verb(name) || Reading(name) || CRUD(name) {
		return "", false
	}
	last := parts[len(parts)-1]
	if !english(last) || uncountable[last] || verbs[last] || readingVerbs[last] || last == "list" || inflected(last) {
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
	return qualifiers[word] || Plural(word)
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
		return shortNouns[word]
	}
	return strings.ContainsAny(word, "aeiouy") && !abbreviations[word]
}

var shortNouns = words.NewSet("app bid bot box bug car cat day dog fee job key map pet pod row tag tax toy")

// inflected spots participles, adjectives and adverbs by their endings, and words
// that end as plurals of other languages do.
func inflected(word string) bool {
	if nouns[word] {
		return false
	}
	return hasSuffix(word, "ing", "ed", "al", "ic", "ive", "ous", "able", "ible", "ful", "less", "ly", "est", "ware", "ness", "is", "us", "id", "a", "i", "en")
}

func hasSuffix(word string, suffixes ...string) bool {
	return slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(word, suffix) })
}
