// Package words takes identifiers apart, so that bookId, book_id and BookID
// can be recognised as one name.
package words

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Split returns the words of an identifier or a sentence, in lower case.
func Split(name string) []string { return slices.Collect(each(name)) }

func each(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		start, previous := -1, ' '
		for i, r := range name {
			if start >= 0 && (!alphanumeric(r) || unicode.IsUpper(r) && startsWord(previous, name[i+utf8.RuneLen(r):])) {
				if !yield(strings.ToLower(name[start:i])) {
					return
				}
				start = -1
			}
			if previous = r; start < 0 && alphanumeric(r) {
				start = i
			}
		}
		if start >= 0 {
			yield(strings.ToLower(name[start:]))
		}
	}
}

// startsWord judges a capital by what stands around it. It finds the humps of bookId and HTTPServer, but none in IDs.
func startsWord(previous rune, rest string) bool {
	next, size := utf8.DecodeRuneInString(rest)
	beyond, _ := utf8.DecodeRuneInString(rest[size:])
	plural := next == 's' && !unicode.IsLower(beyond)
	return !unicode.IsUpper(previous) || unicode.IsLower(next) && !plural
}

func alphanumeric(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9'
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r)
}

// shortName is the room that a folded name gets on the stack.
const shortName = 48

// Fold drops case and punctuation.
func Fold(name string) string {
	if folded := appendFolded(make([]byte, 0, shortName), name); string(folded) != name {
		return string(folded)
	}
	return name
}

// FoldsTo reports whether Fold(name) is folded.
func FoldsTo(name, folded string) bool {
	for _, r := range name {
		if !alphanumeric(r) {
			continue
		}
		want, size := utf8.DecodeRuneInString(folded)
		if folded = folded[size:]; unicode.ToLower(r) != want {
			return false
		}
	}
	return folded == ""
}

func appendFolded(folded []byte, name string) []byte {
	for _, r := range name {
		if alphanumeric(r) {
			folded = utf8.AppendRune(folded, unicode.ToLower(r))
		}
	}
	return folded
}

// Count puts a number before a regular noun: "1 item", "2 properties".
func Count(n int, noun string) string {
	if stem, ok := strings.CutSuffix(noun, "ty"); ok && n != 1 {
		noun = stem + "ties"
	} else if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Either joins words as "a, b or c".
func Either(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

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

// UnmarshalText reads words that white space separates.
func (s *Set) UnmarshalText(text []byte) error {
	*s = NewSet(string(text))
	return nil
}

// Has reports whether the whole name, folded, is in the set.
func (s Set) Has(name string) bool { return s[string(appendFolded(make([]byte, 0, shortName), name))] }

// In reports whether one word of the name, or two that follow each other, is in the set.
// Chinese has no spaces, so there any run of characters counts as a word.
func (s Set) In(name string) bool {
	previous := ""
	for word := range each(name) {
		if s[word] || s[previous+word] || s.inChinese(word) {
			return true
		}
		previous = word
	}
	return false
}

func (s Set) inChinese(text string) bool {
	if !strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Han, r) }) {
		return false
	}
	for word := range s {
		if word[0] >= utf8.RuneSelf && strings.Contains(text, word) {
			return true
		}
	}
	return false
}

// Starts reports whether the name's first word is in the set.
func (s Set) Starts(name string) bool {
	for word := range each(name) {
		return s[word]
	}
	return false
}

// Ends reports whether the name's last word is in the set.
func (s Set) Ends(name string) bool {
	last := ""
	for word := range each(name) {
		last = word
	}
	return s[last]
}
