// Package runid finds the id of a run in the values that the run has made up.
package runid

import (
	"slices"
	"strings"
)

// In reports the id in a text, or in any name or text of a JSON value. Letter case does not count, since services change it.
func In(value any, id string) bool {
	switch v := value.(type) {
	case string:
		return strings.Contains(strings.ToLower(v), id)
	case []any:
		return slices.ContainsFunc(v, func(item any) bool { return In(item, id) })
	case map[string]any:
		for name, member := range v {
			if In(member, id) || In(name, id) {
				return true
			}
		}
	}
	return false
}
