package schema

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/santhosh-tekuri/jsonschema/v6/kind"

	"github.com/apiconform/apiconform/internal/words"
)

// The kinds of error that our extensions add. The library never prints them, so Group lends its methods.
type (
	// worded has violations that are in our words already.
	worded struct {
		kind.Group
		found []Violation
	}
	badFormat struct {
		kind.Group
		name string
	}
	// extraMember is a member that a closed object does not allow.
	extraMember struct {
		kind.Group
		around *Schema
	}
)

// violations words the library's errors about the current value: its own first, then those of its members in order.
func (vd *validator) violations(err error) []Violation {
	failure, ok := errors.AsType[*jsonschema.ValidationError](err)
	if !ok {
		return nil
	}
	type group struct {
		member string
		found  []Violation
	}
	var groups []group
	for queue := []*jsonschema.ValidationError{failure}; len(queue) > 0; queue = queue[1:] {
		switch failure := queue[0]; failure.ErrorKind.(type) {
		// The kind is nil where the library wanted only a yes or a no.
		case nil, *kind.Schema, *kind.Group, *kind.AllOf:
			queue = append(queue, failure.Causes...)
		default:
			groups = append(groups, group{strings.Join(failure.InstanceLocation, ""), vd.word(failure)})
		}
	}
	if len(groups) == 1 {
		return groups[0].found
	}
	_, value := vd.locate(nil)
	_, indexed := value.([]any)
	slices.SortFunc(groups, func(a, b group) int {
		if indexed && len(a.member) != len(b.member) {
			return len(a.member) - len(b.member)
		}
		return cmp.Or(cmp.Compare(a.member, b.member), slices.CompareFunc(a.found, b.found, compareViolations))
	})
	var found []Violation
	// Parts of an allOf may repeat each other.
	seen := map[Violation]bool{}
	for _, g := range groups {
		for _, v := range g.found {
			if !seen[v] {
				seen[v], found = true, append(found, v)
			}
		}
	}
	return found
}

func compareViolations(a, b Violation) int {
	late := []string{"format", "pattern", "required", "dependentRequired"}
	return cmp.Or(cmp.Compare(a.Path, b.Path), slices.Index(late, a.Keyword)-slices.Index(late, b.Keyword),
		cmp.Compare(a.Keyword, b.Keyword), cmp.Compare(a.Message, b.Message))
}

// locate returns the path and the value that lie some steps below the current value.
func (vd *validator) locate(steps []string) (path string, v any) {
	path, v = "$", vd.root
	for _, step := range slices.Concat(vd.path, steps) {
		switch parent := v.(type) {
		case []any:
			index, _ := strconv.Atoi(step)
			path, v = ItemPath(path, index), parent[index]
		case map[string]any:
			path, v = MemberPath(path, step), parent[step]
		}
	}
	return path, v
}

func (vd *validator) where() string {
	path, _ := vd.locate(nil)
	return path
}

// word turns one error into violations.
func (vd *validator) word(failure *jsonschema.ValidationError) (found []Violation) {
	if k, ok := failure.ErrorKind.(*worded); ok {
		return k.found
	}
	path, v := vd.locate(failure.InstanceLocation)
	say := func(keyword, message string) { found = append(found, Violation{path, keyword, message}) }
	switch s := vd.origins[failure.SchemaURL].Flat(); k := failure.ErrorKind.(type) {
	case *kind.FalseSchema:
		say("false", "is not allowed: its schema admits no value")
	case *kind.Type:
		say("type", typeMessage(v, s.Types))
	case *kind.InvalidJsonValue:
		say("type", "is no JSON value")
	case *kind.Format:
		say("enum", enumMessage(v, s.Enum))
	case *badFormat:
		say("format", fmt.Sprintf("is %s, not a valid %s", brief(v), k.name))
	case *kind.Not:
		say("not", "has a form that the schema rules out")
	case *kind.Contains:
		say("contains", "has 0 items of the demanded kind, fewer than 1")
	case *kind.MinContains:
		say("contains", fmt.Sprintf("has %s of the demanded kind, fewer than %d", words.Count(len(k.Got), "item"), k.Want))
	case *kind.Required:
		for _, name := range k.Missing {
			say("required", fmt.Sprintf("lacks the required property %q", name))
		}
	case *kind.DependentRequired:
		for _, name := range k.Missing {
			say("dependentRequired", fmt.Sprintf("has %q but lacks %q, which goes with it", k.Prop, name))
		}
	case *kind.PropertyNames:
		if faults := vd.word(failure.Causes[0]); len(faults) > 0 {
			path = MemberPath(path, k.Property)
			say("propertyNames", "has a name that "+faults[0].Message)
		}
	case *extraMember:
		if k.around.Property(failure.InstanceLocation[0]) != nil {
			say("unevaluatedProperties", "is not allowed: the part of the schema that is closed does not declare it")
		} else {
			say("additionalProperties", "is not a documented property, and no others are allowed")
		}
	default:
		say(strings.Join(k.KeywordPath(), "/"), limitMessage(k, s, v))
	}
	return found
}

