package design

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var nounMethods = check.Check{
	ID:  "design/noun-methods",
	Doc: "A noun that ends a resource's path, as in /books/{id}/status, is a view of it and is only read. Collections are not meant." + guess,
	Params: []profile.Param{
		{Name: "methods", Kind: profile.Texts, Choices: httpMethods, Doc: "The methods that such a path may have. The default is GET."},
		allowNames,
	},
	Offline: true, Applies: where(endsInNoun), Run: checkNounMethods,
}

func endsInNoun(c *check.Case) bool {
	if c.Op.Route.IsItem() || c.Op.Route.Collection || c.Op.CreatesOne() {
		return false
	}
	t := templateOf(c.Op).own()
	return t.onResource() && !t.last().custom && !t.belowActions(len(t)-1) && lexicon.Noun(t.last().name)
}

func checkNounMethods(c *check.Case) {
	c.Pass()
	noun, known := templateOf(c.Op).last().name, textsOr(c, "methods", http.MethodGet)
	if !usesOneOf(c.Op, known) && !allowed(c, noun) {
		c.Report(check.Finding{
			Cause: c.Op.Method + " on " + noun, Message: fmt.Sprintf("writes to the noun %q", noun),
			Expected: oneOf(known) + ", or a verb for an action", Actual: c.Op.Method, Warn: true,
		})
	}
}
