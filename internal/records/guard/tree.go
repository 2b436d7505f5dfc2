package guard

import (
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// withDescendants flattens a list that is a tree: one whose rows hold, in an array, further rows with all their own members.
// Each row comes back without those, so that it is not recognised by a descendant's values.
func withDescendants(rows []any) []any {
	var all []any
	for _, row := range rows {
		node, _ := row.(map[string]any)
		var below []any
		for _, name := range schema.Names(node) {
			if items, _ := node[name].([]any); len(items) > 0 && isNodeLike(items[0], node) {
				node, below = maps.Clone(node), append(below, items...)
				node[name], row = []any{}, node
			}
		}
		all = append(append(all, row), withDescendants(below)...)
	}
	return all
}

// isNodeLike reports a value with the members of a node. A leaf may lack `children`.
func isNodeLike(value any, node map[string]any) bool {
	other, _ := value.(map[string]any)
	return !slices.ContainsFunc(schema.Names(node), func(name string) bool {
		_, has := other[name]
		return !has && name != "children"
	})
}
