package request

import (
	"github.com/apiconform/apiconform/internal/request/generate"
)

// flawOf says what is wrong with a request, without the name of the input: a service that takes null
// for one optional member usually takes it for all, and mends that in one place.
func flawOf(change generate.Change) string {
	place := "the body"
	if param := change.Slot.Param; param != nil {
		place = "a " + string(param.In) + " parameter"
	}
	return flawedValue(change) + " in " + place
}

func flawedValue(change generate.Change) string {
	switch change.Kind {
	case generate.Null:
		if harmless(change) {
			return "null for an optional member"
		}
		if path := change.Slot.Path; len(path) > 0 && path[len(path)-1] != change.Slot.Name {
			return "null for an item of a list"
		}
		return "null for a required member"
	case generate.WrongType:
		if change.Coercible {
			return "a value of another type that can be converted"
		}
		return "a value of another type"
	case generate.Missing:
		return "no value where one is required"
	case generate.Overflow:
		return "an integer past 64 bits"
	}
	return "a value against the schema's " + change.Keyword
}
