package design

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var actionMethods = check.Check{
	ID: "design/action-methods",
	Doc: "An action, as in /jobs/{id}/start, is asked for by POST. " +
		"Verbs that only read, such as search, and words that are nouns too, such as export, may take GET." + guessUnlessStrict,
	Params: []profile.Param{
		{Name: "methods", Kind: profile.Texts, Choices: httpMethods, Doc: "The methods that an action may have. The default is POST."},
		allowNames, strictWords,
	},
	Offline: true, Applies: where(endsInVerb), Run: checkActionMethods,
}

func endsInVerb(c *check.Case) bool {
	t := templateOf(c.Op).own()
	last := t.last()
	return last.custom && !c.Op.Safe() || !last.id && lexicon.Verb(last.name) && !excused(c.Op, t, len(t)-1)
}

func checkActionMethods(c *check.Case) {
	c.Pass()
	t, known := templateOf(c.Op).own(), textsOr(c, "methods", http.MethodPost)
	verb := t.last().name
	if crud := c.Peer(&crudVerb); crud != nil && hasCRUDVerb(crud, t, len(t)-1) {
		return
	}
	if !usesOneOf(c.Op, known) && !allowed(c, verb) {
		c.Report(check.Finding{
			Cause: c.Op.Method + " on " + verb, Message: fmt.Sprintf("asks for the action %q by %s", verb, c.Op.Method),
			Expected: oneOf(known), Actual: c.Op.Method, Warn: !c.Setting.Bool("strict") || c.Op.Safe(),
		})
	}
}
