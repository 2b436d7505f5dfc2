package schema_test

import (
	"fmt"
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
		{"unions too intricate to decide", `{$ref: '#/c/Tree'}`, strings.Repeat(`{"next":`, 60) + `{}` + strings.Repeat(`,"a":1}`, 60), ``},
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

func TestDirectionExcusesRequired(t *testing.T) {
	const properties = `properties: {id: {allOf: [{readOnly: true}]}, secret: {writeOnly: true}}`
	for _, flow := range []string{
		`{required: [id, secret], ` + properties + `}`,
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
