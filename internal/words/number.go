package words

import (
	"strings"
	"sync"

	"github.com/gertd/go-pluralize"
)

// grammar is the library's, mended for words that are common in APIs.
var grammar = sync.OnceValue(func() *pluralize.Client {
	g := pluralize.NewClient()
	g.AddSingularRule(`(?i)(cache|niche)s$`, "$1")
	g.AddSingularRule(`(?i)(arch|prox)ies$`, "$1y")
	g.AddSingularRule(`(?i)(series|species)$`, "$1")
	g.AddSingularRule(`(?i)(sku|uri|cpu|gpu)s$`, "$1")
	g.AddIrregularRule("schema", "schemas")
	g.AddIrregularRule("corpus", "corpora")
	g.AddIrregularRule("mail", "mails")
	return g
})

// Noun folds a name and makes it singular: "user-mails" gives "usermail".
func Noun(name string) string {
	known, ok := nouns.Load(name)
	if !ok {
		known, _ = nouns.LoadOrStore(name, nounOf(name))
	}
	return known.(string)
}

// nouns remembers Noun's answers: each takes some thirty patterns, and a spec has few names.
var nouns sync.Map

func nounOf(name string) string {
	parts := Split(name)
	// A word of one or two letters, such as the "us" of a region, is no plural.
	if last := len(parts) - 1; last >= 0 && len(parts[last]) > 2 {
		parts[last] = grammar().Singular(parts[last])
	}
	return strings.Join(parts, "")
}

// Plural reports whether a name ends in a plural.
func Plural(name string) bool { return Noun(name) != Fold(name) }

// PluralOf returns the plural of a word in lower case.
func PluralOf(word string) string { return grammar().Plural(word) }
