package generate

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

// name is a slot's name as lower-case words: "startDate" is start, date.
type name []string

func nameOf(text string) name { return words.Split(text) }

func (n name) has(choices ...string) bool {
	return slices.ContainsFunc(n, func(word string) bool { return slices.Contains(choices, word) })
}

func (n name) last() string {
	if len(n) == 0 {
		return ""
	}
	return n[len(n)-1]
}

// endsIn looks at the word that says what the value is, singular or plural.
func (n name) endsIn(choices ...string) bool {
	last := strings.TrimRight(n.last(), "0123456789")
	return slices.Contains(choices, last) || slices.Contains(choices, strings.TrimSuffix(last, "s"))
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
