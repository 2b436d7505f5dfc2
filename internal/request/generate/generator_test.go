package generate_test

import (
	"encoding/json"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const token = "k3x9ab"

const components = `
Pet: {type: object, required: [kind], properties: {kind: {type: string}}, discriminator: {propertyName: kind}}
Cat: {allOf: [{$ref: '#/c/Pet'}, {required: [lives], properties: {lives: {type: integer, default: 9}}}]}
Dog: {allOf: [{$ref: '#/c/Pet'}, {properties: {size: {enum: [s, l]}}}]}
Node: {type: object, required: [children, parent], properties: {children: {type: array, items: {$ref: '#/c/Node'}}, parent: {nullable: true, allOf: [{$ref: '#/c/Node'}]}, next: {$ref: '#/c/Node'}}}
Endless: {type: object, required: [next], properties: {next: {$ref: '#/c/Endless'}}}
Sum: {oneOf: [{type: object, required: [left, right], properties: {left: {$ref: '#/c/Sum'}, right: {$ref: '#/c/Sum'}}}, {type: integer}]}
Book: {type: object, required: [title, authorId], additionalProperties: false, properties: {
  id: {type: integer, readOnly: true}, title: {type: string, minLength: 2, maxLength: 50, example: Dune},
  authorId: {type: integer, format: int32, minimum: 1, example: 7}, pages: {type: integer, minimum: 1, maximum: 900},
  genre: {type: string, enum: [crime, poetry]}, binding: {type: string, enum: [soft, hard]}, note: {type: string, nullable: true},
  contact: {type: object, required: [email], properties: {email: {type: string, format: email}}},
  tags: {type: array, maxItems: 2, uniqueItems: true, items: {type: string, pattern: '^[a-z]+$'}}}}
`

// operation reads the members of an operation in YAML's flow style. "#/c/" is short for the components.
func operation(t testing.TB, members string) *spec.Operation {
	t.Helper()
	text := "openapi: 3.1.0\ninfo: {title: t, version: '1'}\npaths: {/x: {post: {responses: {}, " + members + "}}}\n" +
		"components:\n schemas:" + strings.ReplaceAll(components, "\n", "\n  ")
	doc, err := spec.Parse(t.Context(), "test.yaml", []byte(strings.ReplaceAll(text, "#/c/", "#/components/schemas/")), spec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc.Operations[0]
}

func bodyOf(mediaType, flow string) string {
	return "requestBody: {required: true, content: {" + mediaType + ": {schema: " + flow + "}}}"
}

func jsonBody(flow string) string { return bodyOf("application/json", flow) }

func query(flow string) string {
	return "parameters: [{name: p, in: query, required: true, schema: " + flow + "}]"
}

func schemaOf(t testing.TB, flow string) *schema.Schema {
	t.Helper()
	return operation(t, jsonBody(flow)).Body.Content[0].Schema
}

func book(t testing.TB) *spec.Operation { return operation(t, jsonBody(`{$ref: '#/c/Book'}`)) }

func TestMinimalBody(t *testing.T) {
	tests := []struct{ name, schema, want string }{
		{"examples", `{$ref: '#/c/Book'}`, `{"authorId":7,"title":"Dune"}`},
		{"readOnly meets required through allOf", `{allOf: [{required: [id]}, {$ref: '#/c/Book'}]}`, `{"authorId":7,"title":"Dune"}`},
		{"implicit tag", `{$ref: '#/c/Pet'}`, `{"kind":"Cat","lives":9}`},
		{"tag of a subtype", `{$ref: '#/c/Dog'}`, `{"kind":"Dog"}`},
		{"partial mapping", `{oneOf: [{$ref: '#/c/Dog'}, {$ref: '#/c/Cat'}], discriminator: {propertyName: kind, mapping: {hound: '#/c/Dog'}}}`, `{"kind":"hound"}`},
		{"tag on the branches' base", `{oneOf: [{$ref: '#/c/Cat'}, {$ref: '#/c/Dog'}]}`, `{"kind":"Cat","lives":9}`},
		{"recursion ends", `{$ref: '#/c/Node'}`, `{"children":[],"parent":null}`},
		{"bad example", `{type: integer, minimum: 20, example: 3}`, `20`},
		{"one plain property", `{properties: {ownerId: {type: string}, done: {type: boolean}, name: {type: string, default: x}}}`, `{"name":"x"}`},
		{"example of the whole", `{required: [a], example: {a: x, b: 1}, properties: {a: {type: string}, b: {}}}`, `{"a":"x"}`},
		{"real hosts", `{type: array, items: {type: string, example: 'ask ann@mail.org at https://a.b.com:8/x or c.net'}}`,
			`["ask ann@apiconform.example at https://apiconform.test/x or apiconform.test"]`},
		{"placeholder in an enum", `{enum: [STATE_UNSPECIFIED, OPEN]}`, `"OPEN"`},
		{"narrow range", `{type: number, exclusiveMinimum: 0, exclusiveMaximum: 0.1}`, `0.09`},
		{"then", `{required: [a], properties: {a: {const: 1}}, if: {required: [a]}, then: {required: [b], properties: {b: {const: 2}}}}`, `{"a":1,"b":2}`},
		{"dependentRequired", `{required: [a], properties: {a: {const: 1}, b: {const: 2}}, dependentRequired: {a: [b]}}`, `{"a":1,"b":2}`},
		{"not", `{enum: [a, b], not: {const: a}}`, `"b"`},
		{"contains", `{items: {enum: [1, 2]}, contains: {const: 2}}`, `[2]`},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			in, err := generate.New(1, token).Minimal(operation(t, jsonBody(tt.schema)), generate.Options{})
			NewWithT(t).Expect(schema.Encode(in.Body), err).To(MatchJSON(tt.want))
		})
	}
}

