package schema_test

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestKindAndNull(t *testing.T) {
	tests := []struct {
		schema, kind string
		null         bool
	}{
		{`{}`, "", false},
		{`{type: ['null', string]}`, schema.String, true},
		{`{properties: {a: {}}}`, schema.Object, false},
		{`{enum: [1, 2]}`, schema.Integer, false},
		{`{allOf: [{type: number}, {type: integer}]}`, schema.Integer, false},
		{`{anyOf: [{$ref: '#/c/Cat'}, {type: 'null'}]}`, schema.Object, true},
		{`{anyOf: [{items: {}}, {type: 'null'}]}`, schema.Array, true},
		{`{oneOf: [{type: boolean}]}`, schema.Boolean, false},
		{`{oneOf: [{$ref: '#/c/Cat'}, {$ref: '#/c/Dog'}]}`, schema.Object, false},
		{`{oneOf: [{type: string}, {type: integer}]}`, "", false},
	}
	for _, tt := range tests {
		if s := parse(t, tt.schema); s.Kind() != tt.kind || s.Has(schema.Null) != tt.null || s.Has(tt.kind) != (tt.kind != "") {
			t.Errorf("%s: kind %q, null %t", tt.schema, s.Kind(), s.Has(schema.Null))
		}
	}
}

func TestFlat(t *testing.T) {
	g := NewWithT(t)
	s := parse(t, `{allOf: [{$ref: '#/c/Cat'}, {properties: {lives: {maximum: 9}}}, {properties: {lives: {maximum: 7}}}]}`)
	flat := s.Flat()
	g.Expect(flat.Flat()).To(BeIdenticalTo(flat))
	g.Expect(s.Flat()).To(BeIdenticalTo(flat))
	g.Expect(flat.Required).To(ConsistOf("kind", "lives"))
	g.Expect(s.Property("lives").Flat().Maximum).To(BeEquivalentTo("7"))
	g.Expect(s.Property("lives").Kind()).To(Equal(schema.Integer))
	g.Expect(s.Property("bark")).To(BeNil())
	tag, _ := s.Tag("kind")
	g.Expect(tag).To(Equal("Cat"))
	g.Expect(parse(t, `{$ref: '#/c/Pet'}`).Branches()).To(HaveLen(2))

	var none *schema.Schema
	g.Expect(none.Flat()).NotTo(BeNil())
	g.Expect(none.Validate("x", schema.Request)).To(BeEmpty())
}

func TestWalk(t *testing.T) {
	s := parse(t, `{properties: {pets: {items: {$ref: '#/c/Pet'}}, byId: {additionalProperties: {$ref: '#/c/Box'}}, meta: {}}}`)
	v := value(t, `{"pets":[{"kind":"Dog","chip":"x"}],"byId":{"a1":{"w":1}},"meta":{"x":{"y":1}},"stray":1}`)
	var got []string
	schema.Walk(s, v, func(m schema.Member) {
		line := m.Path
		for i, set := range []bool{m.Declared, m.MapKey, m.Schema == nil, m.Schema.Flat().WriteOnly} {
			if set {
				line = fmt.Sprint(line, " ", []string{"declared", "key", "undescribed", "writeOnly"}[i])
			}
		}
		got = append(got, line)
	})
	NewWithT(t).Expect(got).To(Equal([]string{
		"$", "$.byId declared", "$.byId.a1 key", "$.byId.a1.w declared",
		"$.meta declared", "$.meta.x key undescribed", "$.meta.x.y key undescribed",
		"$.pets declared", "$.pets[0]", "$.pets[0].chip declared writeOnly", "$.pets[0].kind declared",
		"$.stray undescribed",
	}))
}
