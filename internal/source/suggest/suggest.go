// Package suggest finds what a mistyped word was meant to be.
package suggest

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const (
	maxEdits = 3
	// minPart is the shortest text that counts as part of a longer one.
	minPart = 4
)

// Closest returns the choice that word most likely stands for: one that is a
// few edits away or, failing that, one that contains it or that it starts
// with. Case, "-" and "_" make no difference. The earlier choice wins a tie.
func Closest(word string, choices []string) (string, bool) {
	if choice, ok := best(word, choices, typo); ok {
		return choice, true
	}
	return best(word, choices, part)
}

// Hint is the tail of an error message: `; did you mean "x"?`, or nothing.
func Hint(word string, choices []string) string {
	choice, ok := Closest(word, choices)
	if !ok {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", choice)
}

func best(word string, choices []string, distance func(word, choice string) (int, bool)) (string, bool) {
	word = fold(word)
	winner, least, found := "", 0, false
	for _, choice := range choices {
		if d, near := distance(word, fold(choice)); near && (!found || d < least) {
			winner, least, found = choice, d, true
		}
	}
	return winner, found
}

func typo(word, choice string) (int, bool) {
	length := utf8.RuneCountInString(word)
	if length == 0 || max(len(word)-len(choice), len(choice)-len(word)) > maxEdits*utf8.UTFMax {
		return 0, false
	}
	edits := levenshtein.ComputeDistance(word, choice)
	if edits == 2 && slices.Equal(letters(word), letters(choice)) {
		edits = 1 // Two letters swapped are one slip.
	}
	return edits, edits < length && edits <= min(maxEdits, max(1, length/3))
}

func part(word, choice string) (int, bool) {
	if len(word) >= minPart && strings.Contains(choice, word) {
		return len(choice) - len(word), true
	}
	return len(word) - len(choice), len(choice) >= minPart && strings.HasPrefix(word, choice)
}

func letters(word string) []rune {
	return slices.Sorted(slices.Values([]rune(word)))
}

func fold(word string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' {
			return -1
		}
		return unicode.ToLower(r)
	}, word)
}
