package schema

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/santhosh-tekuri/jsonschema/v6/kind"

	"github.com/apiconform/apiconform/internal/words"
)

func (c *checker) assert(w *view, v any) {
	if len(w.flat.Enum) > 0 && slices.ContainsFunc(w.sources, func(s *Schema) bool { return len(s.Enum) > 0 && !s.lists(v) }) {
		c.report("enum", enumMessage(v, w.flat.Enum))
		return
	}
	limits := w.limits()
	if bounds := limits.of(v); bounds != nil {
		subject := v
		if _, number := v.(json.Number); number || w.flat.UniqueItems {
			subject = mapScalars(v, tameScalar)
		}
		if failure, ok := errors.AsType[*jsonschema.ValidationError](bounds.Validate(subject)); ok {
			c.reportFailure(failure, w.flat, v)
		}
	}
	for _, format := range limits.formats {
		if format.Validate(v) != nil {
			c.report("format", fmt.Sprintf("is %s, not a valid %s", brief(v), format.Name))
		}
	}
	if text, ok := v.(string); ok && w.flat.Pattern != nil {
		c.assertPatterns(w, text)
	}
}

func tameScalar(v any) any {
	n, ok := v.(json.Number)
	if !ok {
		return v
	}
	if n = tame(n); !json.Valid([]byte(n)) {
		return string(n)
	}
	return n
}

func (c *checker) assertPatterns(w *view, text string) {
	for _, source := range w.sources {
		if source.Pattern == nil {
			continue
		}
		switch matched, known := source.Pattern.Match(text); {
		case !known:
			c.giveUpOn(source.Pattern)
		case !matched:
			c.reportOnce("pattern", "does not match the pattern "+source.Pattern.String())
		}
	}
}

func (c *checker) giveUpOn(p *Pattern) {
	c.giveUp("the pattern " + p.String() + " could not be decided")
}

// reportOnce allows for parts of an allOf that repeat each other.
func (c *checker) reportOnce(keyword, message string) {
	c.report(keyword, message)
	if n := len(c.found); n > 1 && c.found[n-1] == c.found[n-2] {
		c.found = c.found[:n-1]
	}
}

func (c *checker) reportFailure(failure *jsonschema.ValidationError, s *Schema, v any) {
	for _, cause := range failure.Causes {
		c.reportFailure(cause, s, v)
	}
	if message := failureMessage(failure.ErrorKind, s, v); message != "" {
		c.reportOnce(failure.ErrorKind.KeywordPath()[0], message)
	}
}

// failureMessage is empty for failures that only group others.
func failureMessage(failure jsonschema.ErrorKind, s *Schema, v any) string {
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
	}
	return ""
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
