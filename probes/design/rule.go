package design

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/words"
)

// guess ends the Doc of a check that guesses at language.
const guess = "\n\nThe check guesses at language, so it warns at most, and lets pass what it is not sure of."

// guessUnlessStrict ends the Doc of such a check that has the parameter `strict`.
const guessUnlessStrict = "\n\nThe check guesses at language, so it warns unless `strict` is set, and lets pass what it is not sure of."

var (
	strictWords = profile.Param{Name: "strict", Kind: profile.Bool, Doc: "Whether a finding about a word that is plain has the check's level, rather than warn."}
	allowPaths  = profile.Param{
		Name: "allow", Kind: profile.Texts,
		Doc: "Paths that are exempt, with all below them: /healthz.",
	}
	allowNames = profile.Param{
		Name: "allow", Kind: profile.Texts,
		Doc: "Names that pass, in any case and with any separator: batch-create. An entry that starts with / exempts that path and all below it.",
	}
	httpMethods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "QUERY"}
)

// judged is the Applies of a check on every path. Standards fix the paths below
// /.well-known (RFC 8615), so no guideline applies to them.
func judged(c *check.Case) bool {
	if strings.Contains(c.Op.Path, "/.well-known/") {
		return false
	}
	return !slices.ContainsFunc(c.Setting.Texts("allow"), func(entry string) bool {
		below := strings.TrimSuffix(entry, "/") + "/"
		covers := func(path string) bool { return path == entry || entry != "/" && strings.HasPrefix(path+"/", below) }
		return strings.HasPrefix(entry, "/") && (covers(c.Op.Path) || covers(fullPath(c.Op)))
	})
}

// where narrows judged.
func where(applies func(*check.Case) bool) func(*check.Case) bool {
	return func(c *check.Case) bool { return applies(c) && judged(c) }
}

// allowed reports a name on the check's allow list.
func allowed(c *check.Case, name string) bool { return listed(c.Setting.Texts("allow"), name) }

func listed(names []string, name string) bool {
	return slices.ContainsFunc(names, func(entry string) bool {
		return !strings.HasPrefix(entry, "/") && words.Fold(entry) == words.Fold(name)
	})
}

// textsOr returns a list parameter, or its default where it is unset.
func textsOr(c *check.Case, name string, fallback ...string) []string {
	if c.Setting.IsSet(name) {
		return c.Setting.Texts(name)
	}
	return fallback
}

// oneOf words a choice: "GET, POST or PUT".
func oneOf(choices []string) string {
	if len(choices) < 2 {
		return strings.Join(choices, "")
	}
	return strings.Join(choices[:len(choices)-1], ", ") + " or " + choices[len(choices)-1]
}
