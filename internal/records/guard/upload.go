package guard

import (
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// fileNameMember ends the member of a read body that holds the name of an uploaded file, less its extension. It is
// not the part's own name, since under that a record mostly has a URL, which would seem to contradict what was sent.
const fileNameMember = " file name"

// withoutUnlistedFileNames takes the names of files out of what a create sends, where the rows of its list are documented
// without one. The run would else look for a mark that no row can show, and conclude that nothing was made.
func withoutUnlistedFileNames(op *model.Operation, body any) any {
	members, isObject := body.(map[string]any)
	if !isObject || op == nil || op.Body.Data() != nil || op.Resource == nil || op.Resource.List == nil {
		return body
	}
	row := op.Resource.List.List.Row.Flat().Properties
	if len(row) > 0 && !slices.ContainsFunc(row, func(p schema.Property) bool { return strings.HasSuffix(words.Fold(p.Name), "name") }) {
		maps.DeleteFunc(members, func(name string, _ any) bool { return strings.HasSuffix(name, fileNameMember) })
	}
	return members
}
