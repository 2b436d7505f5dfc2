package spec_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// withSchemas is a spec whose one operation answers with the component S.
// "@" is short for the place of the components.
func withSchemas(version, components string) string {
	text := version + "paths: {/a: {get: {responses: {200: {content: {application/json: {schema: {$ref: '@S'}}}}}}}}\n" +
		"components: {schemas: {\n" + components + "}}"
	return strings.ReplaceAll(text, "@", "#/components/schemas/")
}

func firstSchema(d *spec.Document) *schema.Schema { return d.Operations[0].Success().JSON().Schema }

func TestSchemas(t *testing.T) {
	const pets = "Cat: {allOf: [{$ref: '@S'}]}, Dog: {allOf: [{$ref: '@S'}]}, Pup: {allOf: [{$ref: '@Dog'}], x-discriminator-value: pup}"
	for name, c := range map[string]struct{ version, components, want string }{
		"nullable":              {v30, "S: {type: string, nullable: true}", "{string|null}"},
		"x-nullable":            {v30, "S: {type: string, x-nullable: true}", "{string|null}"},
		"nullable enum":         {v30, "S: {type: string, enum: [a], nullable: true}", "{string|null Enum:['a' <nil>]}"},
		"nullable allOf":        {v30, "S: {allOf: [{$ref: '@T'}], nullable: true, readOnly: true}, T: {}", "{AnyOf:[{AllOf:[T] ReadOnly} {null}] ReadOnly}"},
		"nullable $ref":         {v30, "S: {$ref: '@T', nullable: true, maxLength: 1}, T: {}", "{AnyOf:[{AllOf:[T]} {null}]}"},
		"siblings in 3.0":       {v30, "S: {items: {$ref: '@T', maxLength: 1}}, T: {}", "{Items:T}"},
		"readOnly $ref":         {v30, "S: {$ref: '@T', readOnly: true}, T: {}", "{AllOf:[T] ReadOnly}"},
		"siblings in 3.1":       {v31, "S: {$ref: '@T', maxLength: 1, allOf: [{}]}, T: {}", "{MaxLength:1 AllOf:[T {}]}"},
		"prose beside $ref":     {v31, "S: {items: {$ref: '@T', description: d, x-order: 1}}, T: {}", "{Items:T}"},
		"recursion":             {v30, "S: {properties: {next: {$ref: '@S'}}}", "{Properties:[next=S]}"},
		"exclusive flags":       {v30, "S: {minimum: 1, exclusiveMinimum: true, exclusiveMaximum: false, maximum: 5}", "{Maximum:5 ExclusiveMinimum:1}"},
		"exclusive numbers":     {v31, "S: {minimum: 0, exclusiveMinimum: 1, exclusiveMaximum: 5}", "{Minimum:0 ExclusiveMinimum:1 ExclusiveMaximum:5}"},
		"past 2^53":             {v30, "S: {maximum: 9223372036854775807, enum: [9007199254740993]}", "{Enum:[9007199254740993] Maximum:9223372036854775807}"},
		"loose numbers":         {v30, "S: {minimum: '1', maximum: .inf, minLength: 1_000, maxLength: 1e30, minItems: 2.0}", "{Minimum:1 MinLength:1000 MaxLength:2147483647 MinItems:2}"},
		"tuple":                 {v30, "S: {items: [{type: string}, {}], additionalItems: false}", "{PrefixItems:[{string} {}] Items:{Never}}"},
		"arrays in 3.1":         {v31, "S: {prefixItems: [true], contains: {const: null}, minContains: 1, maxContains: 2, maxItems: 3, uniqueItems: yes, unevaluatedItems: false}", "{PrefixItems:[{}] MaxItems:3 UniqueItems Contains:{Enum:[<nil>]} MinContains:1 MaxContains:2 UnevaluatedItems:{Never}}"},
		"objects in 3.1":        {v31, "S: {patternProperties: {^x: {}}, propertyNames: {maxLength: 3}, unevaluatedProperties: false, minProperties: 1, maxProperties: 2}", "{PatternProperties:[^x={}] UnevaluatedProperties:{Never} PropertyNames:{MaxLength:3} MinProperties:1 MaxProperties:2}"},
		"conditions":            {v31, "S: {if: {required: [a]}, then: true, else: false, not: {type: [null]}}", "{Not:{null} If:{Required:[a]} Then:{} Else:{Never}}"},
		"dependencies":          {v30, "S: {dependencies: {a: [b], c: {required: [d]}}}", "{DependentRequired:map[a:[b]] DependentSchemas:[c={Required:[d]}]}"},
		"required on property":  {v30, "S: {properties: {a: {required: true}, b: {required: true}, c: }, required: [b, b]}", "{Properties:[a={} b={} c={}] Required:[b a]}"},
		"keywords as names":     {v30, "S: {properties: {$ref: {type: string}, type: {}, 200: {}}}", "{Properties:[$ref={string} type={} 200={}]}"},
		"strings as written":    {v30, "S: {type: String, enum: [01234, 1.10, no, true, 2020-01-01], example: 7}", "{string Enum:['01234' '1.10' 'no' 'true' '2020-01-01'] Examples:['7']}"},
		"quoted integers":       {v30, "S: {type: integer, enum: ['1', 2], default: '1', multipleOf: 1}", "{integer Enum:[1 2] MultipleOf:1 Default:1}"},
		"YAML 1.1 booleans":     {v30, "S: {type: boolean, default: yes, writeOnly: on, deprecated: 'true'}", "{boolean WriteOnly Deprecated Default:true}"},
		"enum on an array":      {v30, "S: {type: array, items: {type: string}, enum: [a]}", "{array Items:{Enum:['a'] AllOf:[{string}]}}"},
		"a map beside a base":   {v30, "S: {additionalProperties: {type: object}}", "{AdditionalProperties:{object}}"},
		"empty token":           {v31, "S: {$ref: '@T/$defs/'}, T: {$defs: {'': {type: string}}}", "{string}"},
		"empty enum":            {v30, "S: {type: string, enum: [], properties: []}", "{string}"},
		"file in 3.1":           {v31, "S: {type: string, contentMediaType: image/png}", "{string Format:binary ContentMediaType:image/png}"},
		"base64 in 3.1":         {v31, "S: {type: string, contentEncoding: base64, examples: [YQ==]}", "{string Format:byte FormatDescribes Examples:['YQ==']}"},
		"lookahead":             {v30, "S: {pattern: '^(?=a)'}", "{Pattern:^(?=a)}"},
		"pattern in slashes":    {v30, "S: {pattern: '/^a+$/'}", "{Pattern:^a+$}"},
		"pattern for a path":    {v30, "S: {pattern: '/a/b'}", "{Pattern:/a/b}"},
		"implicit branches":     {v30, "S: {oneOf: [{$ref: '@A'}, {$ref: '@B'}, {}], discriminator: {propertyName: k}}, A: {}, B: {}", "{OneOf:[A B {}] Discriminator:k[A=A B=B]}"},
		"partial mapping":       {v30, "S: {anyOf: [{$ref: '@A'}, {$ref: '@B'}], discriminator: {propertyName: k, mapping: {b: '@B', c: C}}}, A: {}, B: {}, C: {}", "{AnyOf:[A B] Discriminator:k[b=B c=C A=A]}"},
		"inheritance":           {v30, "S: {discriminator: k}, " + pets, "{Discriminator:k[Cat=Cat Dog=Dog pup=Pup]}"},
		"percent-encoded":       {v30, "S: {items: {$ref: '@R%C2%AB%E7%94%A8%E6%88%B7%C2%BB'}}, R«用户»: {}", "{Items:R«用户»}"},
		"unescaped names":       {v30, "S: {allOf: [{$ref: '@100%'}, {$ref: '@a~1b'}, {$ref: '@a/b'}]}, 100%: {}, a/b: {}", "{AllOf:[100% a/b a/b]}"},
		"pointer into a schema": {v30, "S: {items: {$ref: '@T/allOf/0'}}, T: {$ref: '@U'}, U: {allOf: [{type: string}]}", "{Items:{string}}"},
		"$anchor":               {v31, "S: {items: {$ref: '#t'}}, T: {$anchor: t, type: string}", "{Items:t}"},
		"pasted $defs":          {v31, "S: {items: {$ref: '#/$defs/D'}, $defs: {D: {}}}", "{Items:D}"},
		"$id":                   {v31, "S: {$id: 'https://a.test/s', items: {$ref: 't#/$defs/D'}}, T: {$id: 'https://a.test/t', $defs: {D: {}}}", "{Items:D}"},
		"unused defect":         {v30, "S: {}, T: {type: int, items: {$ref: '@Gone'}}", "{}"},
	} {
		t.Run(name, func(t *testing.T) {
			g, d := NewWithT(t), parse(t, withSchemas(c.version, c.components))
			g.Expect(sketchFields(firstSchema(d))).To(Equal(c.want))
			g.Expect(d.Defects).To(BeEmpty())
		})
	}
}

