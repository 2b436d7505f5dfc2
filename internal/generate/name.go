package generate

import (
	"slices"
	"strings"
	"unicode"
)

// name is a slot's name as lower-case words: "startDate" is start, date.
type name []string

func nameOf(text string) name {
	var words name
	runes := []rune(text)
	start := 0
	cut := func(end, next int) {
		if end > start {
			words = append(words, strings.ToLower(string(runes[start:end])))
		}
		start = next
	}
	for i, r := range runes {
		switch {
		case !unicode.IsLetter(r) && !unicode.IsDigit(r):
			cut(i, i+1)
		case i > start && unicode.IsUpper(r) && (!unicode.IsUpper(runes[i-1]) || startsWord(runes[i+1:])):
			cut(i, i)
		}
	}
	cut(len(runes), 0)
	return words
}

// startsWord tells the P of "URLPath" from the D of "IDs".
func startsWord(rest []rune) bool {
	return len(rest) > 0 && unicode.IsLower(rest[0]) && string(rest) != "s"
}

func (n name) has(words ...string) bool {
	return slices.ContainsFunc(n, func(word string) bool { return slices.Contains(words, word) })
}

func (n name) last() string {
	if len(n) == 0 {
		return ""
	}
	return n[len(n)-1]
}

// endsIn looks at the word that says what the value is, singular or plural.
func (n name) endsIn(words ...string) bool {
	last := strings.TrimRight(n.last(), "0123456789")
	return slices.Contains(words, last) || slices.Contains(words, strings.TrimSuffix(last, "s"))
}

func (n name) isID() bool {
	return n.endsIn("id", "uuid", "guid", "uid", "pk", "identifier", "userid") || len(n) > 1 && n[0] == "id"
}

// isLabel recognises text that people choose, and that is often unique.
func (n name) isLabel() bool {
	return n.endsIn("name", "title", "label", "subject", "headline", "nickname", "displayname", "fullname", "firstname", "lastname")
}

// isHandle recognises text that programs look a record up by.
func (n name) isHandle() bool {
	return n.isID() || n.endsIn(
		"username", "login", "user", "account", "handle", "slug", "alias", "key", "code", "sku", "serial", "number", "no",
		"ref", "reference", "path", "filename", "namespace", "tag", "token", "nonce", "isbn", "ean", "barcode",
	) || n.has("user", "login", "file", "host") && n.endsIn("name")
}

func (n name) isProse() bool {
	return n.endsIn("description", "comment", "text", "body", "content", "note", "message", "summary", "remark", "bio", "reason", "detail")
}

// opens and closes recognise the two ends of a range.
func (n name) opens() bool {
	return n.has("start", "starts", "begin", "begins", "from", "since", "after", "checkin", "departure", "gte", "gt")
}

func (n name) closes() bool {
	return n.has("end", "ends", "to", "until", "till", "before", "finish", "stop", "checkout", "arrival", "lte", "lt", "due", "deadline") ||
		slices.ContainsFunc(n, func(word string) bool { return strings.HasPrefix(word, "expir") })
}
