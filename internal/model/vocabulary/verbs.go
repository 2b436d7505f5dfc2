package vocabulary

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/apiconform/apiconform/internal/words"
)

// Sense is what a verb says about an operation. The empty Sense is that of any other word.
type Sense string

// The senses. verbs.yaml explains them.
const (
	Read    Sense = "read"
	View    Sense = "view"
	Create  Sense = "create"
	Save    Sense = "save"
	Update  Sense = "update"
	Delete  Sense = "delete"
	Bulk    Sense = "bulk"
	Action  Sense = "action"
	Far     Sense = "far"
	Outward Sense = "outward"
	Session Sense = "session"
)

// Reads reports a verb of reading.
func (s Sense) Reads() bool { return s == Read || s == View }

// Writes reports any other verb.
func (s Sense) Writes() bool { return s != "" && !s.Reads() }

// Grammar has the verbs, and the words that stand around them.
var Grammar = load[struct {
	Senses                                    map[Sense]words.Set
	Nouns, Fillers, Participles, Conjunctions words.Set
	Articles, Prepositions, Stores            words.Set
	Opposites, Abbreviations                  map[string]string
}]("verbs.yaml")

// Term is one word of a text.
type Term struct {
	// Word is as the text has it, in lower case.
	Word  string
	Sense Sense
	// Ambiguous is set for a verb that may be a noun here: an import, the updates.
	Ambiguous bool
	// Inflected is set for a verb in the third person, which is spelt like a plural.
	Inflected bool
}

// Verbs finds the verbs in a text.
type Verbs struct {
	senses map[string]Sense
	nouns  words.Set
}

// NewVerbs returns the built-in verbs and a user's own, by the name of their sense, which go first.
func NewVerbs(own map[string][]string) *Verbs {
	v := &Verbs{senses: map[string]Sense{}, nouns: maps.Clone(Grammar.Nouns)}
	for sense, set := range Grammar.Senses {
		for word := range set {
			v.senses[word] = sense
		}
	}
	for sense, list := range own {
		for _, word := range list {
			v.senses[words.Fold(word)] = Sense(sense)
			delete(v.nouns, words.Fold(word))
		}
	}
	return v
}

// Scan splits an identifier or a sentence into terms.
func (v *Verbs) Scan(text string) []Term {
	var terms []Term
	parts := words.Split(text)
	for i := 0; i < len(parts); i++ {
		switch {
		case strings.ContainsFunc(parts[i], isHan):
			terms = append(terms, v.segment([]rune(parts[i]))...)
		case i+1 < len(parts) && v.phrasal(parts[i], parts[i+1]).Sense != "":
			terms = append(terms, v.phrasal(parts[i], parts[i+1]))
			i++
		default:
			terms = append(terms, v.english(parts[i])...)
		}
	}
	return terms
}

func isHan(r rune) bool { return unicode.Is(unicode.Han, r) }

func (v *Verbs) term(word string) Term {
	return Term{Word: word, Sense: v.senses[word], Ambiguous: v.nouns[word]}
}

// phrasal looks up a verb of two words: "log out", "signs off".
func (v *Verbs) phrasal(first, second string) Term {
	if t := v.term(first + second); t.Sense != "" {
		return t
	}
	return v.term(strings.TrimSuffix(first, "s") + second)
}

func (v *Verbs) english(word string) []Term {
	if t := v.term(word); t.Sense != "" {
		return []Term{t}
	}
	for _, ending := range [][2]string{{"s", ""}, {"es", ""}, {"ies", "y"}} {
		if stem, ok := strings.CutSuffix(word, ending[0]); ok && v.senses[stem+ending[1]] != "" {
			t := v.term(stem + ending[1])
			t.Word, t.Inflected = word, true
			return []Term{t}
		}
	}
	// Paths run words together: deleteuser. Shorter verbs begin too many nouns, as in address and delta.
	const shortestVerb, shortestNoun = 6, 3
	if stem, ok := strings.CutSuffix(word, "all"); ok && v.term(stem).Sense.Writes() && !v.term(stem).Ambiguous {
		return []Term{v.term(stem), {Word: "all"}}
	}
	for n := range len(word) {
		t, rest := v.term(word[:n]), word[n:]
		if t.Sense.Writes() && !t.Ambiguous && (Grammar.Stores[rest] || n >= shortestVerb && len(rest) >= shortestNoun && !isSuffix(rest)) {
			return []Term{t, {Word: rest}}
		}
	}
	return []Term{{Word: word}}
}

// isSuffix reports what makes another word of a verb: "createdat", "publishers", "confirmation".
func isSuffix(rest string) bool {
	return slices.ContainsFunc([]string{"dat", "dby", "don", "dsince", "ed", "er", "rs", "or", "ing", "ion", "ation", "able", "ment", "ance", "al", "l"},
		func(suffix string) bool { return strings.HasPrefix(rest, suffix) })
}

// segment splits Chinese, which has no spaces, by the longest known word at each place.
func (v *Verbs) segment(text []rune) []Term {
	const longestWord = 6
	var terms []Term
	adjective := false
	for len(text) > 0 {
		n := min(len(text), longestWord)
		if !isHan(text[0]) {
			if n = slices.IndexFunc(text, isHan); n < 0 {
				n = len(text)
			}
		}
		for isHan(text[0]) && n > 1 && !v.knows(string(text[:n])) {
			n--
		}
		t := v.term(string(text[:n]))
		if adjective {
			t.Sense = ""
		}
		terms, text, adjective = append(terms, t), text[n:], Grammar.Participles[t.Word]
	}
	return terms
}

func (v *Verbs) knows(word string) bool {
	return v.senses[word] != "" || Grammar.Participles[word] || Grammar.Conjunctions[word]
}

// Opposite reports whether one verb takes back the other.
func Opposite(a, b string) bool {
	return a != "" && b != "" && (Grammar.Opposites[a] == b || Grammar.Opposites[b] == a)
}
