// Package secret keeps credentials out of everything that a run prints or writes.
package secret

import (
	"cmp"
	"slices"
	"strings"
	"sync"
)

// Masked stands where a secret was.
const Masked = "[masked]"

const (
	// A value shorter than this is never looked for inside other text.
	shortest = 4
	// A value no longer than this counts only where it stands as a word of its own.
	longestWord = 8
)

// Vault knows the secrets of a run. It is safe for concurrent use, and a nil
// Vault knows no values.
type Vault struct {
	mu        sync.RWMutex
	variables map[string]string // by value
	forms     []form
}

// NewVault returns an empty vault.
func NewVault() *Vault { return &Vault{variables: map[string]string{}} }

// Add records a secret, and the environment variable that stands for it in
// curl lines. A value keeps the first variable that it was given.
func (v *Vault) Add(variable, value string) {
	if v == nil || strings.TrimSpace(value) == "" {
		return
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if _, known := v.variables[value]; known {
		return
	}
	if !isIdentifier(variable) {
		variable = Variable(variable)
	}
	v.variables[value] = variable
	v.forms = append(v.forms, formsOf(variable, value)...)
}

func isIdentifier(s string) bool { return s != "" && Variable(s) == strings.ToUpper(s) && !hasWide(s) }

func hasWide(s string) bool { return strings.ContainsFunc(s, func(r rune) bool { return r > '~' }) }

// Lookup returns the variable of a secret that is exactly value, however short.
func (v *Vault) Lookup(value string) (variable string, ok bool) {
	if v == nil {
		return "", false
	}
	v.mu.RLock()
	defer v.mu.RUnlock()
	variable, ok = v.variables[value]
	return variable, ok
}

// Mask replaces the known secrets in text, in any usual encoding, and whatever
// a JSON key, a query parameter or a URL's userinfo marks as secret.
func (v *Vault) Mask(text string) string {
	if found := v.find(text); len(found) > 0 {
		var masked strings.Builder
		for _, piece := range cut(text, found) {
			if piece.Expansion != "" {
				piece.Text = Masked
			}
			masked.WriteString(piece.Text)
		}
		text = masked.String()
	}
	return maskByName(text)
}

// Piece is a stretch of text: either harmless, or a secret.
type Piece struct {
	// Text is empty for a secret.
	Text string
	// Expansion is what a POSIX shell turns into the secret when it stands
	// between "${" and "}". It is empty for harmless text.
	Expansion string
}

// Split cuts text at the known secrets. Names play no part.
func (v *Vault) Split(text string) []Piece { return cut(text, v.find(text)) }

type match struct {
	start, end int
	form       *form
}

// find returns every occurrence of a form: leftmost first, then longest, then plainest.
func (v *Vault) find(text string) []match {
	if v == nil {
		return nil
	}
	v.mu.RLock()
	forms := v.forms // only ever appended to
	v.mu.RUnlock()
	var found []match
	for i := range forms {
		f := &forms[i]
		for from := 0; ; {
			at := strings.Index(text[from:], f.text)
			if at < 0 {
				break
			}
			start, end := from+at, from+at+len(f.text)
			if from = start + 1; len(f.text) > longestWord || standsAlone(text, start, end) {
				found, from = append(found, match{start, end, f}), end
			}
		}
	}
	slices.SortStableFunc(found, func(a, b match) int {
		return cmp.Or(a.start-b.start, b.end-a.end, int(a.form.kind-b.form.kind))
	})
	return found
}

// standsAlone keeps a password such as "admin" from being found in
// "administrator", "/admin/users" or the key of "admin": true.
func standsAlone(text string, start, end int) bool {
	before, after := byte(' '), byte(' ')
	if start > 0 && !endsInEscape(text[:start]) {
		before = text[start-1]
	}
	if end < len(text) {
		after = text[end]
	}
	if isLetter(before) || isDigit(before) || isLetter(after) || isDigit(after) {
		return false
	}
	if strings.ContainsFunc(text[start:end], func(r rune) bool { return r > '~' || !isLetter(byte(r)) }) {
		return true
	}
	return strings.IndexByte("/.-_", before) < 0 && strings.IndexByte("/-_", after) < 0 && !strings.HasPrefix(text[end:], `":`)
}

// endsInEscape is true after "%20" or `\n`, whose last character belongs to no word.
func endsInEscape(text string) bool {
	n := len(text)
	return n >= 2 && text[n-2] == '\\' || n >= 3 && text[n-3] == '%'
}

func cut(text string, found []match) []Piece {
	var pieces []Piece
	done := 0
	for _, m := range found {
		if m.start > done {
			pieces = append(pieces, Piece{Text: text[done:m.start]})
		}
		if m.start >= done {
			pieces = append(pieces, Piece{Expansion: m.form.expansion()})
		}
		done = max(done, m.end)
	}
	if done < len(text) {
		pieces = append(pieces, Piece{Text: text[done:]})
	}
	return pieces
}
