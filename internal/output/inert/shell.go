package inert

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// quoting is the state of a POSIX shell's reader.
type quoting int

const (
	bare quoting = iota
	singleQuoted
	doubleQuoted
	dollarQuoted
)

// Shell returns a command that a POSIX shell reads as it reads the given one,
// and that is harmless to show. An active character becomes a call of printf,
// and a log command is split by empty quotes.
//
// A line break inside quotes stays, since command substitution would drop it;
// the next line then starts with empty quotes, so it commands no runner.
func Shell(command string) string {
	if plain(command, "") {
		return command
	}
	w := shellWriter{nesting: []quoting{bare}}
	for command != "" {
		command = command[w.next(command):]
	}
	return w.out.String()
}

type shellWriter struct {
	out strings.Builder
	// nesting holds the open quotes and substitutions, innermost last.
	nesting []quoting
}

func (w *shellWriter) state() quoting { return w.nesting[len(w.nesting)-1] }

// next rewrites the start of s, and returns how many bytes it took.
func (w *shellWriter) next(s string) int {
	r, size := utf8.DecodeRuneInString(s)
	switch {
	case r == '\\' && w.state() != singleQuoted && len(s) > 1:
		return w.backslash(s)
	case r == '\n' && w.state() != dollarQuoted:
		w.out.WriteString("\n" + w.emptyQuotes())
	case r == '\t' && w.state() == bare:
		w.out.WriteByte(' ')
	case invalid(r, size) || active(r):
		w.spell(s[:size])
	case opensCommand(s):
		w.out.WriteString(s[:1] + w.emptyQuotes())
	default:
		size = max(size, w.track(s))
		w.out.WriteString(s[:size])
	}
	return size
}

func (w *shellWriter) backslash(s string) int {
	r, size := utf8.DecodeRuneInString(s[1:])
	if r == '\n' && w.state() != dollarQuoted {
		return 2 // A continued line is joined.
	}
	if !invalid(r, size) && !active(r) && !opensCommand(s[1:]) {
		w.out.WriteString(s[:1+size])
		return 1 + size
	}
	// What follows is about to be rewritten. In quotes, a backslash before it
	// stands for itself.
	if w.state() != bare {
		w.out.WriteString(`\\`)
		return 1
	}
	w.spell(s[1 : 1+size])
	return 1 + size
}

// track follows a quote or substitution that opens or closes at the start of
// s, and returns the length of its mark.
func (w *shellWriter) track(s string) int {
	state := w.state()
	expands := state == bare || state == doubleQuoted
	switch {
	case s[0] == '\'' && !expands, s[0] == '"' && state == doubleQuoted, s[0] == ')' && state == bare && len(w.nesting) > 1:
		w.nesting = w.nesting[:len(w.nesting)-1]
	case expands && strings.HasPrefix(s, "$("):
		w.nesting = append(w.nesting, bare)
		return 2
	case state == bare && strings.HasPrefix(s, "$'"):
		w.nesting = append(w.nesting, dollarQuoted)
		return 2
	case state == bare && s[0] == '\'':
		w.nesting = append(w.nesting, singleQuoted)
	case state == bare && s[0] == '"':
		w.nesting = append(w.nesting, doubleQuoted)
	}
	return 1
}

func (w *shellWriter) emptyQuotes() string {
	switch w.state() {
	case doubleQuoted:
		return `""`
	case dollarQuoted:
		return `'$'`
	}
	return `''`
}

// spell writes raw bytes in octal.
func (w *shellWriter) spell(raw string) {
	var octal strings.Builder
	for _, c := range []byte(raw) {
		fmt.Fprintf(&octal, `\%03o`, c)
	}
	call := "$(printf '" + octal.String() + "')"
	switch w.state() {
	case bare:
		w.out.WriteString(`"` + call + `"`)
	case singleQuoted:
		w.out.WriteString(`'"` + call + `"'`)
	case doubleQuoted:
		w.out.WriteString(call)
	case dollarQuoted:
		w.out.WriteString(octal.String())
	}
}
