package lexicon

import (
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// Abbreviated returns the first word of a name that is a clipped form of an English word: "qty" in orderQty.
func Abbreviated(name string) (word string, ok bool) {
	for _, word := range words.Split(name) {
		if vocabulary.Language.Abbreviation[word] {
			return word, true
		}
	}
	return "", false
}
