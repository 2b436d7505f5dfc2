// Package glob matches the path templates of operations, wherever a user names some of them.
package glob

import (
	"regexp"
	"strings"
)

var variable = regexp.MustCompile(`\\\{[^/]*?\\\}`)

// Path matches a template and all below it. * stands for any text, and the names of variables do not count.
func Path(glob string) *regexp.Regexp {
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(strings.Trim(glob, "/"), ""))
	quoted = strings.ReplaceAll(variable.ReplaceAllString(quoted, `\{[^/]*\}`), `\*`, ".*")
	return regexp.MustCompile("^/" + quoted + "([/:].*)?$")
}
