package contract

import (
	"regexp"
	"strconv"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// pathStep is one step of a violation's path: .name, ["a name"] or [3].
var pathStep = regexp.MustCompile(`\.([^.\[]+)|\[("(?:[^"\\]|\\.)*")\]|\[(\d+)\]`)

// aboutMembers reports a violation of an object whose message names the member that it lacks, or should not have.
func aboutMembers(v schema.Violation) bool {
	return v.Keyword == "required" || v.Keyword == "additionalProperties"
}

// memberAtFault names a violation by the nearest named schema around it, as in "Issue.closed_at", and gives its kind.
// Both are then the same in every answer that holds such an object. They are empty where no schema has a name.
func memberAtFault(s *schema.Schema, value any, v schema.Violation) (member, kind string) {
	var owner, rest string
	enter := func() {
		if name := s.Flat().Name; name != "" {
			owner, rest = name, ""
		}
	}
	for _, step := range pathStep.FindAllStringSubmatch(v.Path, -1) {
		if index, err := strconv.Atoi(step[3]); err == nil {
			items, _ := value.([]any)
			if index >= len(items) {
				return "", ""
			}
			s, value, rest = s.Flat().Items, items[index], rest+"[*]"
			continue
		}
		name := step[1]
		if unquoted, err := strconv.Unquote(step[2]); err == nil {
			name = unquoted
		}
		enter()
		members, _ := value.(map[string]any)
		if s.Flat().Property(name) == nil {
			rest += varying.ReplaceAllString(step[0], "[*]")
		} else {
			rest += step[0]
		}
		s, value = s.Flat().Member(name), members[name]
	}
	if aboutMembers(v) {
		enter()
		rest += " " + v.Message
	}
	switch {
	case owner == "":
		return "", ""
	case value == nil:
		return owner + rest, "null where the schema allows none"
	}
	return owner + rest, "a value against the schema's " + v.Keyword
}
