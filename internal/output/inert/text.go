// Package inert makes text from a spec or a response harmless to show: it
// cannot drive a terminal, reorder a line, void an XML file or command a CI
// runner. Other text, in any script, passes unchanged.
package inert

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Line returns s on one line, with active characters spelt out ("\x1b") and
// log commands broken by a space.
func Line(s string) string { return breakColons(spell(s, "")) }

// Block is Line for text that keeps its line breaks and tabs.
func Block(s string) string {
	lines := strings.Split(spell(strings.ReplaceAll(s, "\r\n", "\n"), "\n\t"), "\n")
	for i, line := range lines {
		lines[i] = breakColons(line)
	}
	return strings.Join(lines, "\n")
}

// breakColons splits a "::" that starts a line, after any indent: GitHub takes
// such a line as a command.
func breakColons(line string) string {
	if strings.HasPrefix(strings.TrimSpace(line), "::") {
		return strings.Replace(line, "::", ": :", 1)
	}
	return line
}

// JSON returns an encoded document with the same value, in which active
// characters and log commands are written as \u escapes.
func JSON(doc string) string {
	if plain(doc, "\n") {
		return doc
	}
	var b strings.Builder
	for i, r := range doc {
		if r != '\n' && active(r) || opensCommand(doc[i:]) {
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&b, `\u%04x`, unit)
			}
			continue
		}
		b.WriteRune(r)
	}
	return b.String()
}

func spell(s, keep string) string {
	if plain(s, keep) {
		return s
	}
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case invalid(r, size):
			fmt.Fprintf(&b, `\x%02x`, s[0])
		case active(r) && !strings.ContainsRune(keep, r):
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		case opensCommand(s):
			b.WriteString(s[:1] + " ")
		default:
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// plain reports whether s can be shown as it is.
func plain(s, keep string) bool {
	for i := 0; i < len(s); {
		if c := s[i]; c >= ' ' && c <= '~' && c != '#' && c != '[' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if invalid(r, size) || active(r) && !strings.ContainsRune(keep, r) || opensCommand(s[i:]) {
			return false
		}
		i += size
	}
	return true
}

func invalid(r rune, size int) bool { return r == utf8.RuneError && size == 1 }

// active reports whether r acts on its reader, or is forbidden in XML.
// GitLab's section markers need a CR and an ESC, so they end here too.
func active(r rune) bool {
	switch r {
	case '\u2028', '\u2029', '\ufffe', '\uffff':
		return true
	}
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.Is(unicode.Bidi_Control, r)
}

// opensCommand reports whether s starts with a command that CI systems obey
// anywhere in a line: "##[", "##vso[", "##teamcity[", or the marker by which
// a JUnit file has Jenkins and GitLab publish a local file.
func opensCommand(s string) bool {
	if rest, ok := strings.CutPrefix(s, "##"); ok {
		return strings.HasPrefix(strings.TrimLeftFunc(rest, unicode.IsLetter), "[")
	}
	return strings.HasPrefix(s, "[[ATTACHMENT|")
}
