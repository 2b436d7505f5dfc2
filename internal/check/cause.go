package check

import (
	"regexp"
	"strings"
)

var causeWord = regexp.MustCompile(`[\w-]+`)

// steadyCause puts * for each word that holds the run id, as the key of a map does that is filed by a generated name.
// With such a word, no later run would have the same cause.
func (c *Case) steadyCause(cause string) string {
	builder := c.service.Builder
	if builder == nil || builder.RunID == "" {
		return cause
	}
	marked := func(text string) bool { return strings.Contains(strings.ToLower(text), builder.RunID) }
	if !marked(cause) {
		return cause
	}
	return causeWord.ReplaceAllStringFunc(cause, func(word string) string {
		if marked(word) {
			return "*"
		}
		return word
	})
}