func limitMessage(failure jsonschema.ErrorKind, s *Schema, v any) string {
	switch k := failure.(type) {
	case *kind.Minimum:
		return fmt.Sprintf("is %s, below the minimum %s", brief(v), s.Minimum)
	case *kind.Maximum:
		return fmt.Sprintf("is %s, above the maximum %s", brief(v), s.Maximum)
	case *kind.ExclusiveMinimum:
		return fmt.Sprintf("is %s, not above %s", brief(v), s.ExclusiveMinimum)
	case *kind.ExclusiveMaximum:
		return fmt.Sprintf("is %s, not below %s", brief(v), s.ExclusiveMaximum)
	case *kind.MultipleOf:
		digits, _ := k.Want.FloatPrec()
		return fmt.Sprintf("is %s, not a multiple of %s", brief(v), k.Want.FloatString(digits))
	case *kind.MinLength:
		return fmt.Sprintf("is %s long (minLength %d)", words.Count(k.Got, "character"), k.Want)
	case *kind.MaxLength:
		return fmt.Sprintf("is %s long (maxLength %d)", words.Count(k.Got, "character"), k.Want)
	case *kind.MinItems:
		return fmt.Sprintf("has %s (minItems %d)", words.Count(k.Got, "item"), k.Want)
	case *kind.MaxItems:
		return fmt.Sprintf("has %s (maxItems %d)", words.Count(k.Got, "item"), k.Want)
	case *kind.MinProperties:
		return fmt.Sprintf("has %s (minProperties %d)", words.Count(k.Got, "property"), k.Want)
	case *kind.MaxProperties:
		return fmt.Sprintf("has %s (maxProperties %d)", words.Count(k.Got, "property"), k.Want)
	case *kind.UniqueItems:
		return fmt.Sprintf("has the same item at %d and %d (uniqueItems)", k.Duplicates[0], k.Duplicates[1])
	case *kind.MaxContains:
		return fmt.Sprintf("has %s of the limited kind (maxContains %d)", words.Count(len(k.Got), "item"), k.Want)
	case *kind.OneOf:
		return fmt.Sprintf("fits %d alternatives of a oneOf, which allows only one", len(k.Subschemas))
	case *kind.Pattern:
		return "does not match the pattern " + k.Want
	}
	return "does not fit its schema"
}

// brief shows a short value whole, and of a long one only its type: a secret
// that has been cut can no longer be recognised and masked.
func brief(v any) string {
	const longest = 64
	if typ := TypeOf(v); typ != Object && typ != Array {
		if text := Encode(v); len(text) <= longest {
			return string(text)
		}
	}
	return Article(TypeOf(v))
}

// Article puts a type's name into a sentence: "an integer", "null".
func Article(typ string) string {
	switch typ {
	case Null:
		return typ
	case Integer, Array, Object:
		return "an " + typ
	}
	return "a " + typ
}

func typeMessage(v any, types []string) string {
	names := make([]string, len(types))
	for i, typ := range types {
		names[i] = Article(typ)
	}
	return fmt.Sprintf("is %s, not %s", Article(TypeOf(v)), strings.Join(names, " or "))
}

func enumMessage(v any, enum []any) string {
	const shown = 6
	if len(enum) == 1 {
		return fmt.Sprintf("is %s, not %s", brief(v), Encode(enum[0]))
	}
	var values []string
	for _, allowed := range enum[:min(len(enum), shown)] {
		values = append(values, string(Encode(allowed)))
	}
	message := fmt.Sprintf("is %s, not one of %s", brief(v), strings.Join(values, ", "))
	if len(enum) > shown {
		message += fmt.Sprintf(" and %d more", len(enum)-shown)
	}
	return message
}
