// Package lexicon judges names: their letter case, and what kind of words they
// are made of. The second is a guess, so each function answers yes only where
// it is sure, and says nothing about a word that it does not know.
package lexicon

import (
	"strings"
	"unicode"
)

// The ways of joining words into a name.
const (
	Camel      = "camel"
	Snake      = "snake"
	Kebab      = "kebab"
	Pascal     = "pascal"
	UpperSnake = "upper-snake"
	// Lower forbids capitals, and leaves the separator open.
	Lower = "lower"
)

// Cases are the styles that FitsCase knows.
var Cases = []string{Camel, Snake, Kebab, Pascal, UpperSnake, Lower}

// FitsCase reports whether a name is written in a style. Marks around the name
// (_links, $ref, @type, ids[]) are no part of it, the parts of a dotted or
// bracketed name (owner.id, page[size]) are judged one by one, and digits and
// letters without case fit every style. So does a run of capitals in camel
// case (imageURL), and any name where the style is not one of Cases.
func FitsCase(name, style string) bool {
	for part := range strings.FieldsFuncSeq(name, func(r rune) bool { return strings.ContainsRune(".[]:/", r) }) {
		part = strings.TrimFunc(part, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		if part != "" && !fits(part, style) {
			return false
		}
	}
	return true
}

func fits(name, style string) bool {
	first := []rune(name)[0]
	capitals := strings.ContainsFunc(name, unicode.IsUpper)
	switch style {
	case Camel:
		return !unicode.IsUpper(first) && !strings.ContainsAny(name, "_- ")
	case Pascal:
		return !unicode.IsLower(first) && !strings.ContainsAny(name, "_- ")
	case Snake:
		return !capitals && !strings.ContainsAny(name, "- ")
	case Kebab:
		return !capitals && !strings.ContainsAny(name, "_ ")
	case UpperSnake:
		return !strings.ContainsFunc(name, unicode.IsLower) && !strings.ContainsAny(name, "- ")
	case Lower:
		return !capitals
	}
	return true
}

// CaseName spells a style in itself, for messages: "snake_case".
func CaseName(style string) string {
	switch style {
	case Camel:
		return "camelCase"
	case Pascal:
		return "PascalCase"
	case Snake:
		return "snake_case"
	case Kebab:
		return "kebab-case"
	case UpperSnake:
		return "UPPER_SNAKE_CASE"
	}
	return "lower case"
}
