package draft

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// This file is about path variables that hold more than one id.

// hasParts reports a variable that no single id can fill, such as a point or a range.
func hasParts(s *schema.Schema) bool {
	flat := s.Flat()
	return s.Kind() == schema.Object || s.Kind() == schema.Array && (len(flat.PrefixItems) > 1 || flat.MinItems != nil && *flat.MinItems > 1)
}

// keyInName reads one of a resource's variables from a whole name, such as shelves/1/books/2, that the config gives for an operation's path.
func (f Finder) keyInName(op *model.Operation, r *model.Resource, i int) (string, bool) {
	paths := op.Paths()
	if own := op.Route.Resource; len(paths) == 1 || own == nil || own != r && !own.Within(r) {
		return "", false
	}
	path := paths[1]
	for _, v := range op.Variables {
		if name, _ := f.configured(op, v.Name); schema.TypeOf(name) == schema.String {
			path = strings.Replace(path, "{"+v.Name+"}", name.(string), 1)
		}
	}
	matches := f.Graph.Match(op.Prefix + path)
	at := slices.IndexFunc(matches, func(m model.Match) bool { return m.Route == op.Route })
	if at < 0 || strings.Contains(matches[at].Ref.Values[i], "{") {
		return "", false
	}
	return matches[at].Ref.Values[i], true
}
