package lexicon

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// phrase returns the words of a name, without a leading batch or bulk.
func phrase(name string) []string {
	parts := words.Split(name)
	if len(parts) > 1 && vocabulary.Operations.Batch[parts[0]] {
		return parts[1:]
	}
	return parts
}

func leads(name string, set words.Set) bool {
	parts := phrase(name)
	return len(parts) > 0 && set[parts[0]] && !vocabulary.Language.Compound.Has(name)
}

// Verb reports whether a name surely asks for a change: "cancel", "send-mail".
// A word that is a noun as well, such as "export", does not count.
func Verb(name string) bool {
	mayBeNoun := leads(name, vocabulary.Language.Attributive) || vocabulary.Language.Attribute.Ends(name)
	return leads(name, vocabulary.Language.Verb) && (len(phrase(name)) == 1 || !mayBeNoun)
}

// Reading reports whether a name begins with a verb that asks for an answer: "search", "getUser".
func Reading(name string) bool { return leads(name, vocabulary.Language.ReadingVerb) }

// MayBeVerb reports whether a name can be read as a verb, as "archive" can.
func MayBeVerb(name string) bool {
	return Verb(name) || Reading(name) || len(phrase(name)) == 1 && leads(name, vocabulary.Language.VerbOrNoun)
}

// Noun reports whether a name is surely a noun: "status", "publication", "payment-state".
func Noun(name string) bool {
	parts := words.Split(name)
	return len(parts) > 0 && !slices.ContainsFunc(parts, func(word string) bool {
		// A very long word is several, run together.
		derived := english(word) && len(word) > 6 && len(word) < 17 && hasSuffix(word, "tion", "sion", "ment", "ity", "ness", "ance", "ence")
		return vocabulary.Language.VerbOrNoun[word] || vocabulary.Language.VerbLikeNoun[strings.TrimPrefix(word, "un")] || !vocabulary.Language.Noun[word] && !derived
	})
}

// CRUD reports whether a name says what an HTTP method should: "get-users", "user-delete", "update".
// "updates", "add-ons" and "software-update" do not.
func CRUD(name string) bool {
	parts := phrase(name)
	switch {
	case len(parts) == 0 || vocabulary.Language.Compound.Has(name):
		return false
	case vocabulary.Language.ReadingVerb[parts[0]] && vocabulary.Language.CRUDVerb[parts[0]]:
		return true
	case vocabulary.Language.CRUDVerb[parts[0]] || vocabulary.Language.CRUDNoun[parts[0]]:
		return !vocabulary.Language.Attribute.Ends(name)
	}
	return len(parts) == 2 && vocabulary.Language.CRUDVerb[parts[1]] && !vocabulary.Language.Qualifier[parts[0]] && !vocabulary.Language.Modifier[parts[0]]
}

// Vague reports whether a name could stand for any collection: "objects", but not "object-stores".
func Vague(name string) bool { return vocabulary.Language.Vague.Has(name) }