func TestDefectiveSchemas(t *testing.T) {
	for name, c := range map[string]struct{ components, want, message string }{
		"unknown type":    {"S: {type: int, minimum: 1}", "{Defect Minimum:1}", `the type "int" is unknown`},
		"bad pattern":     {"S: {type: string, pattern: '(a'}", "{Defect string}", `pattern "(a"`},
		"pattern flags":   {"S: {pattern: '/^a$/i'}", "{Defect}", "flags"},
		"bad name rule":   {"S: {patternProperties: {'(': {}}, additionalProperties: false}", "{Defect PatternProperties:[^={Defect}] AdditionalProperties:{Never}}", `pattern "("`},
		"dangling":        {"S: {properties: {a: {$ref: '@Gone'}, b: {$ref: '@Gone'}, c: {}}}", "{Properties:[a={Defect} b={Defect} c={}]}", "Gone"},
		"circle":          {"S: {$ref: '@S'}", "{Defect}", "only to further references"},
		"not a schema":    {"S: {items: string}", "{Items:{Defect}}", `"items" should be a schema`},
		"negative length": {"S: {maxLength: -1}", "{Defect}", "whole number"},
		"huge exponent":   {"S: {maximum: 1e999999999}", "{Defect}", "ordinary size"},
		"multiple of 0":   {"S: {multipleOf: 0}", "{Defect}", "above 0"},
		"enum as text":    {"S: {enum: 'a,b'}", "{Defect}", "should be a list"},
		"$recursiveRef":   {"S: {$recursiveRef: '#'}", "{Defect}", "not followed"},
		"lost anchor":     {"S: {$dynamicRef: '#t'}", "{AllOf:[{Defect}]}", "cannot be followed"},
		"anchor twice":    {"S: {$dynamicRef: '#t'}, A: {$dynamicAnchor: t}, B: {$dynamicAnchor: t}", "{AllOf:[{Defect}]}", "an $id of its own"},
		"lost mapping":    {"S: {discriminator: {propertyName: k, mapping: {a: '@Gone'}}}", "{Discriminator:k[a={Defect}]}", "Gone"},
		"mapping to null": {"S: {discriminator: {propertyName: k, mapping: {a: T}}}, T: null", "{Discriminator:k[a={Defect}]}", "cannot be followed"},
	} {
		t.Run(name, func(t *testing.T) {
			g, d := NewWithT(t), parse(t, withSchemas(v31, c.components))
			g.Expect(sketchFields(firstSchema(d))).To(Equal(c.want))
			g.Expect(d.Defects).To(ConsistOf(And(
				HaveField("Message", ContainSubstring(c.message)), HaveField("Position", spec.Position{File: "api.yaml", Line: 4}))))
			g.Expect(d.Operations[0].Defects).To(Equal(d.Defects))
		})
	}
}