func TestHardSchemasGetValidValues(t *testing.T) {
	for _, flow := range []string{
		`{type: string, maxLength: 2147483647}`,
		`{type: string, minLength: 12, pattern: '^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)(?=.*[#?])[\w#?]{8,20}$'}`,
		`{type: string, pattern: '^(?!aws:)[\p{L}\d]{1,2048}$'}`,
		`{type: string, pattern: '^([a-z]{1,63}\.){2,125}[A-Z]{2}$', minLength: 100}`,
		`{type: string, pattern: '^arn:(a|bb):\d{12}:[\u4e00-\u9fa5]+$'}`,
		`{type: string, pattern: '^\d$|^x', minLength: 30}`,
		`{type: string, format: email, minLength: 100}`,
		`{type: string, format: byte, minLength: 30}`,
		`{type: string, format: duration}`,
		`{allOf: [{type: integer, multipleOf: 4}, {multipleOf: 6, minimum: 13}]}`,
		`{type: integer, minimum: 9007199254740993, maximum: 1e999999999}`,
		`{oneOf: [{type: integer}, {type: number}]}`,
		`{oneOf: [{properties: {a: {type: string}}, additionalProperties: false}, {properties: {b: {}}, additionalProperties: false}]}`,
		`{properties: {a: {}, b: {}}, oneOf: [{required: [a]}, {required: [b]}]}`,
		`{properties: {a: {}, b: {}}, not: {required: [a, b]}}`,
		`{type: array, minItems: 20, uniqueItems: true, items: {type: integer, minimum: 1, maximum: 20}}`,
		`{type: array, prefixItems: [{type: string}], items: {type: integer}, contains: {type: integer}, minContains: 2}`,
		`{type: object, minProperties: 3, patternProperties: {'^[A-Z]{2}$': {type: integer}}, additionalProperties: false}`,
		`{not: {type: [string, object]}}`,
		`{$ref: '#/c/Sum'}`,
		`{$ref: '#/c/Node'}`,
	} {
		op := operation(t, jsonBody(flow))
		for seed := range int64(4) {
			in, err := generate.New(seed, token).Full(op, generate.Options{Unique: seed%2 == 0})
			if err != nil || in.Media.Schema.Validate(in.Body, schema.Request) != nil {
				t.Errorf("%s: %s, %v", flow, schema.Encode(in.Body), err)
			}
		}
	}
}

func TestErrorsSayWhy(t *testing.T) {
	for members, want := range map[string]string{
		jsonBody(`{$ref: '#/c/Endless'}`):                      "body.next.next must contain itself",
		jsonBody(`{type: string, minLength: 2147483647}`):      "body needs 2147483647 characters",
		jsonBody(`{type: array, minItems: 2147483647}`):        "body needs 2147483647 items",
		jsonBody(`{minItems: 900, items: {minLength: 60000}}`): "too large or intricate",
		jsonBody(`{allOf: [{type: string}, {type: integer}]}`): "the schema of body contradicts itself",
		query(`{type: integer, minimum: 5, maximum: 4}`):       "query p is 5, above the maximum 4",
		bodyOf("text/csv", `{$ref: '#/c/Book'}`):               "a body of type text/csv cannot be generated",
	} {
		NewWithT(t).Expect(generate.New(1, token).Minimal(operation(t, members), generate.Options{})).Error().To(MatchError(ContainSubstring(want)))
	}
}

