package design

import (
	"cmp"
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/lexicon"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
)

// The ways to write an action.
const (
	formVerb    = "verb"
	formActions = "actions"
	formColon   = "colon"
)

var actionForm = check.Check{
	ID:  "design/action-form",
	Doc: "Actions on a resource are written in one form. A path that can be read too, or that creates, is no action." + guessUnlessStrict,
	Params: []profile.Param{
		{
			Name: "form", Kind: profile.Text, Choices: []string{formVerb, formActions, formColon},
			Doc: "verb, the default, is /books/{id}/publish; actions is /books/{id}/actions/publish; colon is /books/{id}:publish.",
		},
		allowNames, strictWords,
	},
	Offline: true, Applies: where(isAction), Run: checkActionForm,
}

func isAction(c *check.Case) bool {
	if c.Op.Safe() || c.Op.Route.IsItem() || c.Op.Route.Operation(http.MethodGet) != nil {
		return false
	}
	t := templateOf(c.Op).own()
	acts := c.Op.Effect == model.Action || c.Op.Effect == model.Unknown || c.Op.Effect == model.Update && lexicon.Verb(t.last().name)
	return acts && t.onResource()
}

func checkActionForm(c *check.Case) {
	c.Pass()
	t := templateOf(c.Op).own()
	last, form := t.last(), cmp.Or(c.Setting.Text("form"), formVerb)
	sure := c.Setting.Bool("strict") && (last.custom || lexicon.Verb(last.name))
	report := func(message, expected string) {
		c.Report(check.Finding{Cause: "action " + last.name, Message: fmt.Sprintf(message, last.name), Expected: expected, Warn: !sure})
	}
	switch {
	case allowed(c, last.name):
	case form == formVerb:
		if lexicon.Noun(last.name) && !setsPart(c.Op) {
			report("is an action that ends in the noun %q", "a verb")
		}
	case !last.custom && !t.belowActions(len(t)-1) && !lexicon.MayBeVerb(last.name):
	case form == formActions && !t.belowActions(len(t)-1):
		report("has the action %q outside /actions", "/actions/"+last.name)
	case form == formColon && !last.custom:
		report("has the action %q as a segment", ":"+last.name)
	}
}

// setsPart spots a POST that makes or uploads the thing that it names, such as an avatar.
func setsPart(op *model.Operation) bool {
	return op.Documents("201") || vocabulary.Design.Creates.Starts(op.ID) || vocabulary.Design.Creates.Starts(op.Summary) ||
		op.Body != nil && op.Body.JSON() == nil || op.Route.Operation(http.MethodDelete) != nil
}
