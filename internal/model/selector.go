package model

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// selectsOtherwise reports a write in whose body a key is only one of the values to be stored, since something else
// picks the records: a `where` in the query, or a filter or a list of keys beside the values. Without that, it changes all.
func selectsOtherwise(op *Operation, key *Slot) bool {
	if key.Param != nil || len(key.Path) == 0 || key.Many() || isSelector(key.Path[0]) {
		return false
	}
	inQuery := slices.ContainsFunc(op.Parameters, func(p *spec.Parameter) bool { return p.In == spec.InQuery && isSelector(p.Name) })
	beside := len(key.Path) > 1 && slices.ContainsFunc(op.Body.Data().Schema.Flat().Properties, func(p schema.Property) bool {
		own := key.Resource.IsKey(words.Noun(p.Name)) || words.Noun(p.Name) == "key"
		return isSelector(p.Name) || own && p.Schema.Kind() == schema.Array
	})
	// Where one record has a PATCH of its own, that of the collection is for many, though the spec may not show its filter.
	patch := key.Resource.Patch
	forMany := op.Method == http.MethodPatch && patch != nil && patch.Route.IsItem() && slices.Equal(op.Route.Tail, key.Resource.tail)
	return inQuery || beside || forMany
}

func isSelector(name string) bool {
	parts := words.Split(name)
	return len(parts) > 0 && vocabulary.Inputs.Filter[parts[0]]
}
