package pagination

import (
	"encoding/json"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var (
	digits = regexp.MustCompile(`\d+`)
	// unordered texts have an order that their spelling does not show: UUIDs in some databases, and dates as people write them.
	unordered = regexp.MustCompile(`^([[:xdigit:]]{8}-[[:xdigit:]]{4}-|\d\d?[-/. ]\w+[-/. ]\d{2}|[A-Z][a-z]{2,8},? \d\d?,? .*\d{4})`)
)

// sortKey is a value as each collation would see it.
type sortKey struct {
	shown string
	// number is set for a number and for a text that spells one, and moment for a time.
	number *big.Rat
	moment time.Time
	texts  []string
}

// newSortKey returns false for a value whose place depends on the locale or the database.
func newSortKey(value any) (sortKey, bool) {
	key := sortKey{shown: string(schema.Encode(value))}
	switch v := value.(type) {
	case json.Number:
		key.number = schema.Rat(v)
		return key, key.number != nil
	case string:
		if moment, err := time.Parse(time.RFC3339, v); err == nil {
			key.moment = moment
			return key, true
		}
		lower := strings.ToLower(v)
		natural := digits.ReplaceAllStringFunc(lower, func(run string) string { return fmt.Sprintf("%020s", run) })
		key.number, key.texts = schema.Rat(json.Number(v)), []string{v, lower, strings.ToUpper(v), words.Fold(v), natural}
		return key, len(v) == utf8.RuneCountInString(v) && !unordered.MatchString(v)
	}
	return key, false
}

// after reports whether every collation puts a after b.
func (a sortKey) after(b sortKey) bool {
	if len(a.texts) != len(b.texts) || a.moment.IsZero() != b.moment.IsZero() {
		return false
	}
	if !a.moment.IsZero() {
		return a.moment.After(b.moment)
	}
	if a.number != nil && b.number != nil && a.number.Cmp(b.number) <= 0 {
		return false
	}
	for i, text := range a.texts {
		if text <= b.texts[i] {
			return false
		}
	}
	return true
}

// disorder describes two values that stand the wrong way round, among the first hundreds.
func disorder(values []any, d direction) (pair string, found bool) {
	const most = 200
	if d == eitherWay {
		_, rises := disorder(values, descending)
		pair, falls := disorder(values, ascending)
		return pair, rises && falls
	}
	var earlier []sortKey
	for _, v := range values[:min(len(values), most)] {
		key, ok := newSortKey(v)
		if !ok {
			continue
		}
		for _, before := range slices.Backward(earlier) {
			if d == ascending && before.after(key) || d == descending && key.after(before) {
				return fmt.Sprintf("%.80s before %.80s", before.shown, key.shown), true
			}
		}
		earlier = append(earlier, key)
	}
	return "", false
}
