package schema_test

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func lines(violations []schema.Violation) string {
	var out []string
	for _, v := range violations {
		out = append(out, fmt.Sprintf("%s: %s %s", v.Keyword, v.Path, v.Message))
	}
	return strings.Join(out, "; ")
}

func TestValidate(t *testing.T) {
	tests := []struct{ name, schema, value, want string }{
		{"type", `{type: integer}`, `"5"`, `type: $ is a string, not an integer`},
		{"1.0 is an integer", `{type: integer, enum: [1]}`, `1.0`, ``},
		{"all violations, in order", `{required: [c], properties: {b: {items: {maximum: 1}}, a b: {minLength: 2}}}`, `{"b":[1,2],"a b":"x"}`,
			`required: $ lacks the required property "c"; minLength: $["a b"] is 1 character long (minLength 2); maximum: $.b[1] is 2, above the maximum 1`},
		{"past 2^53", `{maximum: 9007199254740992}`, `9007199254740993`, `maximum: $ is 9007199254740993, above the maximum 9007199254740992`},
		{"absurd number", `{type: integer, maximum: 5, multipleOf: 2}`, `1e999999999`, `maximum: $ is 1e999999999, above the maximum 5`},
		{"absurd numbers in a set", `{uniqueItems: true}`, `[1e999999999,2e999999999,1e-999999999]`, ``},
		{"decimal multiple", `{multipleOf: 0.01}`, `19.99`, ``},
		{"not a multiple", `{multipleOf: 0.5}`, `0.7`, `multipleOf: $ is 0.7, not a multiple of 0.5`},
		{"exclusive bound", `{exclusiveMinimum: 0}`, `0`, `exclusiveMinimum: $ is 0, not above 0`},
		{"duplicates", `{uniqueItems: true, maxItems: 1}`, `[1,1.0]`, `maxItems: $ has 2 items (maxItems 1); uniqueItems: $ has the same item at 0 and 1 (uniqueItems)`},
		{"enum", `{enum: [a, b]}`, `"c"`, `enum: $ is "c", not one of "a", "b"`},
		{"format and length", `{format: date, maxLength: 1}`, `"xx"`, `maxLength: $ is 2 characters long (maxLength 1); format: $ is "xx", not a valid date`},
		{"int32", `{type: integer, format: int32}`, `2147483648`, `format: $ is 2147483648, not a valid int32`},
		{"int64 as a string", `{type: string, format: int64}`, `"-9223372036854775808"`, ``},
		{"unknown format", `{format: isbn}`, `"x"`, ``},
		{"either base64", `{format: byte}`, `"-_8"`, ``},
		{"both patterns", `{allOf: [{pattern: a}, {pattern: b}]}`, `"a"`, `pattern: $ does not match the pattern b`},
		{"closed", `{properties: {a: {}}, additionalProperties: false}`, `{"b":1}`, `additionalProperties: $.b is not a documented property, and no others are allowed`},
		{"closed, then extended", `{allOf: [{properties: {a: {}}, additionalProperties: false}, {properties: {b: {}}}]}`, `{"a":1,"b":1}`, ``},
		{"pattern properties", `{patternProperties: {'^x-': {type: string}}, additionalProperties: false}`, `{"x-a":1}`, `type: $.x-a is an integer, not a string`},
		{"unevaluated", `{anyOf: [{properties: {a: {}}}, {properties: {b: {}}}], unevaluatedProperties: false}`, `{"a":1,"b":1}`, ``},
		{"property names", `{propertyNames: {maxLength: 1}}`, `{"ab":1}`, `propertyNames: $.ab has a name that is 2 characters long (maxLength 1)`},
		{"tuple", `{prefixItems: [{type: string}], items: {type: integer}}`, `["a","b"]`, `type: $[1] is a string, not an integer`},
		{"after a tuple", `{allOf: [{prefixItems: [{}]}], unevaluatedItems: {type: integer}}`, `["a","b"]`, `type: $[1] is a string, not an integer`},
		{"contains", `{contains: {const: 1}}`, `[2]`, `contains: $ has 0 items of the demanded kind, fewer than 1`},
		{"dependentRequired", `{dependentRequired: {a: [b]}}`, `{"a":1}`, `dependentRequired: $ has "a" but lacks "b", which goes with it`},
		{"dependentSchemas", `{dependentSchemas: {a: {required: [b]}}}`, `{"a":1}`, `required: $ lacks the required property "b"`},
		{"then", `{if: {required: [a]}, then: {required: [b]}, else: {required: [c]}}`, `{"a":1}`, `required: $ lacks the required property "b"`},
		{"else", `{if: {required: [a]}, then: {required: [b]}, else: {required: [c]}}`, `{}`, `required: $ lacks the required property "c"`},
		{"not", `{not: {type: string}}`, `"a"`, `not: $ has a form that the schema rules out`},
		{"nullable beside a reference", `{nullable: true, allOf: [{$ref: '#/c/Cat'}]}`, `null`, ``},
		{"nullable enum", `{type: string, nullable: true, enum: [a]}`, `null`, ``},
		{"null in a union", `{anyOf: [{type: string}, {type: integer}, {type: 'null'}]}`, `null`, ``},
		{"null refused", `{allOf: [{$ref: '#/c/Cat'}]}`, `null`, `type: $ is null, not an object`},
		{"no branch of the type", `{anyOf: [{type: string}, {type: integer}]}`, `true`, `type: $ is a boolean, not a string or an integer`},
		{"constants", `{oneOf: [{const: a}, {const: b}]}`, `"c"`, `enum: $ is "c", not one of "a", "b"`},
		{"closest branch", `{oneOf: [{required: [a]}, {required: [b], properties: {b: {type: string}}}]}`, `{"b":1}`, `type: $.b is an integer, not a string`},
		{"two branches", `{oneOf: [{type: integer}, {type: number}]}`, `1`, `oneOf: $ fits 2 alternatives of a oneOf, which allows only one`},
		{"a defect is no second branch", `{oneOf: [{type: integer}, {$ref: '#/c/Gone'}]}`, `1`, ``},
		{"a defect under not", `{not: {$ref: '#/c/Gone'}}`, `1`, ``},
		{"tag chooses among overlapping branches", `{$ref: '#/c/Shape'}`, `{"is":"round","r":1}`, ``},
		{"tag holds to its branch", `{$ref: '#/c/Shape'}`, `{"is":"round"}`, `required: $ lacks the required property "r"`},
		{"implicit tag", `{$ref: '#/c/Shape'}`, `{"is":"Box","r":1,"w":"x"}`, `type: $.w is a string, not a number`},
		{"subtype", `{$ref: '#/c/Pet'}`, `{"kind":"Cat"}`, `required: $ lacks the required property "lives"`},
		{"a sibling is no subtype", `{$ref: '#/c/Dog'}`, `{"kind":"Cat"}`, ``},
		{"allOf cycle", `{$ref: '#/c/Loop'}`, `1`, `type: $ is an integer, not a string`},
		{"not cycle", `{$ref: '#/c/Liar'}`, `1`, ``},
		{"a map beside a base", `{allOf: [{$ref: '#/c/Dog'}], additionalProperties: {maxLength: 1}}`, `{"kind":"Dog"}`, `maxLength: $.kind is 3 characters long (maxLength 1)`},
		{"a condition does not open an object", `{properties: {a: {}}, additionalProperties: false, if: {required: [a]}, then: {properties: {b: {}}}}`, `{"a":1,"b":1}`,
			`additionalProperties: $.b is not a documented property, and no others are allowed`},
		{"unevaluated, in a branch that fails", `{anyOf: [{required: [a], properties: {a: {}}}, {properties: {b: {type: string}}}], unevaluatedProperties: false}`, `{"a":1,"b":1}`,
			`additionalProperties: $.b is not a documented property, and no others are allowed`},
		{"unevaluated, in a sibling", `{allOf: [{properties: {a: {}}}, {unevaluatedProperties: false}]}`, `{"a":1}`,
			`unevaluatedProperties: $.a is not allowed: the part of the schema that is closed does not declare it`},
		{"unevaluated, under a tag", `{$ref: '#/c/Shape', properties: {is: {}}, unevaluatedProperties: false}`, `{"is":"round","r":1}`, ``},
		{"null beside a not", `{anyOf: [{type: object, not: {required: [a]}}, {type: 'null'}]}`, `null`, ``},
		{"empty enum", `{enum: []}`, `1`, `false: $ is not allowed: its schema admits no value`},
		{"large enum", `{items: {enum: [a, b, c, d, e, f, 10, true, [1]]}}`, `["f",1e1,true,[1.0]]`, ``},
		{"not in a large enum", `{items: {not: {enum: [a, b, c, d, e, f, 10, true, [1]]}}}`, `["10",false,"true",[2],null]`, ``},
		{"constants that overlap", `{oneOf: [{enum: [a, b]}, {const: b}]}`, `"b"`, `oneOf: $ fits 2 alternatives of a oneOf, which allows only one`},
		{"contentEncoding only describes", `{contentEncoding: base64}`, `"%"`, ``},
		{"characters, not bytes", `{minLength: 3, maxLength: 3}`, `"书名"`, `minLength: $ is 2 characters long (minLength 3)`},
		{"one page for two kinds of row", `{properties: {cats: {$ref: '#/c/Cats'}, tags: {$ref: '#/c/Tags'}, any: {$ref: '#/c/Page'}}}`, `{"cats":["x"],"tags":["x",1],"any":["x",1]}`,
			`type: $.cats[0] is a string, not an object; type: $.tags[1] is an integer, not a string`},
		{"a recursive union", `{$ref: '#/c/Tree'}`, strings.Repeat(`{"next":`, 60) + `{}` + strings.Repeat(`,"a":1}`, 60),
			`required: $` + strings.Repeat(".next", 60) + ` lacks the required property "a"`},
		{"a recursive oneOf", `{$ref: '#/c/Chain'}`, strings.Repeat(`{"next":`, 900) + `{"b":1}` + strings.Repeat(`,"a":1}`, 900), ``},
		{"a failing condition leaves nothing over", `{if: {}, then: {properties: {a: {type: string}, b: {}}}, unevaluatedProperties: false}`, `{"a":1,"b":1}`,
			`type: $.a is an integer, not a string`},
		{"a test excuses nothing", `{not: {required: [a]}, properties: {a: {writeOnly: true}}}`, `{}`, ``},
		{"a violation beside a defect", `{properties: {a: {$ref: '#/c/Gone'}, b: {type: string}}}`, `{"a":1,"b":1}`, `type: $.b is an integer, not a string`},
		{"items in order", `{items: {maximum: 1}}`, `[0,0,2,0,0,0,0,0,0,0,3]`, `maximum: $[2] is 2, above the maximum 1; maximum: $[10] is 3, above the maximum 1`},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			got := lines(parse(t, tt.schema).Validate(value(t, tt.value), schema.Response))
			if diff := cmp.Diff(tt.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestWhatWasNotJudgedIsAGap(t *testing.T) {
	const halves = `'^[\ud800-\udfff]{3}$'`
	for _, tt := range []struct{ schema, value, want string }{
		{`{allOf: [` + strings.Repeat(`{anyOf: [{}, {}]}, `, 5) + `{not: {$ref: '#/c/Liar'}}]}`, `1`, `^gave up at \$: .*itself`},
		{`{$ref: '#/c/Tree'}`, `{"a":1,"next":{"b":1}}`, `^$`},
		{`{items: {pattern: ` + halves + `}}`, `["😀"]`, `^gave up at \$\[0\]: the pattern`},
		{`{patternProperties: {` + halves + `: false}}`, `{"😀":1}`, `^gave up at .*the pattern`},
		{`{$ref: '#/c/Liar'}`, `1`, `^gave up at \$: .*itself`},
		{`{properties: {a: {$ref: '#/c/Gone'}}}`, `{"a":1}`, `^defect at \$\.a: .*Gone`},
		{`{properties: {a: {$ref: '#/c/Gone'}}}`, `{"b":1}`, `^$`},
		{`{prefixItems: [{$ref: '#/c/Gone'}, {$ref: '#/c/Liar'}]}`, `[1,2]`, `^gave up at \$\[1\]`},
		{`{anyOf: [{$ref: '#/c/Gone'}, {type: string}]}`, `1`, `^defect`},
		{`{anyOf: [{$ref: '#/c/Gone'}, {type: string}]}`, `"a"`, `^$`},
		{`{oneOf: [{$ref: '#/c/Gone'}, {type: string}]}`, `"a"`, `^defect`},
		{`{if: {$ref: '#/c/Gone'}, then: false}`, `1`, `^defect`},
		{`{contains: {anyOf: [{const: 1}, {$ref: '#/c/Gone'}]}}`, `[2]`, `^defect`},
		{`{contains: {anyOf: [{const: 1}, {$ref: '#/c/Gone'}]}}`, `[2,1]`, `^$`},
	} {
		verdict, got := parse(t, tt.schema).Judge(value(t, tt.value), schema.Response), ""
		if gap := verdict.Gap; gap != nil {
			got = fmt.Sprintf("%s at %s: %s", map[bool]string{true: "defect", false: "gave up"}[gap.Defect], gap.Path, gap.Reason)
		}
		if !regexp.MustCompile(tt.want).MatchString(got) || verdict.Violations != nil {
			t.Errorf("%.40s under %s: %q, %s", tt.value, tt.schema, got, lines(verdict.Violations))
		}
	}
}

func TestUnionsThatMultiplyAreGivenUp(t *testing.T) {
	s := &schema.Schema{Required: []string{"a"}}
	for range 40 {
		s = &schema.Schema{AnyOf: []*schema.Schema{{Not: &schema.Schema{Not: s}}, {Not: &schema.Schema{Not: s}}}}
	}
	if got := s.Judge(map[string]any{}, schema.Response); got.Violations != nil || got.Gap == nil || !strings.Contains(got.Gap.Reason, "too long") {
		t.Errorf("%q, gap %v", lines(got.Violations), got.Gap)
	}
}

func TestOneMapAtTwoPlaces(t *testing.T) {
	row := map[string]any{}
	got := lines(parse(t, `{items: {required: [a]}}`).Validate([]any{row, row}, schema.Response))
	if want := `required: $[0] lacks the required property "a"; required: $[1] lacks the required property "a"`; got != want {
		t.Error(got)
	}
}

func TestDirectionExcusesRequired(t *testing.T) {
	const properties = `properties: {id: {allOf: [{readOnly: true}]}, secret: {writeOnly: true}}`
	for _, flow := range []string{
		`{required: [id, secret], ` + properties + `}`,
		`{if: {}, then: {required: [id, secret]}, ` + properties + `}`,
		`{allOf: [{required: [id, secret]}, {` + properties + `}]}`,
		`{anyOf: [{required: [id, secret]}, {type: string}], ` + properties + `}`,
	} {
		for d, want := range map[schema.Direction]string{schema.Request: "secret", schema.Response: "id"} {
			if got := lines(parse(t, flow).Validate(map[string]any{}, d)); got != fmt.Sprintf("required: $ lacks the required property %q", want) {
				t.Errorf("%s in direction %d: %s", flow, d, got)
			}
		}
	}
}

func TestUndisputedLetsAnyBranchDo(t *testing.T) {
	for flow, text := range map[string]string{
		`{$ref: '#/c/Shape'}`:                        `{"is":"round"}`,
		`{$ref: '#/c/Pet'}`:                          `{"kind":"Cat"}`,
		`{oneOf: [{type: integer}, {type: number}]}`: `1`,
	} {
		if got := parse(t, flow).Undisputed(value(t, text), schema.Request); got != nil {
			t.Errorf("%s: %s", flow, lines(got))
		}
	}
}

// ring returns schemas that all reach each other.
func ring(n int) []*schema.Schema {
	all := make([]*schema.Schema, n)
	for i := range all {
		all[i] = &schema.Schema{Types: []string{schema.Object}, MaxProperties: new(1)}
	}
	for i, s := range all {
		s.Properties = []schema.Property{{Name: "next", Schema: &schema.Schema{AllOf: []*schema.Schema{all[(i+1)%n]}}}}
	}
	return all
}

func TestValidateConcurrentlyOnALargeCycle(t *testing.T) {
	all, v := ring(10_000), value(t, `{"next":{"next":1}}`)
	var group sync.WaitGroup
	for range 2 {
		group.Go(func() {
			for _, s := range all {
				if got := s.Validate(v, schema.Response); len(got) != 1 || got[0].Path != "$.next.next" {
					t.Error(lines(got))
					return
				}
			}
		})
	}
	group.Wait()
}

func BenchmarkValidate(b *testing.B) {
	s := parse(b, `{type: array, items: {$ref: '#/c/Pet'}}`)
	v := value(b, `[`+strings.Repeat(`{"kind":"Cat","lives":9},`, 99)+`{"kind":"Dog","bark":"x"}]`)
	for b.Loop() {
		s.Validate(v, schema.Response)
	}
}

// shelf is a page of records as services send them, with formats, bounds and an enum.
const shelf = `{"type":"array","items":{"type":"object","required":["id","title"],"properties":{
"id":{"type":"integer","format":"int64"},"title":{"type":"string","maxLength":200},"note":{"type":"string"},"sold":{"type":"boolean"},
"added":{"type":"string","format":"date-time"},"pages":{"type":"integer","minimum":1},"state":{"enum":["new","used"]},
"tags":{"type":"array","items":{"type":"string"}},"author":{"type":"object","properties":{"id":{"type":"string","format":"uuid"},"name":{"type":"string"}}}}}}`

const book = `{"id":7,"title":"T","note":"n","sold":true,"added":"2020-01-02T03:04:05Z","pages":90,"state":"used","tags":["a","b"],` +
	`"author":{"id":"3f2504e0-4f89-41d3-9a0c-0305e82c3301","name":"N"}}`

func BenchmarkValidatePage(b *testing.B) {
	v := value(b, `[`+strings.Repeat(book+`,`, 99)+book+`]`)
	b.Run("apiconform", func(b *testing.B) {
		s := parse(b, strings.ReplaceAll(shelf, "\n", ""))
		for b.Loop() {
			s.Validate(v, schema.Response)
		}
	})
	b.Run("library", func(b *testing.B) {
		s := compileWithLibrary(b, value(b, shelf))
		for b.Loop() {
			if err := s.Validate(v); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkValidateLargeEnum(b *testing.B) {
	s := &schema.Schema{}
	for i := range 10_000 {
		s.Enum = append(s.Enum, fmt.Sprint("code", i))
	}
	for b.Loop() {
		s.Validate("code9999", schema.Response)
	}
}
