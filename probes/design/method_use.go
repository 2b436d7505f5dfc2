package design

import (
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

var methodUse = check.Check{
	ID: "design/method-use",
	Doc: "POST creates, PUT or PATCH changes, and DELETE deletes. What an operation does is read from its path, its statuses, " +
		"its operationId and its summary; where only the last two tell, the finding is a warning at most.",
	Params:  []profile.Param{allowPaths},
	Offline: true, Applies: judged, Run: checkMethodUse,
}

func checkMethodUse(c *check.Case) {
	c.Pass()
	if finding, ok := misuse(c.Op); ok {
		c.Report(finding)
	}
}

func misuse(op *model.Operation) (check.Finding, bool) {
	finding := func(deed, method string, sure bool) (check.Finding, bool) {
		what := deed + " by " + op.Method
		return check.Finding{Cause: what, Message: what, Expected: method, Actual: op.Method, Warn: !sure}, true
	}
	says := func(verbs words.Set) bool {
		return (verbs.Starts(op.ID) || verbs.Starts(op.Summary)) && !op.MayUpsert()
	}
	get, post := op.Method == http.MethodGet, op.Method == http.MethodPost
	switch t := templateOf(op).own(); {
	case (get || post) && deletesRecord(t):
		return finding("deletes", http.MethodDelete, true)
	case op.ChangesAll() && op.Method != http.MethodDelete && op.Route.Operation(http.MethodPost) == nil && says(vocabulary.Design.Creates):
		return finding("creates", http.MethodPost, op.Documents("201"))
	case !post || !op.Route.IsItem() || !strings.HasPrefix(t.last().name, "{") || t.belowActions(len(t)-1) || op.Documents("201"):
	case says(vocabulary.Design.Deletes):
		return finding("deletes", http.MethodDelete, false)
	case says(vocabulary.Design.Changes):
		return finding("changes a record", "PUT or PATCH", sendsRecord(op))
	}
	return check.Finding{}, false
}

// deletesRecord spots /books/{id}/delete and /books/delete/{id}.
func deletesRecord(t template) bool {
	last, before := t.last(), t.at(len(t)-2)
	return before.id && !last.id && vocabulary.Design.Deletes.Has(last.name) || last.id && !before.id && words.Fold(before.name) == "delete"
}

// sendsRecord reports a body of the very schema that the record is created from.
func sendsRecord(op *model.Operation) bool {
	create, sent := op.Route.Resource.Create, op.Body.JSON()
	return create != nil && sent != nil && sent.Schema != nil && create.Body.JSON() != nil && create.Body.JSON().Schema == sent.Schema
}
