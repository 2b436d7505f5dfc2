package generate

import "slices"

// Present returns a change that only has the request hold c's slot, with a valid value. Unlike a Control, several fit in one request.
func (c Change) Present() Change {
	c.Kind, c.Keyword, c.What, c.Key, c.edit = Branch, "", "with a valid value", c.Where+" present", nil
	return c
}

// Together groups changes of one kind, valid or not, into those that can share a request.
func Together(changes []Change) (groups [][]Change) {
	for _, c := range changes {
		if at := slices.IndexFunc(groups, func(group []Change) bool { return !slices.ContainsFunc(group, c.excludes) }); at < 0 {
			groups = append(groups, []Change{c})
		} else {
			groups[at] = append(groups[at], c)
		}
	}
	return groups
}
