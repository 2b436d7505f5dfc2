package schema_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func compileWithLibrary(t testing.TB, document any) *jsonschema.Schema {
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	if err := compiler.AddResource("urn:test:schema", document); err != nil {
		t.Fatal(err)
	}
	return compiler.MustCompile("urn:test:schema")
}

// dice draws small schemas and values from so few names and scalars that they often meet.
type dice struct{ *rand.Rand }

func (d dice) of(choices ...any) any { return choices[d.IntN(len(choices))] }
func (d dice) name() string          { return string(rune('a' + d.IntN(3))) }
func (d dice) count() any            { return json.Number(fmt.Sprint(d.IntN(3))) }
func (d dice) scalar() any           { return d.of(true, "a", "ab", "", d.count(), json.Number("1.5")) }

func (d dice) value(depth int) any {
	items, object := []any{}, map[string]any{}
	for range d.IntN(4) * min(depth, 1) {
		v := d.value(depth - 1)
		items, object[d.name()] = append(items, v), v
	}
	return d.of(d.scalar(), d.of(nil, d.scalar()), items, object, object)
}

// schema leaves out what is read loosely on purpose: additionalProperties, a
// listed null, and values in an enum that are not of its type.
func (d dice) schema(depth int) any {
	if depth == 0 || d.IntN(8) == 0 {
		return d.of(true, false, map[string]any{"const": d.scalar()}, map[string]any{"type": d.of("string", "integer")})
	}
	s, sub := map[string]any{}, func() any { return d.schema(depth - 1) }
	for range 1 + d.IntN(3) {
		switch keyword := d.of("type", "required", "dependentRequired", "pattern", "uniqueItems",
			"minimum", "maxLength", "minLength", "minItems", "maxProperties", "minContains", "maxContains",
			"allOf", "anyOf", "oneOf", "prefixItems", "properties", "patternProperties", "dependentSchemas",
			"not", "if", "items", "contains", "propertyNames", "unevaluatedItems", "unevaluatedProperties").(string); keyword {
		case "type":
			s[keyword] = d.of("object", "array", "number", []any{"string", "object"})
		case "required":
			s[keyword] = []any{d.name()}
		case "dependentRequired":
			s[keyword] = map[string]any{d.name(): []any{d.name()}}
		case "pattern":
			s[keyword] = d.name()
		case "uniqueItems":
			s[keyword] = true
		case "minimum", "maxLength", "minLength", "minItems", "maxProperties", "minContains", "maxContains":
			s[keyword] = d.count()
		case "allOf", "anyOf", "oneOf", "prefixItems":
			s[keyword] = []any{sub(), sub(), sub()}[d.IntN(3):]
		case "properties", "patternProperties", "dependentSchemas":
			s[keyword] = map[string]any{d.name(): sub(), d.name(): sub()}
		case "if":
			s[keyword], s[d.of("then", "else").(string)], s[d.of("then", "else").(string)] = sub(), sub(), sub()
		default:
			s[keyword] = sub()
		}
	}
	return s
}

func TestVerdictsAreThoseOfTheLibrary(t *testing.T) {
	d := dice{rand.New(rand.NewPCG(1, 2))}
	for range 1000 {
		document := d.schema(3)
		ours, err := spec.ParseSchema(document)
		if err != nil {
			t.Fatal(err)
		}
		theirs := compileWithLibrary(t, document)
		for range 30 {
			v := d.value(2)
			if got, want := ours.Judge(v, schema.Response), theirs.Validate(v); got.Gap != nil || (len(got.Violations) == 0) != (want == nil) {
				t.Errorf("%s under %s: %q, gap %v; the library says valid: %t", schema.Encode(v), schema.Encode(document), lines(got.Violations), got.Gap, want == nil)
				break
			}
		}
	}
}
