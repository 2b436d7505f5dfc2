package design

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/lexicon"
	"github.com/apiconform/apiconform/internal/profile"
	"github.com/apiconform/apiconform/internal/resources"
	"github.com/apiconform/apiconform/internal/words"
)

var plural = check.Check{
	ID: "design/plural",
	Doc: "Collections have plural names. A name counts as a collection's where an id follows it, or where GET lists and POST creates. " +
		"Singletons and nouns without a plural pass." + guess,
	Params: []profile.Param{allowNames},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkPlural,
}

var keyWords = words.NewSet("id ids uuid guid pk slug key sid")

func checkPlural(c *check.Case) {
	c.Pass()
	t := templateOf(c.Op).own()
	for i, s := range t {
		if s.id || !namesCollection(c.Op, t, i) || allowed(c, s.name) {
			continue
		}
		if form, ok := lexicon.Singular(s.name); ok {
			c.Report(check.Finding{
				Cause: "segment " + s.name, Message: fmt.Sprintf("names the collection %q in the singular", s.name),
				Expected: fmt.Sprintf("a plural, such as %q", form), Warn: true,
			})
		}
	}
}

func namesCollection(op *resources.Operation, t template, i int) bool {
	// In /books/author/{id}, the singular says what the books are picked by.
	if lexicon.Plural(t.at(i-1).name) && !t.at(i-1).id || t[i].custom {
		return false
	}
	if i == len(t)-1 {
		list, create := op.Route.Operation(http.MethodGet), op.Route.Operation(http.MethodPost)
		return list != nil && list.List != nil && create != nil && create.Role == resources.Create && (create.Subject != nil || create.Documents("201"))
	}
	key, noun := t[i+1], words.Fold(t[i].name)
	ownKey := strings.HasPrefix(words.Fold(key.name), noun)
	if i == 0 {
		return key.id && (ownKey || keyWords.Ends(key.name))
	}
	// Further on, the word may be a verb or label a value: /export/{key}, /year/{year}.
	return key.id && keyWords.Ends(key.name) && !keyWords.Ends(t[i].name) && (ownKey || !lexicon.MayBeVerb(t[i].name))
}