func TestPlausibleAndUniqueValues(t *testing.T) {
	today := time.Now().UTC().Format(time.DateOnly)
	after := func(day string) types.GomegaMatcher { return Satisfy(func(v string) bool { return v > day }) }
	tests := []struct {
		name, schema string
		want         types.GomegaMatcher
	}{
		{"name", `{type: string, example: Dune}`, ContainSubstring(token)},
		{"sku", `{type: string, maxLength: 8, default: A1}`, HavePrefix(token)},
		{"slug", `{type: string, pattern: '^[a-z0-9-]+$', example: dune}`, ContainSubstring(token)},
		{"state", `{type: string, example: open}`, Equal("open")},
		{"ownerId", `{type: integer, example: 1}`, MatchRegexp(`^[12]\d{9}$`)},
		{"id", `{type: string, format: int64}`, MatchRegexp(`^[12]\d{9}$`)},
		{"id", `{type: string, example: 00000000-0000-0000-0000-000000000001}`, MatchRegexp(`^\w{8}-\w{4}-4`)},
		{"contactEmail", `{type: string, example: ann@mail.org}`, MatchRegexp(`^` + token + `\w+@apiconform\.example$`)},
		{"callbackURL", `{type: string, default: 'https://hooks.org'}`, HavePrefix("https://apiconform.test/")},
		{"target", `{type: string, pattern: '^https?://.+'}`, HavePrefix("https://apiconform.test/")},
		{"email", `{type: string, pattern: '^\w+@\w+\.[a-z]{2,3}$'}`, HaveSuffix("@example.com")},
		{"peer", `{type: string, example: 10.0.0.1}`, Equal("192.0.2.1")},
		{"ip_address", `{type: string}`, HavePrefix("192.0.2.")},
		{"phoneNumber", `{type: string}`, HavePrefix("+120255501")},
		{"countryCode", `{type: string, minLength: 3}`, Equal("USA")},
		{"timeZone", `{type: string}`, Equal("UTC")},
		{"expiresAt", `{type: string, format: date-time, example: '2001-01-01T00:00:00Z'}`, after(today)},
		{"birthDate", `{type: string, format: date}`, Not(after(today))},
	}
	for _, tt := range tests {
		v, err := generate.New(1, token).Value(schemaOf(t, tt.schema), tt.name, generate.Options{Unique: true})
		NewWithT(t).Expect(wire.Text(v), err).To(tt.want, tt.name)
	}
}

