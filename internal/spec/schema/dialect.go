package schema

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Class bodies for what ECMA-262 and Go define differently.
const (
	spaces    = `\t-\r \x{a0}\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`
	nonSpaces = `\x{0}-\x{8}\x{e}-\x{1f}!-\x{9f}\x{a1}-\x{167f}\x{1681}-\x{1fff}\x{200b}-\x{2027}\x{202a}-\x{202e}` +
		`\x{2030}-\x{205e}\x{2060}-\x{2fff}\x{3001}-\x{fefe}\x{ff00}-\x{10ffff}`
	lineEnds = `\n\r\x{2028}\x{2029}`
	anyRune  = `\x{0}-\x{10ffff}`
)

var (
	// regexLiteral is a JavaScript literal pasted with its slashes. Taken at its word, it matches nothing.
	regexLiteral = regexp.MustCompile(`(?s)^/(\^.*|.*[^\\]\$)/([gimsuy]*)$`)
	dotAllFlag   = regexp.MustCompile(`\(\?[a-z]*s[a-z]*[:)]`)
	posixClass   = regexp.MustCompile(`^\[:\^?[a-z]+:\]`)
	codePoint    = regexp.MustCompile(`^\\(?:u([0-9a-fA-F]{4})|[ux]\{([0-9a-fA-F]{1,6})\}|x([0-9a-fA-F]{2})|U([0-9a-fA-F]{8}))`)
	propertyName = regexp.MustCompile(`^\\[pP](?:\{(?:Is|Script=|sc=|gc=|General_Category=)?([\w ]+)\}|([A-Z]))`)
	classEscape  = regexp.MustCompile(`^\\[dDwWsSpP]`)
)

// javaClasses are the names that Java gives to POSIX classes.
var javaClasses = map[string]string{
	"Alpha": "alpha", "Alnum": "alnum", "ASCII": "ascii", "Blank": "blank", "Cntrl": "cntrl", "Digit": "digit",
	"Graph": "graph", "Lower": "lower", "Print": "print", "Punct": "punct", "Space": "space", "Upper": "upper",
	"XDigit": "xdigit",
}

// translator rewrites a pattern so that both engines read it as ECMA-262 would.
type translator struct {
	rest    string
	out     strings.Builder
	inClass bool
	// afterSet is true just after \d and the like, where a hyphen starts no range.
	afterSet bool
	dotAll   bool
	halves   bool
}

func translate(src string) (portable string, halves bool, err error) {
	if literal := regexLiteral.FindStringSubmatch(src); literal != nil {
		src = literal[1]
		if strings.Contains(literal[2], "i") {
			src = "(?i)" + src
		}
	}
	t := translator{rest: src, dotAll: dotAllFlag.MatchString(src)}
	for t.rest != "" {
		afterSet := t.afterSet
		t.afterSet = false
		switch {
		case t.rest[0] == '\\':
			t.escape()
		case t.inClass && strings.HasPrefix(t.rest, "&&["):
			return "", false, errors.New("a class intersection means different things in different engines")
		case t.inClass:
			t.member(afterSet)
		default:
			t.atom()
		}
	}
	return t.out.String(), t.halves, nil
}

// replace consumes n bytes and writes text in their place.
func (t *translator) replace(n int, text string) {
	t.out.WriteString(text)
	t.rest = t.rest[n:]
}

func (t *translator) keep(n int) { t.replace(n, t.rest[:n]) }

func (t *translator) replaceWithSet(n int, body string) {
	if !t.inClass {
		body = "[" + body + "]"
	}
	t.replace(n, body)
	t.afterSet = true
}

func (t *translator) atom() {
	switch {
	case strings.HasPrefix(t.rest, "[^]"):
		t.replaceWithSet(3, anyRune)
	case strings.HasPrefix(t.rest, "[]") && !strings.Contains(t.rest[2:], "]"):
		t.replaceWithSet(2, "^"+anyRune)
	case strings.HasPrefix(t.rest, "[]"):
		t.inClass = true
		t.replace(2, `[\]`)
	case t.rest[0] == '[':
		t.inClass = true
		t.keep(1)
	case t.rest[0] == '.' && !t.dotAll:
		t.replaceWithSet(1, "^"+lineEnds)
	default:
		t.keep(1)
	}
}

func (t *translator) member(afterSet bool) {
	switch c := t.rest[0]; {
	case c == ']':
		t.inClass = false
		t.keep(1)
	case c == '[' && posixClass.MatchString(t.rest):
		t.keep(len(posixClass.FindString(t.rest)))
		t.afterSet = true
	case c == '[', c == '-' && (afterSet || classEscape.MatchString(t.rest[1:])):
		t.replace(1, `\`+t.rest[:1])
	default:
		t.keep(1)
	}
}

func (t *translator) escape() {
	if r, n := leadingCodePoint(t.rest); n > 0 {
		t.codePoint(r, n)
		return
	}
	if name := propertyName.FindStringSubmatch(t.rest); name != nil {
		t.property(len(name[0]), name[1]+name[2])
		return
	}
	r, size := utf8.DecodeRuneInString(t.rest[1:])
	switch {
	case size == 0:
		t.keep(1)
	case r == 's':
		t.replaceWithSet(2, spaces)
	case r == 'S':
		t.replaceWithSet(2, nonSpaces)
	case strings.ContainsRune("dDwW", r):
		t.keep(2)
		t.afterSet = true
	case r == 'b' && t.inClass:
		t.replace(2, `\x{8}`)
	case r == 'Z' && !t.inClass:
		t.replace(2, `\z`)
	case r == 'c' && len(t.rest) > 2 && t.rest[2]|0x20 >= 'a' && t.rest[2]|0x20 <= 'z':
		t.codePoint(rune(t.rest[2]%32), 3)
	case r == 'Q':
		quoted, rest, _ := strings.Cut(t.rest[2:], `\E`)
		t.replace(len(t.rest)-len(rest), regexp.QuoteMeta(quoted))
	case strings.ContainsRune("0123456789fnrtvpPhHRX", r), !t.inClass && strings.ContainsRune("bBAzk", r):
		t.keep(2)
	default:
		t.codePoint(r, 1+size)
	}
}

func leadingCodePoint(s string) (r rune, length int) {
	m := codePoint.FindStringSubmatch(s)
	if m == nil {
		return 0, 0
	}
	n, err := strconv.ParseInt(strings.Join(m[1:], ""), 16, 32)
	if err != nil {
		return 0, 0
	}
	return rune(n), len(m[0])
}

func (t *translator) codePoint(r rune, n int) {
	if utf16.IsSurrogate(r) {
		t.halves = true
		low, more := leadingCodePoint(t.rest[n:])
		if whole := utf16.DecodeRune(r, low); whole != utf8.RuneError {
			r, n = whole, n+more
		}
	}
	t.replace(n, fmt.Sprintf(`\x{%x}`, r))
}

func (t *translator) property(n int, name string) {
	if posix, ok := javaClasses[name]; ok {
		if t.rest[1] == 'P' {
			posix = "^" + posix
		}
		t.replaceWithSet(n, "[:"+posix+":]")
		return
	}
	switch name {
	case "Alphabetic", "Letter":
		name = "L"
	case "Number":
		name = "N"
	}
	t.replace(n, t.rest[:2]+"{"+name+"}")
	t.afterSet = true
}
