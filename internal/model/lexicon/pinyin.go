package lexicon

import (
	"regexp"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

const (
	// syllable follows the table of pinyin loosely: by groups of initials, not cell by cell.
	syllable = `(?:[jqx](?:i(?:a|an|ang|ao|e|n|ng|ong|u)?|u(?:an|e|n)?)` +
		`|(?:[zcs]h?|r)(?:a[ino]?|ang|e[in]?|eng|i|ong|ou|u(?:a[in]?|ang|i|n|o)?)` +
		`|[gkh](?:a[ino]?|ang|e[in]?|eng|ong|ou|u(?:a[in]?|ang|i|n|o)?)` +
		`|[dtnl](?:a[ino]?|ang|e[in]?|eng|i(?:an|ang|ao|e|n|ng|u)?|ong|ou|u(?:an|i|n|o)?|v)` +
		`|[bpmf](?:a[ino]?|ang|ei|en|eng|i(?:an|ao|e|n|ng)?|ou?|u)` +
		`|y(?:a[no]?|ang|e|i|ing?|ong|ou|u(?:an|e|n)?)|w(?:a[in]?|ang|e[in]|eng|o|u))`
)

var (
	syllables = regexp.MustCompile(`^` + syllable + `{2,}$`)
	// unEnglish are spellings that pinyin is full of and English all but lacks.
	unEnglish = regexp.MustCompile(`zh|^x[iu]|[gn]x[iu]|qi|xi[aeu]|xu[ae]|ji[aeu]|iang|iong|uang|iao|[cdghlrstz]uo|yua|yue|[cs]hu[aio]|[hk]ua[in]|eng$`)
)

// Pinyin returns the first word of a name that is surely romanised Chinese: "dingdan" in
// dingdan-list. English that happens to split into syllables, as "change" and "manage" do, is not.
func Pinyin(name string) (word string, ok bool) {
	for _, word := range words.Split(name) {
		if vocabulary.Language.Pinyin[word] || !vocabulary.Language.LikePinyin[word] && unEnglish.MatchString(word) && syllables.MatchString(word) {
			return word, true
		}
	}
	return "", false
}