func TestRangesAreOrdered(t *testing.T) {
	g := NewWithT(t)
	op := operation(t, jsonBody(`{properties: {startsAt: {format: date-time}, endsAt: {format: date-time}, minAge: {type: integer}, maxAge: {type: integer}}}`))
	in, err := generate.New(1, token).Full(op, generate.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	body := in.Body.(map[string]any)
	g.Expect(body["startsAt"].(string) < body["endsAt"].(string)).To(BeTrue())
	g.Expect(schema.Rat(body["minAge"].(json.Number)).Cmp(schema.Rat(body["maxAge"].(json.Number)))).To(Equal(-1))
}

func TestWritesCarryTheToken(t *testing.T) {
	for _, flow := range []string{
		`{required: [size], properties: {size: {type: integer}, name: {type: string}}}`,
		`{required: [data], properties: {data: {required: [size], properties: {size: {type: integer}, title: {type: string}}}}}`,
		`{required: [room], properties: {room: {type: string, example: A1}}}`,
	} {
		in, err := generate.New(1, token).Minimal(operation(t, jsonBody(flow)), generate.Options{Unique: true})
		NewWithT(t).Expect(schema.Encode(in.Body), err).To(ContainSubstring(token))
	}
}

func TestResultsDependOnSaltAndNotOnOrder(t *testing.T) {
	g := NewWithT(t)
	op, shared := book(t), generate.New(1, token)
	salts := []string{"a", "b", "c"}
	bodies := make([]any, len(salts))
	var group sync.WaitGroup
	for i, salt := range salts {
		group.Go(func() {
			in, _ := shared.Full(op, generate.Options{Unique: true, Salt: salt})
			bodies[i] = in.Body
		})
	}
	group.Wait()
	g.Expect(generate.New(1, token).Full(book(t), generate.Options{Unique: true, Salt: "c"})).To(HaveField("Body", bodies[2]))
	g.Expect(bodies[0].(map[string]any)["title"]).NotTo(Equal(bodies[1].(map[string]any)["title"]))
}

// pin gives one value to the slots of a name.
func pin(name string, v any) func(generate.Slot) (any, bool) {
	return func(slot generate.Slot) (any, bool) { return v, slot.Name == name }
}

func TestOptions(t *testing.T) {
	g := NewWithT(t)
	gen, op := generate.New(1, token), book(t)

	in, err := gen.Minimal(op, generate.Options{Value: pin("authorId", "0")})
	g.Expect(schema.Encode(in.Body), err).To(MatchJSON(`{"authorId":0,"title":"Dune"}`))

	in, err = gen.Full(op, generate.Options{Omit: func(slot generate.Slot) bool { return slot.Name != "genre" }})
	g.Expect(schema.Encode(in.Body), err).To(MatchJSON(`{"authorId":7,"genre":"crime","title":"Dune"}`))

	own := generate.Options{Body: map[string]any{"title": "x"}, Unique: true}
	g.Expect(gen.Minimal(op, own)).To(HaveField("Body", own.Body))
	in, err = gen.Apply(op, own, find(t, gen.Changes(op, own), "body.pages constraint maximum"))
	g.Expect(schema.Encode(in.Body), err).To(MatchJSON(`{"pages":901,"title":"x"}`))

	xml := operation(t, bodyOf("application/xml", `{$ref: '#/c/Book'}`))
	g.Expect(gen.Minimal(xml, generate.Options{Body: "<book/>"})).To(HaveField("Body", "<book/>"))
}

func TestBadExamples(t *testing.T) {
	op := operation(t, query(`{type: integer, example: ten}`)+", "+jsonBody(`{properties: {a: {maxLength: 1, example: ab}, b: {$ref: '#/c/Book'}}}`))
	NewWithT(t).Expect(generate.BadExamples(op)).To(Equal([]string{
		"the example for query p is a string, not an integer",
		"the example for body.a is 2 characters long (maxLength 1)",
	}))
}

func TestAbsentID(t *testing.T) {
	tests := []struct {
		schema string
		like   []any
		want   string
	}{
		{`{type: integer, format: int64}`, []any{json.Number("7")}, `^(19|20|21)\d{8}$`},
		{`{type: integer}`, []any{json.Number("1234567890123456789")}, `^[89]\d{18}$`},
		{`{type: integer, maximum: 1000000}`, nil, `^9\d{5}$`},
		{`{type: string}`, []any{"12", "13"}, `^\d{10}$`},
		{`{type: string}`, []any{"3F2504E0-4F89-41D3-9A0C-0305E82C3301"}, `^[0-9A-F]{8}-[0-9A-F]{4}-4`},
		{`{type: string}`, []any{"507f1f77bcf86cd799439011"}, `^[0-9a-f]{24}$`},
		{`{type: string}`, []any{"cus_Na1bX9kq2", "cus_P0zzYt7Lm"}, `^cus_\w{9}$`},
		{`{type: string}`, []any{"b1", "b2"}, `^b9\d{8}$`},
		{`{type: string}`, []any{"dune"}, token},
		{`{type: string, format: uuid}`, nil, `^[0-9a-f-]{36}$`},
		{`{type: string, pattern: '^[A-Z]{3}-\d{5}$'}`, nil, `^[A-Z]{3}-\d{5}$`},
		{`{type: string, enum: [a, b]}`, nil, ``},
		{`{type: integer, minimum: 1, maximum: 12}`, nil, ``},
		{`{type: string, pattern: '^[A-Z]{2}$'}`, []any{"DE"}, ``},
		{`{type: string, format: date}`, nil, ``},
	}
	for _, tt := range tests {
		g := NewWithT(t)
		id, ok := generate.New(1, token).AbsentID(schemaOf(t, tt.schema), tt.like, "salt")
		g.Expect(ok).To(Equal(tt.want != ""), "%s: %v", tt.schema, id)
		g.Expect(wire.Text(id)).To(MatchRegexp(tt.want))
	}
}

func BenchmarkMinimal(b *testing.B) {
	gen, op := generate.New(1, token), book(b)
	for b.Loop() {
		if _, err := gen.Minimal(op, generate.Options{Unique: true}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestOnlyWhatMayBeUniqueDiffersFromRunToRun(t *testing.T) {
	const digits = `{type: string, pattern: '^[0-9]{9}$'}`
	op := operation(t, jsonBody(`{required: [plate], properties: {plate: `+digits+`, serial: `+digits+`, weight: `+digits+`, rank: {type: integer}}}`))
	body := func(runID string) map[string]any {
		in, err := generate.New(1, runID).Full(op, generate.Options{Unique: true})
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		return in.Body.(map[string]any)
	}
	for _, runID := range []string{"g2hj3km", "n4pq5rs", "t6vw7xy"} {
		first, second := body(token), body(runID)
		for name, same := range map[string]bool{"plate": false, "serial": false, "weight": true, "rank": true} {
			if (first[name] == second[name]) != same {
				t.Errorf("%s is %v in one run, and %v in another", name, first[name], second[name])
			}
		}
	}
}
