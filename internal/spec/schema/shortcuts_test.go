package schema

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"pgregory.net/rapid"
)

// The shortcuts past encoding/json and the validation library are held to what those give.

const examples = 3000

var numbers = rapid.SampledFrom([]json.Number{
	"0", "-0", "1", "2", "3", "-3", "0.5", "0.3", "1.0", "1e1", "2147483647", "2147483648", "-2147483649", "9223372036854775808",
})

func values(depth int) *rapid.Generator[any] {
	texts := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"", "a", "abc", `"\`, "<\u2028>", "\x7f", "\xff", "2026-01-31", "7"}))
	kinds := []*rapid.Generator[any]{
		texts.AsAny(), numbers.AsAny(), rapid.Bool().AsAny(),
		rapid.SampledFrom([]any{nil, json.Number(""), json.Number("01"), json.Number("1 2"), []any(nil), map[string]any(nil), 7}),
	}
	if depth > 0 {
		kinds = append(kinds, rapid.SliceOfN(values(depth-1), 0, 3).AsAny(), rapid.MapOfN(texts, values(depth-1), 0, 3).AsAny())
	}
	return rapid.OneOf(kinds...)
}

func TestWhatSurvivesIsEncodedAsEncodingJSONWould(t *testing.T) {
	generator, survivors := values(2), 0
	for seed := range examples {
		v := generator.Example(seed)
		if got, want := string(Encode(v)), string(marshal(v)); got != want {
			t.Fatalf("%#v is written as %s, not %s", v, got, want)
		}
		if !Survives(v) {
			continue
		}
		survivors++
		if back, err := Decode(marshal(v)); err != nil || !reflect.DeepEqual(back, v) {
			t.Fatalf("%#v comes back as %#v: %v", v, back, err)
		}
	}
	if survivors < examples/3 {
		t.Errorf("only %d values took the shortcut", survivors)
	}
}

func TestWhatPlainlyFitsIsValidToTheLibrary(t *testing.T) {
	bound := rapid.OneOf(rapid.Just(json.Number("")), rapid.Just(json.Number("")), numbers)
	count := rapid.Ptr(rapid.IntRange(0, 3), true)
	schemas := rapid.Custom(func(t *rapid.T) *Schema {
		return &Schema{
			Minimum: bound.Draw(t, ""), Maximum: bound.Draw(t, ""), ExclusiveMinimum: bound.Draw(t, ""), ExclusiveMaximum: bound.Draw(t, ""),
			MultipleOf: bound.Draw(t, ""), UniqueItems: rapid.Bool().Draw(t, ""),
			MinLength: count.Draw(t, ""), MaxLength: count.Draw(t, ""), MinItems: count.Draw(t, ""), MaxItems: count.Draw(t, ""),
			MinProperties: count.Draw(t, ""), MaxProperties: count.Draw(t, ""),
			Format: rapid.SampledFrom([]string{"", "", "int32", "uint64", "date"}).Draw(t, ""),
		}
	})
	generator, fitting := values(1), map[string]int{}
	for seed := range examples {
		s, v := schemas.Example(seed), generator.Example(seed+examples)
		if l := s.view().limits(); l != nil && Survives(v) && l.plainlyFit(v) {
			fitting[TypeOf(v)]++
			if err := l.compile().Validate(v); err != nil {
				t.Fatalf("%s was let through: %v", Encode(v), err)
			}
		}
	}
	for _, typ := range []string{String, Integer, Number, Array, Object} {
		if fitting[typ] == 0 {
			t.Errorf("no %s took the shortcut", typ)
		}
	}
}

func TestTheUsualFormsAreValidToTheLibrary(t *testing.T) {
	for name, pattern := range map[string]string{
		"uuid":      `[0-9a-f]{7}[0-9a-gA-]-([0-9a-f]{4}-){3}[0-9a-f]{11,13}`,
		"date-time": `[0-9]{4}-[01][0-9]-[0-3][0-9]T[0-2][0-9]:[0-6][0-9]:[0-6][0-9]([.,][0-9]{3})?Z`,
	} {
		compiler := jsonschema.NewCompiler()
		compiler.AssertFormat()
		if err := compiler.AddResource("urn:test", map[string]any{"format": name}); err != nil {
			t.Fatal(err)
		}
		library, texts, usual := compiler.MustCompile("urn:test"), rapid.StringMatching(pattern), 0
		for seed := range examples {
			if text := texts.Example(seed); usualForms[name](text) {
				usual++
				if err := library.Validate(text); err != nil {
					t.Fatalf("%s was let through: %v", text, err)
				}
			}
		}
		if usual == 0 || usual == examples {
			t.Errorf("%d of %d values took the shortcut for %s", usual, examples, name)
		}
	}
}
