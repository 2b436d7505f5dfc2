package wire

import (
	"slices"
	"strconv"
	"strings"
)

// This file knows JSON Patch (RFC 6902) and its pointers (RFC 6901).

var (
	toPointer   = strings.NewReplacer("~", "~0", "/", "~1")
	fromPointer = strings.NewReplacer("~1", "/", "~0", "~")
	patchVerbs  = []string{"add", "remove", "replace", "move", "copy", "test"}
)

// Pointer returns the JSON Pointer to a member, given the names that lead to it.
func Pointer(names []string) string {
	var pointer strings.Builder
	for _, name := range names {
		pointer.WriteString("/" + toPointer.Replace(name))
	}
	return pointer.String()
}

// PointerSteps is the inverse of Pointer. Like some services, it does without the first slash.
func PointerSteps(pointer string) []string {
	if pointer == "" {
		return nil
	}
	steps := strings.Split(strings.TrimPrefix(pointer, "/"), "/")
	for i, step := range steps {
		steps[i] = fromPointer.Replace(step)
	}
	return steps
}

// PatchedMembers returns the part of a record that a JSON Patch would write. What it removes, or
// takes from elsewhere in the record, is null. It reports false for a value that is no JSON Patch.
func PatchedMembers(body any) (members any, isPatch bool) {
	steps, _ := body.([]any)
	members = map[string]any{}
	for _, step := range steps {
		object, _ := step.(map[string]any)
		verb := strings.ToLower(Text(object["op"]))
		pointer, _ := object["path"].(string)
		if _, hasVerb := object["op"]; !slices.Contains(patchVerbs, verb) && (!hasVerb || !strings.HasPrefix(pointer, "/")) {
			continue
		}
		if isPatch = true; verb != "test" {
			members = setAt(members, PointerSteps(pointer), object["value"])
		}
	}
	return members, isPatch
}

// setAt adds to a list whatever the index, so that no value hides another.
func setAt(root any, steps []string, value any) any {
	if len(steps) == 0 {
		return value
	}
	if _, err := strconv.Atoi(steps[0]); err == nil || steps[0] == "-" {
		items, _ := root.([]any)
		return append(items, setAt(nil, steps[1:], value))
	}
	object, ok := root.(map[string]any)
	if !ok {
		object = map[string]any{}
	}
	object[steps[0]] = setAt(object[steps[0]], steps[1:], value)
	return object
}