func TestDefectsTouchOnlyWhatReachesThem(t *testing.T) {
	g := NewWithT(t)
	d := parse(t, v2+`paths:
  /a: {get: {responses: {200: {schema: {$ref: '#/definitions/A'}}}}}
  /b: {get: {responses: {200: {schema: {$ref: '#/definitions/B'}}}}}
  /c: {get: {responses: {200: {schema: {$ref: '#/definitions/C'}}}}}
definitions:
  A: {properties: {b: {$ref: '#/definitions/B'}, n: {type: int}}}
  B: {properties: {a: {$ref: '#/definitions/A'}, c: {$ref: '#/definitions/C'}}}
  C: {type: string}`)
	g.Expect(d.Defects).To(HaveLen(1))
	g.Expect(d.Operations).To(HaveExactElements(HaveField("Defects", d.Defects), HaveField("Defects", d.Defects), HaveField("Defects", BeEmpty())))
}

func TestLongChainOfDefects(t *testing.T) {
	const length = 2000
	var components strings.Builder
	components.WriteString("S: {items: {$ref: '@S0'}},\n")
	for i := range length {
		fmt.Fprintf(&components, "S%d: {type: int, items: {$ref: '@S%d'}},\n", i, (i+1)%length)
	}
	g, d := NewWithT(t), parse(t, withSchemas(v30, components.String()))
	g.Expect(d.Defects).To(HaveLen(length))
	g.Expect(d.Operations[0].Defects).To(Equal(d.Defects[:16]))
}

func TestParseSchema(t *testing.T) {
	g := NewWithT(t)
	type object = map[string]any
	s, err := spec.ParseSchema(object{
		"items": object{"$ref": "#/$defs/id"}, "contains": object{"$ref": "#"},
		"$defs": object{"id": object{"maximum": json.Number("9007199254740993")}},
	})
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(s.Items.Maximum).To(BeEquivalentTo("9007199254740993"))
	g.Expect(s.Contains).To(BeIdenticalTo(s))
	g.Expect(spec.ParseSchema(false)).To(HaveField("Never", true))

	for message, value := range map[string]any{
		"is unknown":         object{"type": "int"},
		"inside the schema":  object{"$ref": "other.json"},
		"nothing at":         object{"$ref": "#/$defs/gone"},
		"should be a schema": "string",
		"not a JSON value":   func() {},
	} {
		g.Expect(spec.ParseSchema(value)).Error().To(MatchError(ContainSubstring(message)))
	}
	g.Expect(spec.ParseSchema(nil)).Error().To(MatchError(ContainSubstring("should be a schema")))
}
