package reports

import (
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"
)

// firstFew joins at most most names, and counts the rest.
func firstFew(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}

// clip cuts s to about most bytes, between characters.
func clip(s string, most int) string {
	if len(s) <= most {
		return s
	}
	for most > 0 && !utf8.RuneStart(s[most]) {
		most--
	}
	return s[:most] + "…"
}

// aside appends a remark in brackets, if there is one.
func aside(text, remark string) string {
	if remark == "" {
		return text
	}
	return text + " (" + remark + ")"
}

func duration(ms float64) string {
	d := time.Duration(ms * float64(time.Millisecond))
	if d < time.Second {
		return d.Round(time.Millisecond).String()
	}
	return d.Round(100 * time.Millisecond).String()
}

var (
	quoted      = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\B'[^']*'\B`)
	otherStatus = regexp.MustCompile(`^[345]\d\d$`)
)

// gist drops what varies between texts that say the same thing: quoted
// values, paths and numbers. A status other than a 2xx stays, because a 401
// and a 500 call for different remedies.
func gist(text string) string {
	if strings.ContainsAny(text, `"'`) {
		text = quoted.ReplaceAllString(text, "_")
	}
	words := strings.Fields(text)
	for i, word := range words {
		word = strings.Trim(word, ".,:;()")
		if strings.ContainsAny(word, "0123456789./[{$_") && !otherStatus.MatchString(word) {
			word = "_"
		}
		words[i] = word
	}
	return strings.Join(words, " ")
}

// gists remembers gist, since a large run repeats few texts very often.
type gists map[string]string

func (g gists) of(text string) string {
	short, ok := g[text]
	if !ok {
		short = gist(text)
		g[text] = short
	}
	return short
}
