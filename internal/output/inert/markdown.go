package inert

import (
	"regexp"
	"strings"
)

var (
	// markup finds a word that Markdown, or GitHub on top of it, could turn
	// into a tag, link, mention, emoji or formula. A backslash does not stop
	// the last four, so such a word is set as code.
	markup = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~#@$]|:.|(?i:www\\.|gh-\\d)")
	// blockMark finds a word that opens a list or a rule at the start of a line.
	blockMark = regexp.MustCompile(`^([-+=]+|\d+[.)])$`)
)

// Markdown returns s as one line of Markdown that shows as the text it is.
func Markdown(s string) string {
	words := strings.FieldsFunc(Line(s), func(r rune) bool { return r == ' ' })
	for i, word := range words {
		if markup.MatchString(word) || i == 0 && blockMark.MatchString(word) {
			words[i] = Code(word)
		}
	}
	return strings.Join(words, " ")
}

// Code returns s as a Markdown code span.
func Code(s string) string {
	s = Line(s)
	ticks := backticks(s, 1)
	if len(ticks) > 1 || s == "" {
		s = " " + s + " "
	}
	return ticks + s + ticks
}

// Fence returns a fenced Markdown block that nothing in text can close. The
// text must have passed through Line, Block or Shell.
func Fence(language, text string) string {
	ticks := backticks(text, 3)
	return ticks + language + "\n" + text + "\n" + ticks
}

// backticks returns a run longer than any in s, and at least least long.
func backticks(s string, least int) string {
	run := 0
	for _, c := range []byte(s) {
		if run++; c != '`' {
			run = 0
		}
		least = max(least, run+1)
	}
	return strings.Repeat("`", least)
}
