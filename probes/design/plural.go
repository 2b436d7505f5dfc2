package design

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/lexicon"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

var plural = check.Check{
	ID: "design/plural",
	Doc: "Collections have plural names. A name counts as a collection's where an id follows it, or where GET lists and POST creates. " +
		"Singletons and nouns without a plural pass." + guessUnlessStrict,
	Params: []profile.Param{allowNames, strictWords},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkPlural,
}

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
				Expected: fmt.Sprintf("a plural, such as %q", form), Warn: !c.Setting.Bool("strict"),
			})
		}
	}
}

func namesCollection(op *model.Operation, t template, i int) bool {
	// In /books/author/{id}, the singular says what the books are picked by.
	if lexicon.Plural(t.at(i-1).name) && !t.at(i-1).id || t[i].custom {
		return false
	}
	if i == len(t)-1 {
		list, create := op.Route.Operation(http.MethodGet), op.Route.Operation(http.MethodPost)
		return list != nil && list.List != nil && create != nil && create.CreatesOne() && (create.Resource != nil || create.Documents("201"))
	}
	// After a record, /export/{id} may be an action.
	return t[i+1].id && (i == 0 || !lexicon.MayBeVerb(t[i].name)) && picksOne(t[i+1].name, t[i].name)
}

// picksOne reports a variable that is the key of the named thing. In /promote/{userId}
// and /year/{year} it is not: the first word is a verb, and the second labels a value.
func picksOne(variable, name string) bool {
	key, parts := words.Fold(variable), words.Split(name)
	switch {
	case len(parts) == 0 || endsInKey(name):
		return false
	case lexicon.Noun(name):
		return endsInKey(variable)
	}
	return endsInKey(variable) && (len(words.Split(variable)) == 1 || strings.Contains(key, parts[len(parts)-1]))
}

func endsInKey(name string) bool { return model.IsID(name) || vocabulary.Records.Key.Ends(name) }
