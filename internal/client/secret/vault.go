// Package secret keeps credentials out of everything that a run prints or writes.
package secret

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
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

// certainty says how sure it is that a value is secret, and so where it is looked for.
type certainty int

const (
	// unsought values are known to Lookup, but too short or too common to be looked for in text.
	unsought certainty = iota
	// doubtful values count only where they stand as a word of their own.
	doubtful
	configured
	credential
)

// Vault knows the secrets of a run. It is safe for concurrent use, and a nil
// Vault knows no values.
type Vault struct {
	// names are the further names of secrets, as plainName spells them.
	names []string
	// headers are the user's secret ones, each a name and a value.
	headers [][2]string

	mu      sync.RWMutex
	entries map[string]entry // by value
	forms   []form
}

type entry struct {
	variable  string
	certainty certainty
}

// NewVault returns a vault without values. It hides what stands under these names, and under the usual ones.
func NewVault(names ...string) *Vault {
	v := &Vault{entries: map[string]entry{}}
	for _, name := range names {
		v.names = append(v.names, plainName(name))
	}
	return v
}

// Add records a credential, and the environment variable that stands for it in
// curl lines. A value keeps the first variable that it was given.
func (v *Vault) Add(variable, value string) { v.add(variable, value, credential) }

func (v *Vault) add(variable, value string, c certainty) {
	if v == nil || strings.TrimSpace(value) == "" {
		return
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	old, known := v.entries[value]
	switch {
	case known && old.certainty >= c:
		return
	case known:
		variable = old.variable
	case !isIdentifier(variable):
		variable = Variable(variable)
	}
	// A token that was renewed takes the variable of the one before it. Two settings need one each.
	if !known && c != credential {
		variable = v.unused(variable)
	}
	v.entries[value] = entry{variable, c}
	if c != unsought {
		v.forms = append(v.forms, formsOf(variable, value, c)...)
	}
}

func (v *Vault) unused(variable string) string {
	taken := map[string]bool{}
	for _, e := range v.entries {
		taken[e.variable] = true
	}
	free := variable
	for n := 2; taken[free]; n++ {
		free = variable + "_" + strconv.Itoa(n)
	}
	return free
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
	e, ok := v.entries[value]
	return e.variable, ok
}

// Mask replaces the known secrets in text, in any usual encoding and also where they are cut short, and
// whatever a name, a URL's userinfo or its own shape marks as secret.
func (v *Vault) Mask(text string) string {
	forms := v.knownForms()
	text = replace(text, append(find(text, forms), findEnds(text, forms)...))
	return replace(text, (&scanner{vault: v, text: text}).scan())
}

// MaskCause is Mask for a finding's cause. Baselines match by causes, so the rules for them are few and must stay as
// they are: a setting or a name that happens to be a word of a cause leaves it alone.
func (v *Vault) MaskCause(cause string) string {
	cause = replace(cause, slices.DeleteFunc(find(cause, v.knownForms()), func(m match) bool {
		return m.form.certainty != credential && !m.form.random
	}))
	return replace(cause, slices.DeleteFunc((&scanner{text: cause}).scan(), func(m match) bool {
		before, isParameter := strings.CutSuffix(cause[:m.start], "=")
		isUserinfo := strings.HasSuffix(before, "://")
		return !isUserinfo && (!isParameter || !Sensitive(before[nameStart(before, len(before)):]))
	}))
}

func replace(text string, found []match) string {
	if len(found) == 0 {
		return text
	}
	slices.SortFunc(found, func(a, b match) int { return a.start - b.start })
	var masked strings.Builder
	done := 0
	for _, m := range found {
		if m.start >= done {
			masked.WriteString(text[done:m.start])
			masked.WriteString(Masked)
		}
		done = max(done, m.end)
	}
	return masked.String() + text[done:]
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
func (v *Vault) Split(text string) []Piece { return cut(text, find(text, v.knownForms())) }

type match struct {
	start, end int
	// form is nil for a secret that its surroundings mark.
	form *form
}

func (v *Vault) knownForms() []form {
	if v == nil {
		return nil
	}
	v.mu.RLock()
	defer v.mu.RUnlock()
	return v.forms // only ever appended to
}

// find returns every occurrence of a form: leftmost first, then longest, then plainest.
func find(text string, forms []form) []match {
	var found []match
	for i := range forms {
		f := &forms[i]
		for from := 0; ; {
			at := strings.Index(text[from:], f.text)
			if at < 0 {
				break
			}
			start, end := from+at, from+at+len(f.text)
			if from = start + 1; f.countsAt(text, start, end) {
				found, from = append(found, match{start, end, f}), end
			}
		}
	}
	slices.SortStableFunc(found, func(a, b match) int {
		return cmp.Or(a.start-b.start, b.end-a.end, int(a.form.kind-b.form.kind))
	})
	return found
}

// findEnds returns the beginnings and the ends of generated keys, as a service or a message shows them that cuts a long
// value. The word must end with the piece: two ids may well begin alike.
func findEnds(text string, forms []form) (found []match) {
	const least = 10
	inWord := func(i int) bool { return i >= 0 && i < len(text) && (isLetter(text[i]) || isDigit(text[i])) }
	for _, f := range forms {
		if !f.random {
			continue
		}
		for start := range indexes(text, f.text[:least]) {
			n := least
			for n < len(f.text) && start+n < len(text) && text[start+n] == f.text[n] {
				n++
			}
			if !inWord(start + n) {
				found = append(found, match{start: start, end: start + n})
			}
		}
		for at := range indexes(text, f.text[len(f.text)-least:]) {
			end, n := at+least, least
			for n < len(f.text) && n < end && text[end-n-1] == f.text[len(f.text)-n-1] {
				n++
			}
			if !inWord(end - n - 1) {
				found = append(found, match{start: end - n, end: end})
			}
		}
	}
	return found
}

// indexes yields where part stands in text.
func indexes(text, part string) iter.Seq[int] {
	return func(yield func(int) bool) {
		for from := 0; ; from += len(part) {
			at := strings.Index(text[from:], part)
			if from += at; at < 0 || !yield(from) {
				return
			}
		}
	}
}

// countsAt reports whether the form's text is the secret there, rather than a part of another word.
func (f *form) countsAt(text string, start, end int) bool {
	if f.certainty != doubtful {
		return len(f.text) > longestWord || standsAlone(text, start, end)
	}
	// A tenant "payments" leaves the file "payments.yaml" alone.
	continues := end+1 < len(text) && strings.IndexByte(".-_", text[end]) >= 0 && isLetter(text[end+1])
	return !continues && standsAlone(text, start, end)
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
