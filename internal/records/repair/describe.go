package repair

import "strconv"

// Describe says for a reader how the recipe departs from the minimal request. It quotes no value.
func (r Recipe) Describe() []string {
	var lines []string
	add := func(applies bool, line string) {
		if applies {
			lines = append(lines, line)
		}
	}
	add(r.Full, "every optional input is sent")
	add(r.Example > 0, "example "+strconv.Itoa(r.Example)+" is sent as it stands")
	add(r.Conditional, "If-Match has the record's ETag")
	add(r.Vacant, "it goes to an id that no record has")
	if r.First != nil {
		lines = append(lines, r.First.Name()+" comes first")
	}
	for _, fix := range r.Fixes {
		lines = append(lines, fix.Slot.Where()+" "+fix.describe())
	}
	return lines
}

func (f Fix) describe() string {
	switch f.Action {
	case Drop:
		return "is left out"
	case Set:
		return "has a value that the service or its spec names"
	case Shape:
		return "has a form that its schema does not state"
	case Echo:
		return "is the record's own"
	case Refer:
		return "names a record of " + f.Kind.Template
	case Copy:
		return "equals " + f.Other.Where()
	case Follow:
		return "comes after " + f.Other.Where()
	case Lengthen:
		return "has " + strconv.Itoa(f.Items) + " items"
	default:
		return "is sent"
	}
}
