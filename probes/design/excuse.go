package design

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/lexicon"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// excused reports a segment that is no verb of the API's, whatever its first word: the
// spec uses it as a collection, as in /delete-markers/{id}, or a protocol prescribes it.
func excused(op *model.Operation, t template, i int) bool {
	if slices.ContainsFunc(t[:i], func(s segment) bool { return vocabulary.Design.Protocol.Has(s.name) }) {
		return true
	}
	name, get := t[i].name, op.Route.Operation(http.MethodGet)
	if !lexicon.Plural(name) && !vocabulary.Design.VerbRecord.Has(name) || lexicon.Reading(name) {
		return false
	}
	if i < len(t)-1 {
		return i < len(t)-2 || get != nil
	}
	return get != nil && get.List != nil || op.Resource != nil && op.Resource.Noun == words.Noun(name)
}
