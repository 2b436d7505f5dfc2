package evidence

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/client/secret"
)

// word is one argument on a shell line: text, with variables in it.
type word []secret.Piece

func literal(text string) word       { return word{{Text: text}} }
func variable(expansion string) word { return word{{Expansion: expansion}} }

func (w word) hasSecret() bool {
	return slices.ContainsFunc(w, func(p secret.Piece) bool { return p.Expansion != "" })
}

// text leaves out the variables.
func (w word) text() string {
	var text strings.Builder
	for _, p := range w {
		text.WriteString(p.Text)
	}
	return text.String()
}

// quote writes the word in the plainest way that a shell reads back exactly.
func (w word) quote() string {
	text := w.text()
	switch {
	case !isPrintable(text):
		return `"$(` + w.printf() + `)"`
	case !w.hasSecret():
		return quoteText(text)
	case !strings.ContainsAny(text, "\"$`\\!") && !commandsLog(text):
		return w.doubleQuoted()
	}
	var quoted strings.Builder
	for _, p := range w {
		if p.Expansion != "" {
			quoted.WriteString(word{p}.doubleQuoted())
		} else {
			quoted.WriteString(singleQuoted(p.Text))
		}
	}
	return quoted.String()
}

// doubleQuoted takes a word whose text has nothing that double quotes leave special.
func (w word) doubleQuoted() string {
	var quoted strings.Builder
	for i, p := range w {
		// zsh reads a "[" or ":" after a bare name as a subscript or a modifier.
		ends := i+1 == len(w) || strings.IndexAny(w[i+1].Text, " &;/,") == 0
		switch {
		case p.Expansion == "":
			quoted.WriteString(p.Text)
		case ends && !strings.Contains(p.Expansion, "#"):
			quoted.WriteString("$" + p.Expansion)
		default:
			quoted.WriteString("${" + p.Expansion + "}")
		}
	}
	return `"` + quoted.String() + `"`
}

func quoteText(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789%+,-./:@_"
	if text != "" && strings.Trim(text, plain) == "" && !commandsLog(text) {
		return text
	}
	return singleQuoted(text)
}

// commandsLog is true of text that GitHub Actions, Azure Pipelines or TeamCity might take for a command.
func commandsLog(text string) bool {
	return strings.Contains(text, "::") || strings.Contains(text, "##")
}

// singleQuoted parts each "::" and "##" with an empty pair of quotes.
func singleQuoted(text string) string {
	quoted := []byte{'\''}
	for i := range len(text) {
		c := text[i]
		if c == '\'' {
			quoted = append(quoted, `'\''`...)
			continue
		}
		if (c == ':' || c == '#') && i > 0 && text[i-1] == c {
			quoted = append(quoted, `''`...)
		}
		quoted = append(quoted, c)
	}
	return string(append(quoted, '\''))
}

// printf is a command that prints the word, whatever bytes it has.
func (w word) printf() string {
	var format, arguments strings.Builder
	for _, p := range w {
		if p.Expansion != "" {
			format.WriteString("%s")
			arguments.WriteString(" " + word{p}.doubleQuoted())
		}
		writeFormat(&format, p.Text)
	}
	return "printf " + singleQuoted(format.String()) + arguments.String()
}

func writeFormat(format *strings.Builder, text string) {
	for text != "" {
		_, size := utf8.DecodeRuneInString(text)
		character := text[:size]
		switch escape := strings.Index("\n\r\t\\", character); {
		case escape >= 0:
			format.WriteString(`\` + `nrt\`[escape:escape+1])
		case character == "%":
			format.WriteString("%%")
		case isPrintable(character) && (character != "-" || format.Len() > 0): // a leading dash would be an option
			format.WriteString(character)
		default:
			for _, b := range []byte(character) {
				fmt.Fprintf(format, `\%03o`, b)
			}
		}
		text = text[size:]
	}
}

// isPrintable is true of text that survives being shown and copied.
func isPrintable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r == utf8.RuneError || !unicode.IsPrint(r) })
}
