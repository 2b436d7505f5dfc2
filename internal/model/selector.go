package model

import (
	"cmp"
	"net/http"
	"path"
	"slices"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// selectsOtherwise reports a write in whose body a key is only one of the values to be stored, since something else
// picks the records: a `where` in the query, a filter or a list of keys beside the values, or what a path such as
// /updateByOwner names. Without that, it may change all.
func selectsOtherwise(op *Operation, key *Slot) bool {
	if key.Param != nil || len(key.Path) == 0 || key.Many() || isSelector(key.Path[0]) {
		return false
	}
	inQuery := slices.ContainsFunc(op.Parameters, func(p *spec.Parameter) bool { return p.In == spec.InQuery && isSelector(p.Name) })
	beside := slices.ContainsFunc(cmp.Or(op.Body.Data(), op.Body.Content[0]).Schema.Flat().Properties, func(p schema.Property) bool {
		list := p.Schema.Kind() == schema.Array
		if len(key.Path) == 1 {
			// Any other member is part of the record.
			return list && words.FoldsTo(p.Name, words.Fold(key.Leaf)+"s")
		}
		return isSelector(p.Name) || list && (key.Resource.IsKey(words.Noun(p.Name)) || words.Noun(p.Name) == "key")
	})
	// Where one record has a PATCH of its own, that of the collection is for many, though the spec may not show its filter.
	patch := key.Resource.Patch
	forMany := op.Method == http.MethodPatch && patch != nil && patch.Route.IsItem() && slices.Equal(op.Route.Tail, key.Resource.tail)
	return inQuery || beside || forMany || goesByAnother(op, key)
}

// goesByAnother reports a path that ends in "by" and something other than the key.
func goesByAnother(op *Operation, key *Slot) bool {
	parts := words.Split(path.Base(op.Path))
	at := slices.Index(parts, "by")
	if at < 0 || at == len(parts)-1 {
		return false
	}
	next := parts[at+1]
	return !vocabulary.Records.ID[next] && !slices.Contains(append(words.Split(key.Leaf), key.Resource.Noun, "key", "primary"), next)
}

func isSelector(name string) bool {
	parts := words.Split(name)
	return len(parts) > 0 && vocabulary.Inputs.Filter[parts[0]]
}
